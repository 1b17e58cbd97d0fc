import type { Rows } from "../../rows.js";
import { SamplingError } from "../../sampling-error.js";
import type { MissingCells } from "../../state/series.js";

/** How far inside a half-line a chain starts: the mean of a half-normal. */
const DEPTH = Math.sqrt(2 / Math.PI);

/** The cut with `rank` others below it, in whatever order they are given. */
export function rankedCut(cuts: Float64Array, count: number, rank: number): number {
  if (rank < 0) return -Infinity;
  if (rank >= count) return Infinity;
  let isRising = true;
  for (let at = 1; at < count; at++) isRising &&= cuts[at - 1] <= cuts[at];
  if (isRising) return cuts[rank];
  for (let at = 0; at < count; at++) {
    let below = 0;
    for (let other = 0; other < count; other++)
      if (cuts[other] < cuts[at] || (cuts[other] === cuts[at] && other < at)) below++;
    if (below === rank) return cuts[at];
  }
  return NaN;
}

/** Near the cuts, since far from them latent values and coefficients hold each other in place. */
export function pointWithin(current: number, low: number, high: number): number {
  if (low === -Infinity) return high === Infinity ? current : high - DEPTH;
  return high === Infinity ? low + DEPTH : 0.5 * (low + high);
}

export function checkCategorySeen(
  labels: ArrayLike<number>,
  missing: MissingCells,
  rows: Rows,
  category: number,
  name: string,
): void {
  for (let row = 0; row < rows.count; row++)
    if (rows.place[row] >= rows.lag && !missing.cells[row] && labels[row] === category) return;
  throw new SamplingError(
    `${name} is never ${category + 1}, so under a flat prior the cut beside that category has no posterior.`,
    "Give the cuts a proper prior, or drop that category and its cut.",
  );
}
