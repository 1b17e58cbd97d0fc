import type { Wordings } from "./wording.js";

export const DECLARATION_MESSAGES = {
  notConstant: (what: string) => [
    `${what} must be a constant.`,
    "Use a number, a const, or arithmetic on them. For a size that comes from the data, leave const out: n = size(y).",
  ],
  badIndexRange: (found: string) => [
    `An index runs from 1 to a whole number of at least 1, but this is ${found}.`,
    "Write 1..K for a finite index, or 1.. for an unbounded one.",
  ],
  secondRows: () => [
    "The rows are already declared in another way.",
    "Name all row indices on one line: index t, u in rows.",
  ],
  dataNeedsRows: (name: string) => [
    `The data ${name} must be indexed by the rows alone.`,
    `Write index t in rows and data ${name}[t]; for several columns, data ${name}[t]: vector.`,
  ],
  levelsOfNonCategory: (name: string) => [
    `${name} is not category data, so it has no levels.`,
    `Declare it as data ${name}[t]: category.`,
  ],
  dataDefined: (name: string) => [
    `${name} is data, so it cannot be defined.`,
    `Model it with ~, or give the definition another name. Only ${name}[before] may be set with =.`,
  ],
  badTarget: () => [
    "On the left, a subscript is an index, a whole number from 1, first or before.",
    "Lags belong on the right: x[t] ~ ... x[t-1] ...",
  ],
  positionZero: () => [
    "Positions count from 1.",
    "For the value before the first row, write x[before].",
  ],
  numberedRow: (name: string) => [
    `A line for ${name} cannot pick a row by its number.`,
    `Write ${name}[first] for the first modelled row, or use a condition: if t == 5 then ... else ...`,
  ],
  repeatedIndex: (name: string) => [
    `The index ${name} appears twice on the left.`,
    `Declare two names for the set, as in index j, ${name} in ...`,
  ],
  targetsDisagree: (name: string, line: number) => [
    `${name} is indexed differently on line ${line}.`,
    "Use the same indices in the same order; on the rows, the only single positions are first and before.",
  ],
  notCovered: (position: string) => [
    `Nothing gives ${position}.`,
    "Add a line for it, or a line that holds for every value of the index.",
  ],
  overridesOverlap: (position: string, line: number) => [
    `This line and line ${line} both give ${position}.`,
    `Add a line for ${position} itself.`,
  ],
  presampleWithSequences: (name: string) => [
    `${name}[before] cannot be drawn when there are several sequences.`,
    `Draw ${name}[first] instead, or define ${name}[before] with =.`,
  ],
} satisfies Wordings;
