import { Scratch } from "./scratch.js";

export type SummaryKind = "mean" | "sd" | "var" | "min" | "max" | "quantile";

const scratch = new Scratch();

/** A summary of the values that are not NaN, or NaN if there are too few of them. */
export function summarise(kind: SummaryKind, values: Float64Array, p = NaN): number {
  switch (kind) {
    case "mean":
      return pairedMean(values, values);
    case "sd":
      return Math.sqrt(covariance(values, values));
    case "var":
      return covariance(values, values);
    case "min":
      return quantile(values, 0);
    case "max":
      return quantile(values, 1);
    case "quantile":
      return quantile(values, p);
  }
}

/** The sample covariance, with divisor n - 1, over the pairs in which neither value is NaN. */
export function covariance(a: Float64Array, b: Float64Array): number {
  const meanA = pairedMean(a, b);
  const meanB = pairedMean(b, a);
  let count = 0;
  let sum = 0;
  for (let at = 0; at < a.length; at++) {
    if (Number.isNaN(a[at]) || Number.isNaN(b[at])) continue;
    count++;
    sum += (a[at] - meanA) * (b[at] - meanB);
  }
  return count > 1 ? sum / (count - 1) : NaN;
}

/** The mean of the values over complete pairs. A second pass removes the first's rounding error. */
function pairedMean(values: Float64Array, partners: Float64Array): number {
  let mean = 0;
  for (let pass = 0; pass < 2 && Number.isFinite(mean); pass++) {
    let count = 0;
    let sum = 0;
    for (let at = 0; at < values.length; at++) {
      if (Number.isNaN(values[at]) || Number.isNaN(partners[at])) continue;
      count++;
      sum += values[at] - mean;
    }
    mean += sum / count;
  }
  return mean;
}

/** Type 7 of Hyndman and Fan (1996). */
function quantile(values: Float64Array, p: number): number {
  const present = scratch.take(values.length);
  let count = 0;
  for (let at = 0; at < values.length; at++) {
    if (!Number.isNaN(values[at])) present[count++] = values[at];
  }
  if (count === 0 || !(p >= 0 && p <= 1)) return NaN;
  const position = (count - 1) * p;
  const rank = Math.floor(position);
  const fraction = position - rank;
  const below = select(present, count, rank);
  if (fraction === 0) return below;
  const above = select(present, count, rank + 1);
  return above === below ? below : (1 - fraction) * below + fraction * above;
}

/** The value of a given rank, by Hoare's selection, which reorders the values. */
function select(values: Float64Array, count: number, rank: number): number {
  let first = 0;
  let last = count - 1;
  while (first < last) {
    const pivot = values[(first + last) >>> 1];
    let left = first;
    let right = last;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const held = values[left];
      values[left++] = values[right];
      values[right--] = held;
    }
    if (right < rank) first = left;
    if (rank < left) last = right;
  }
  return values[rank];
}
