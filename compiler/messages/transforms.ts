import type { Wordings } from "./wording.js";

export const TRANSFORM_MESSAGES = {
  transformWithoutData: () => [
    "A formula left of ~ must hold a cell of data, such as y[t], and this one holds none.",
    "For data, declare it, data y[t], and subscript it with [t]. For a parameter, draw the transformed value and define the other: z ~ Normal(0, sd: 1) and sigma = exp(z).",
  ],
  transformRepeats: (cell: string) => [
    `${cell} appears more than once left of ~, so the formula cannot be solved for it.`,
    `Rewrite it with one ${cell}, as logit(${cell}) for log(${cell} / (1 - ${cell})).`,
  ],
  transformNotInvertible: (cell: string) => [
    `This formula cannot be solved for ${cell}.`,
    `Left of ~, ${cell} may stand under log, log1p, exp, expm1, sqrt, logit, a constant power, and + - * / with constants and data. Otherwise transform the column with --bind, which is then scored on the new scale.`,
  ],
  transformOfParameter: (name: string) => [
    `A formula left of ~ is made of data and constants, but this one depends on ${name}, which is drawn.`,
    name.endsWith("_before")
      ? "Give the first row a line of its own, as in y[first] ~ ..., or set y[before] with =."
      : `Move it into the distribution: y[t] ~ Normal(${name}, ...) for y[t] - ${name} ~ Normal(0, ...).`,
  ],
  transformNotContinuous: (family: string, cell: string) => [
    `A transform of data needs a continuous distribution of numbers or a vector Normal or StudentT, not ${family}.`,
    `Put ${cell} alone on the left, or transform the column with --bind.`,
  ],
} satisfies Wordings;
