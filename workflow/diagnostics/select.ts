import { quantile } from "./estimates.js";

/** What `quantile` gives after a sort, in linear time. It reorders the values. */
export function unsortedQuantile(values: Float64Array, probability: number): number {
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) return NaN;
  const position = (values.length - 1) * probability;
  select(values, Math.floor(position), 0);
  select(values, Math.ceil(position), Math.floor(position) + 1);
  return quantile(values, probability);
}

/** Hoare's (1961) selection: puts at `rank` what a sort from `low` on would put there. */
function select(values: Float64Array, rank: number, low: number): void {
  for (let high = values.length - 1; low <= rank && rank <= high && low < high;) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const held = values[left];
      values[left++] = values[right];
      values[right--] = held;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
}
