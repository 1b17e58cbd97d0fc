import type { Random } from "../random.js";
import { isPositive } from "./family.js";

/** The sum of n weights, or NaN unless they are non-negative with a positive, finite sum. */
export function totalWeight(weights: Float64Array, n: number): number {
  let total = 0;
  for (let at = 0; at < n; at++) {
    if (weights[at] < 0) return NaN;
    total += weights[at];
  }
  return isPositive(total) ? total : NaN;
}

/** An index from 0, in proportion to unnormalised weights. NaN if they are invalid. */
export function drawCategory(random: Random, weights: Float64Array, n: number): number {
  const total = totalWeight(weights, n);
  return Number.isNaN(total) ? NaN : locate(weights, n, total * random.uniform());
}

/**
 * An index from 0, in proportion to the exponentials of the log weights, which are overwritten.
 * NaN counts as -Infinity. The result is -1 if no entry has mass.
 */
export function drawCategoryFromLogs(random: Random, logWeights: Float64Array, n: number): number {
  let largest = -Infinity;
  for (let at = 0; at < n; at++) if (logWeights[at] > largest) largest = logWeights[at];
  if (largest === -Infinity) return -1;
  let total = 0;
  for (let at = 0; at < n; at++) {
    const logWeight = logWeights[at];
    const weight = logWeight < largest ? Math.exp(logWeight - largest) : +(logWeight === largest);
    logWeights[at] = weight;
    total += weight;
  }
  return locate(logWeights, n, total * random.uniform());
}

/** Unchecked, for filters: one of `count` weights that start at `from`, not all 0, counted from there. */
export function drawIndex(
  random: Random,
  weights: Float64Array | Float32Array,
  from: number,
  count: number,
): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += weights[from + i];
  const target = random.uniform() * total;
  let index = 0;
  for (let sum = weights[from]; sum <= target && index < count - 1; sum += weights[from + index])
    index++;
  return index;
}

/** Likewise, from the running totals of the weights. */
export function drawFromTotals(random: Random, totals: Float64Array, count: number): number {
  const target = random.uniform() * totals[count - 1];
  let index = 0;
  while (index < count - 1 && totals[index] <= target) index++;
  return index;
}

/** The entry whose share covers the point. Rounding never lands it on one without weight. */
function locate(weights: Float64Array, n: number, point: number): number {
  let sum = 0;
  for (let at = 0; at < n; at++) {
    sum += weights[at];
    if (point < sum) return at;
  }
  let last = n - 1;
  while (weights[last] === 0) last--;
  return last;
}
