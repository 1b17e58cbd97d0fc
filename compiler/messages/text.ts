import type { Wordings } from "./wording.js";

export const TEXT_MESSAGES = {
  syntax: (message: string, hint: string) => [message, hint],
  emptyModel: () => [
    "The model draws nothing.",
    "Give something a distribution, as in mu ~ Normal(0, sd: 1).",
  ],
  tooLarge: (what: string, limit: number) => [
    `The model has more than ${limit} ${what}.`,
    "Use an index in place of repeated lines, or a smaller size.",
  ],
  tooLong: (limit: number) => [
    `The model's text is longer than ${limit} characters.`,
    "Check that this is the model and not the data. Put long lists of numbers in the data file.",
  ],
  tooBranched: (limit: number) => [
    `With its definitions written out, this line has more than ${limit} branches, counting each if and each item of a vector.`,
    "Nest fewer conditions, or put the numbers in the data file.",
  ],
  tooDeep: () => [
    "The model's expressions and definitions are nested too deeply.",
    "Write a long sum with an index, as in sum(b[j] * x[t, j] for j).",
  ],
} satisfies Wordings;
