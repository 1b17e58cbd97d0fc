import type { ModelDescription } from "../../../runtime/description.js";
import { plural } from "../../base/text.js";
import { mode } from "../../diagnostics/select.js";
import { placeOfRow } from "../sequences.js";
import type { Dataset } from "../types.js";
import { changesOf, shown, type Column } from "./columns.js";

/** Ties are many if one value, or no change, has this many rows and this share of them. */
const MANY = { rows: 10, values: 0.1, changes: 0.05 };
/** How far from a grid, in steps, arithmetic in --bind may leave a value. */
const SLACK = 1e-4;
/** With fewer distinct values than this, a coarse grid may be chance. */
const TELLING = 12;
const MOST_DIGITS = 8;

function isOnGrid(distance: number, step: number): boolean {
  return Math.abs(distance / step - Math.round(distance / step)) < SLACK;
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** The largest decimal step that all the distances between values are multiples of. */
export function stepOf(observed: Float64Array): number | undefined {
  const distances = observed.map((value) => Math.abs(value - observed[0]));
  const leading = Math.floor(Math.log10(distances.reduce((a, b) => Math.max(a, b))));
  for (let digits = 0; digits < MOST_DIGITS && Number.isFinite(leading); digits++) {
    const unit = Number(`1e${leading - digits}`);
    if (!distances.every((distance) => isOnGrid(distance, unit))) continue;
    return unit * distances.reduce((step, one) => greatestDivisor(Math.round(one / unit), step), 0);
  }
  return undefined;
}

function tiesIn(
  { name, values, observed }: Column,
  readsOwnLags: boolean,
  { data }: Dataset,
): string | undefined {
  const isMany = (count: number, share: number): boolean =>
    count >= Math.max(MANY.rows, share * observed.length);
  const total = plural(observed.length, "row");
  const unchanged = readsOwnLags
    ? changesOf(values, data).filter((change) => change === 0).length
    : 0;
  if (isMany(unchanged, MANY.changes))
    return `${name} does not change on ${unchanged} of its ${total}`;
  const { value, count } = mode(observed);
  return isMany(count, MANY.values)
    ? `${name} is exactly ${shown(value)} on ${count} of its ${total}`
    : undefined;
}

export function warnOfTies(
  column: Column,
  { demands }: ModelDescription,
  dataset: Dataset,
): string[] {
  const continuous = demands?.continuous.find(({ name }) => name === column.series.name);
  const ties = continuous && tiesIn(column, continuous.readsOwnLags, dataset);
  if (!ties) return [];
  const step = stepOf(column.observed);
  const remedy = step
    ? `The data lie on a grid of ${shown(step)}: add \`rounded ${shown(step)}\` after the distribution.`
    : "The values lie on no grid. If they were worked out from rounded ones, model those, as in `log(p[t]) - log(p[t-1]) ~ ... rounded 0.01`; if the ties are days without trading, leave those rows out.";
  return [
    `${ties}, which a continuous distribution never gives. A learned variance can collapse onto the ties, and make a false regime or an improper posterior. ${remedy}`,
  ];
}

/** The grid may be shifted, as that of midpoints is. */
export function warnOfGrid(column: Column, dataset: Dataset): string[] {
  const { name, series, values, observed } = column;
  const { rounded } = series;
  if (rounded === undefined) return [];
  const step = stepOf(observed);
  if (observed.every((value) => isOnGrid(value - observed[0], rounded))) {
    const isCoarser = step && step > 1.5 * rounded && mode(observed).distinct >= TELLING;
    if (!isCoarser || !tiesIn(column, series.lagRowsRead > 0, dataset)) return [];
    return [
      `${name} is declared \`rounded ${rounded}\`, but all its values lie on a coarser grid, so its ties count for too much. Write \`rounded ${shown(step)}\`.`,
    ];
  }
  const off = [...values.keys()].filter(
    (row) => !Number.isNaN(values[row]) && !isOnGrid(values[row], rounded),
  );
  const remedy = step
    ? `The data lie on a grid of ${shown(step)}: write \`rounded ${shown(step)}\``
    : "The data lie on no grid: leave `rounded` out";
  return [
    `${name} is declared \`rounded ${rounded}\`, but is off that grid on ${plural(off.length, "row")}, first at ${placeOfRow(dataset, off[0])}, where it is ${shown(values[off[0]])}. ${remedy}, or check the units.`,
  ];
}
