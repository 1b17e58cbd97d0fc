import { UserError } from "../base/user-error.js";
import type { Binding } from "./bindings.js";

/** Replaces one column of `width` by its ranks over one more than their count. Ties share a mean rank. */
export function rankColumn(values: Float64Array, column: number, width: number): void {
  const cells: number[] = [];
  for (let cell = column; cell < values.length; cell += width)
    if (!Number.isNaN(values[cell])) cells.push(cell);
  cells.sort((a, b) => values[a] - values[b]);
  for (let start = 0, end = 0; start < cells.length; start = end) {
    while (end < cells.length && values[cells[end]] === values[cells[start]]) end++;
    for (let at = start; at < end; at++)
      values[cells[at]] = (start + 1 + end) / 2 / (cells.length + 1);
  }
}

/** A row that is added changes the rank of every other. */
export function refuseRanks({ series, text, formulas }: Binding): void {
  if (!formulas.some(({ isRanked }) => isRanked)) return;
  throw new UserError(
    `${series.name} = ${text} is ranked among the fitted rows, and further rows would change those ranks.`,
    "Fit the model again to all the rows, or put the transformed values in a column of the file.",
  );
}
