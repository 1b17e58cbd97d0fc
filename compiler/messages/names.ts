import { listOf, suggestionOr, type Wordings } from "./wording.js";

export const NAME_MESSAGES = {
  unknownName: (name: string, suggestion?: string, declaration?: string) => [
    `${name} is not defined.`,
    suggestionOr(
      suggestion,
      declaration?.startsWith("const") || declaration?.endsWith("category")
        ? `Declare it: ${declaration}`
        : `Draw it with ~ or define it with =${declaration ? `, or declare it: ${declaration}` : ""}.`,
    ),
  ],
  notARow: (word: string) => [
    `${word} names a row, so it can only be the subscript of a series.`,
    word === "before"
      ? "Write it on the left, as in x[before] = 0."
      : `Write it like y[${word}]; other positions have numbers.`,
  ],
  unknownIndex: (name: string, suggestion?: string) => [
    `${name} is not an index.`,
    suggestionOr(
      suggestion,
      `Declare it, as in index ${name} in ${name === "t" ? "rows" : "1..K"}.`,
    ),
  ],
  sequenceColumn: (name: string) => [
    `${name} splits the rows into sequences, but is not declared as data.`,
    `For a parameter of each sequence, add data ${name}[t]: category and index i in levels(${name}); then draw a[i] and read a[${name}[t]].`,
  ],
  unknownFunction: (name: string, suggestion?: string, rewriting?: string) => [
    `There is no function ${name}.`,
    rewriting ??
      suggestionOr(
        suggestion,
        "To pick an element, use square brackets. To define a function, use def.",
      ),
  ],
  noIndicatorFunction: (name: string) => [
    `There is no function ${name}.`,
    "A condition in brackets is already 1 or 0, as in gamma * (e[t-1] < 0).",
  ],
  unknownDistribution: (name: string, suggestion: string | undefined, all: string[]) => [
    `There is no distribution ${name}.`,
    suggestionOr(suggestion, `The distributions are ${listOf(all)}.`),
  ],
  foreignDistribution: (name: string, spelling: string) => [
    `There is no distribution ${name}.`,
    spelling,
  ],
  halfDistribution: (name: string, whole: string) => [
    `There is no distribution ${name}.`,
    `Truncate the whole one: ${whole}(...) in (0, inf).`,
  ],
  distributionInExpression: (name: string) => [
    `${name} is a distribution, which can only stand right after ~.`,
    "Draw a variable on a line of its own with ~, and use its name here.",
  ],
  unknownConstant: (name: string, known: string[]) => [
    `The model has no const ${name} to set.`,
    known.length > 0 ? `It has ${listOf(known)}.` : `Declare it first: const ${name} = ...`,
  ],
  unknownRule: (name: string, known: readonly string[]) => [
    `There is no rule ${name} to switch off.`,
    `The rules are ${listOf(known)}.`,
  ],
  unknownType: (name: string, suggestion?: string) => [
    `${name} is not a type of data.`,
    suggestionOr(suggestion, "The types are real, int, category, vector and matrix."),
  ],
  declaredTwice: (name: string, line: number) => [
    `${name} is already declared, on line ${line}.`,
    "Rename one of the two.",
  ],
  givenTwice: (target: string, line: number) => [
    `${target} is already given, on line ${line}.`,
    "Remove one of the two lines, or make one of them hold at a single position.",
  ],
  indexNotInScope: (name: string) => [
    `The index ${name} has no value here.`,
    `Put it on the left, as in x[${name}], or sum over it: sum(... for ${name}).`,
  ],
  unusedVariable: (name: string) => [
    `Nothing depends on ${name}, so its posterior is its prior.`,
    "Use it, or remove the line.",
  ],
  noModelledData: (name: string) => [
    `No data is modelled, so a fit would draw ${name} from its prior.`,
    `If ${name} is observed, declare it: data ${name}[t].`,
  ],
} satisfies Wordings;
