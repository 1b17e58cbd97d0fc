import type { Wordings } from "./wording.js";

export const SUPPORT_MESSAGES = {
  outsideSupport: (what: string, wanted: string) => [
    `${what} must be ${wanted}, and this never is.`,
    "Change its value.",
  ],
  notANumber: () => [
    "A constant in this line is not a number.",
    "Look for 0 / 0, or for the root or logarithm of a negative number.",
  ],
  mayLeaveSupport: (what: string, wanted: string, name: string, bounds: string, hint?: string) => [
    `${what} must be ${wanted}, but the prior of ${name} allows other values.`,
    hint ?? `Give ${name} a prior that keeps it there, or truncate its prior: in ${bounds}.`,
  ],
  linkForInverse: (what: string, link: string, inverse: string) => [
    `${what} must be a probability, and ${link} takes one rather than gives one.`,
    `Write ${inverse}(...), its inverse.`,
  ],
  trialsNotWhole: (name: string) => [
    `The number of trials of Binomial must be a whole number, and ${name} is continuous.`,
    "Write Binomial(n, p), with the number of trials first.",
  ],
  emptyTruncation: () => [
    "The distribution has no mass between these bounds.",
    "Put the lower bound first, and let the interval meet the distribution's support.",
  ],
  probabilitiesDoNotSum: (sum: number) => [
    `These probabilities sum to ${Number(sum.toPrecision(8))}, not to 1.`,
    "Wrap them in normalize(...).",
  ],
  improperPerState: (name: string) => [
    `With a flat prior, ${name} has no posterior for a state that no row is in.`,
    "Give it a proper prior, such as a wide Normal.",
  ],
  improperUnused: (name: string) => [
    `${name} has a flat prior and nothing depends on it, so it has no posterior.`,
    "Use it, remove it, or give it a proper prior.",
  ],
  ordinalNeedsData: (name: string) => [
    `Ordinal describes data, but ${name} is not declared as data.`,
    `Declare it as data ${name}[t]: int, or define it, as in ${name}[t] = 1 + (z[t] > a).`,
  ],
  ordinalNeedsLatent: () => [
    "Ordinal adds no noise, so its value must be a latent value of the same row, plus or minus other terms.",
    "Write z[t] ~ Normal(mean, sd: 1) on a line of its own, and then Ordinal(z[t], cuts: a).",
  ],
  requirementOnData: (name: string) => [
    `A requirement restricts the prior, so it cannot mention the modelled data ${name}.`,
    "Truncate the data's distribution instead: in (low, high).",
  ],
  notACondition: () => [
    "A requirement must be true or false, but this is a number.",
    "Compare it with something, as in require a > 0.",
  ],
  requirementNeverHolds: () => ["This requirement can never hold.", "Correct it or remove it."],
  requirementOnUnbounded: (set: string) => [
    `A requirement on the unbounded ${set} must concern one element at a time, and elements that share one prior.`,
    "Truncate the prior with in (low, high), or make the index finite.",
  ],
} satisfies Wordings;
