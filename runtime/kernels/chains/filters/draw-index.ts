import type { Random } from "../../../random.js";

/** Draws one of `count` weights that start at `from`, not all 0, and counts from there. */
export function drawIndex(
  weights: Float64Array | Float32Array,
  from: number,
  count: number,
  random: Random,
): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += weights[from + i];
  const target = random.uniform() * total;
  let index = 0;
  for (let sum = weights[from]; sum <= target && index < count - 1; sum += weights[from + index])
    index++;
  return index;
}
