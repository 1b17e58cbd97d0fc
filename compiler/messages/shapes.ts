import type { Wordings } from "./wording.js";

export const SHAPE_MESSAGES = {
  wrongShape: (what: string, wanted: string, found: string, hint?: string) => [
    `${what} must be ${wanted}, but this is ${found}.`,
    hint ?? "Pick an element with a subscript, or build the shape with [a, b] or identity(n).",
  ],
  sizesDiffer: (left: string, right: string) => [
    `Sizes differ here: ${left} against ${right}.`,
    "Make both range over the same index, or over indices of one size.",
  ],
  tooManySubscripts: (text: string, rank: number) => [
    `${text} takes ${rank === 0 ? "no subscript" : `at most ${rank}`}.`,
    "Remove a subscript here, or add the index where it is drawn or defined.",
  ],
  subscriptNotInteger: (text: string) => [
    `${text} need not be a whole number, so it cannot be a subscript.`,
    "Use an index, a label, or data declared : int or : category.",
  ],
  outOfRange: (text: string, position: number, size: string) => [
    `${text === String(position) ? "This is" : `${text} reaches`} position ${position}, but the positions run from 1 to ${size}.`,
    position < 1 && text !== String(position)
      ? "Give the first position a line of its own, as in x[1] ~ ..."
      : "Keep the subscript inside them, or make the index larger.",
  ],
  binarySubscript: (text: string) => [
    `${text} is 0 or 1, but positions count from 1.`,
    `Write ${text} + 1, or draw a label with Categorical.`,
  ],
  badRow: () => [
    "A row is t, t minus a whole number with bounds, first, or last.",
    "A model cannot read later rows. Give a lag that is drawn a prior with bounds, such as DiscreteUniform(1, 12).",
  ],
  rangeNotInteger: (text: string) => [
    `${text} need not be a whole number, so it cannot be an end of a range.`,
    "Use a const, size(y), or a variable with a prior such as DiscreteUniform.",
  ],
  unknownInsideSum: (name: string) => [
    `The unknown ${name} of this root stands in a subscript, a matrix or a sum over an index.`,
    `Write the expression so that ${name} meets only single numbers: sum(x) * ${name}, not sum(x * ${name}).`,
  ],
  unknownUnused: (name: string) => [
    `This expression does not depend on ${name}, so it has no root in ${name}.`,
    `Write what is to be zero, as in root(${name}^3 + ${name} - 1 for ${name} in 0..1).`,
  ],
  rangeNotFixed: () => [
    "This range gives an array its size, so its ends must be known before sampling starts.",
    "Use numbers, consts and size(y). Only the range of a sum, mean or prod can have ends that vary.",
  ],
  rangeNotBounded: (text: string) => [
    `Nothing bounds ${text}, so this range has no greatest length.`,
    `Give it a prior with bounds, such as DiscreteUniform(1, 50), or write min(${text}, 50).`,
  ],
  emptyRange: () => ["This range is empty.", "Put its lower end first: 1..3."],
  badSlice: () => [
    "A range can only pick from a finite axis, not from the rows or an unbounded index.",
    "For a stretch of rows, write [y[t-i] for i in 1..3] or mean(y[t-i] for i in 1..3).",
  ],
  badUnboundedSubscript: (set: string) => [
    `A position in the unbounded ${set} is a label over it, its index or a number, perhaps less a constant.`,
    "Later elements may not exist yet: use a finite index to reach them.",
  ],
  tooManyPartials: (most: number) => [
    `levinson takes up to ${most} partial autocorrelations, and must know how many without the data.`,
    "Give it a vector over an index such as j in 1..4.",
  ],
  wholeUnbounded: (set: string) => [
    `This needs every element of the unbounded ${set} at once.`,
    `Pick one with a label or with ${set}, or make the index finite.`,
  ],
  notMeasure: (set: string) => [
    `Over the unbounded ${set} this must be a weighted sum of Stick or DP weights, sticks(...) and onehot vectors.`,
    `Draw g ~ Stick(eta) over ${set} and write alpha * g, perhaps + kappa * onehot(${set}). A single number needs a finite index.`,
  ],
  needsOver: (family: string) => [
    `Nothing says which index this ${family} ranges over.`,
    "Add it after the distribution, as in: over k.",
  ],
  clauseNotAllowed: (clause: string, allowed: string) => [
    `"${clause}" applies only to ${allowed}.`,
    "Remove it.",
  ],
  textNotAllowed: () => [
    "Text can only be compared with category data.",
    'Write it like c[t] == "label". To single out a level of an index, write a[v] = if v == "label" then ... else ...',
  ],
  dataTypeMismatch: (name: string, family: string, type: string) => [
    `${family} does not suit ${name} as it is declared.`,
    `Declare it as data ${name}[t]${type === "real" ? "" : `: ${type}`}, or choose another distribution.`,
  ],
  linesDisagree: (name: string) => [
    `The lines that give ${name} make different kinds of thing.`,
    "Give every position the same shape, and make all of them discrete or all continuous.",
  ],
  roundingDiffers: (name: string) => [
    `The lines that model ${name} differ on its rounding.`,
    "End each of them with the same rounded step.",
  ],
  summaryNotConstant: (name: string) => [
    `${name} is taken of data only, with arguments that are constants.`,
    `Write it like ${name === "quantile" ? "quantile(y, 0.9)" : `${name}(y)`}.`,
  ],
} satisfies Wordings;
