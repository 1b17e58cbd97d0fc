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
  noStart: (name: string, lag: number) => [
    `This reads ${name} ${lag === 1 ? "one row" : `${lag} rows`} before the first modelled row, where it has no value.`,
    `Start it with a line for ${name}[first], or for ${name}[before], which covers every earlier row.`,
  ],
} satisfies Wordings;
