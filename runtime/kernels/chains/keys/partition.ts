import { drawCategory } from "../../../distributions/category.js";
import { logAddExp } from "../../../math/elementary.js";
import type { Random } from "../../../random.js";
import { checkUnitSum } from "../../../state/guards.js";

/** By elements and then by blocks, the log of the number of ways to fill every numbered block. */
const logWays: Float64Array[] = [Float64Array.of(0)];

function logWaysOf(elements: number, blocks: number): number {
  for (let size = logWays.length; size <= elements; size++) {
    const fewer = logWays[size - 1];
    const row = new Float64Array(size + 1).fill(-Infinity);
    for (let count = 1; count <= size; count++) {
      const shared = count < size ? fewer[count] : -Infinity;
      row[count] = Math.log(count) + logAddExp(fewer[count - 1], shared);
    }
    logWays.push(row);
  }
  return blocks <= elements ? logWays[elements][blocks] : -Infinity;
}

function checkSum(probabilities: Float64Array, size: number): boolean {
  let sum = 0;
  for (let at = 0; at < size; at++) sum += probabilities[at] >= 0 ? probabilities[at] : NaN;
  if (Number.isNaN(sum)) return false;
  checkUnitSum(sum, "a Partition's number of blocks");
  return true;
}

/**
 * Each of `size` elements has the number of its block, from 1, and no block is empty. Given how
 * many blocks there are, all such numberings are equally likely.
 */
export const Partition = {
  /** Returns false, writing nothing, if the probabilities of 1, 2, ... blocks are invalid. */
  draw(
    random: Random,
    blockOf: Float64Array,
    offset: number,
    probabilities: Float64Array,
    size: number,
  ): boolean {
    if (!checkSum(probabilities, size)) return false;
    let open = drawCategory(random, probabilities, size) + 1;
    const numbers = Array.from({ length: open }, (_, block) => block + 1);
    // Going backwards, each element is either the first of its block, which closes it, or not.
    for (let left = size; left > 0; left--) {
      const chosen = random.integer(open);
      blockOf[offset + left - 1] = numbers[chosen];
      const closes = open * Math.exp(logWaysOf(left - 1, open - 1) - logWaysOf(left, open));
      if (open === left || random.uniform() < closes) numbers[chosen] = numbers[--open];
    }
    return true;
  },

  logDensity(blockOf: Float64Array, probabilities: Float64Array, size: number): number {
    let blocks = 0;
    for (let at = 0; at < size; at++) {
      if (!Number.isInteger(blockOf[at]) || blockOf[at] < 1) return -Infinity;
      blocks = Math.max(blocks, blockOf[at]);
    }
    if (blocks > size || !checkSum(probabilities, size)) return -Infinity;
    for (let block = 1; block < blocks; block++) {
      let at = 0;
      while (at < size && blockOf[at] !== block) at++;
      if (at === size) return -Infinity;
    }
    return Math.log(probabilities[blocks - 1]) - logWaysOf(size, blocks);
  },
};
