import { listOf, type Wordings } from "./wording.js";

export const DEPENDENCE_MESSAGES = {
  cycle: (names: string[]) => [
    names.length === 1
      ? `${names[0]} depends on itself.`
      : `${listOf(names)} depend on each other in a circle.`,
    "Break the circle; along an index, a value may depend on earlier ones only, as in x[t-1].",
  ],
  definitionDelaysStart: (name: string, lagRows: number) => [
    `The lags in ${name} make modelling start at row ${lagRows + 1}, later than it otherwise would.`,
    "To keep the earlier rows, leave them out of its sum, as in sum(if t > 1 then ... else 0 for t).",
  ],
  noStart: (name: string, lag: number, isOwnLag: boolean) => [
    `This reads ${name} ${lag === 1 ? "one row" : `${lag} rows`} before the first modelled row, where it has no value.`,
    isOwnLag && lag === 1
      ? `Start it with a line for ${name}[first], or for ${name}[before], which covers every earlier row.`
      : `Add a line for ${name}[before], which covers every earlier row, or read it under a condition on t that keeps to later rows.`,
  ],
  shocksFeedRecursion: (shocks: string, path: string) => [
    `${path} is built from the shocks ${shocks}, so a sweep takes time in the square of the rows.`,
    `Draw ${path} itself, as ${path}[t] ~ Normal(m, sd: s) for ${path}[t] = m + s * ${shocks}[t]. The model is the same, and the sampler needs no non-centred form.`,
  ],
} satisfies Wordings;
