import type { Wordings } from "./wording.js";

/** Of `key(tuple)` and `Partition`. */
export const KEY_MESSAGES = {
  badKeyTuple: () => [
    "key takes a list of whole numbers or labels, of fixed length, that depends on the row and on no other index.",
    "Write it as key([s[t-1], s[t-2]]) or key([s[t-j] for j]).",
  ],
  keyNotSubscript: () => [
    "A key picks an element of an unbounded index. The element has no number, and nothing else can pick it.",
    "Declare index h in 1.., draw P[h], and read it only as P[key(...)].",
  ],
  keysShareIndex: (index: string, other: string) => [
    `Keys make the elements of ${index}, so ${other} cannot use ${index} as it does.`,
    `Give the keys an unbounded index of their own. It must come first in what it subscripts, beside no rows, and every element must be drawn.`,
  ],
  keyWidthsDiffer: (index: string) => [
    `The keys of ${index} have tuples of different lengths.`,
    "Give each length an unbounded index of its own.",
  ],
  keyFeedsPrior: (name: string, index: string) => [
    `${name} both decides this key and belongs to the prior of the elements of ${index}.`,
    "Use separate variables for the two.",
  ],
  partitionNotAlone: (name: string) => [
    `A partition is latent and has one line, so ${name} cannot also be data or have another.`,
    "Let the probabilities of its number of blocks differ by position, with if.",
  ],
} satisfies Wordings;
