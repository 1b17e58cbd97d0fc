import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Binding } from "./bindings.js";
import { findMissing, isObserved } from "./series.js";
import { placeOf, type Table } from "./table.js";
import { rowName, type Sequence, type Timeline } from "./timeline.js";

/** Whether the row has anything for the model to explain. */
function hasObservation(bindings: Binding[], row: number): boolean {
  return bindings.some((binding) => binding.series.modelled && isObserved(binding, row));
}

/** Ends a sequence at its last observation, if it has any. */
export function trimTrailing(sequence: Sequence, bindings: Binding[]): Sequence {
  let { end } = sequence;
  while (end > sequence.start && !hasObservation(bindings, end - 1)) end--;
  return end > sequence.start ? { ...sequence, end } : sequence;
}

/** Starts a sequence at its first observation, if it has any, less the lag rows before that. */
export function trimLeading(sequence: Sequence, bindings: Binding[], lagRows: number): Sequence {
  let first = sequence.start;
  while (first < sequence.end && !hasObservation(bindings, first)) first++;
  const start = first < sequence.end ? Math.max(sequence.start, first - lagRows) : sequence.start;
  return skipLeadingGaps({ ...sequence, start }, bindings, lagRows);
}

/** Starts a sequence late enough that the lags the model reads are past a series' leading gap. */
export function skipLeadingGaps(
  sequence: Sequence,
  bindings: Binding[],
  lagRows: number,
): Sequence {
  let start = sequence.start;
  for (const binding of bindings) {
    const { modelled, lagRowsRead } = binding.series;
    if (lagRowsRead === 0) continue;
    let firstFilled = sequence.start;
    while (firstFilled < sequence.end && findMissing(binding, firstFilled)) firstFilled++;
    start = Math.max(start, firstFilled - (modelled ? lagRows - lagRowsRead : 0));
  }
  return { ...sequence, start };
}

export function requireModelledRow(table: Table, sequence: Sequence, lagRows: number): void {
  const rows = sequence.end - sequence.start;
  if (rows > lagRows) return;
  const subject =
    sequence.name === undefined
      ? table.source
      : `${placeOf(table, sequence.end - 1)}: sequence "${sequence.name}"`;
  throw new UserError(
    `${subject} has no row to model: it has ${plural(rows, "usable row")}` +
      (lagRows > 0 ? `, and the model conditions on the first ${lagRows}.` : "."),
    "Give more rows, or widen --from and --to. Each diff or lag in --bind uses up a row.",
  );
}

/** Refuses the missing cells that cannot be inferred: those of covariates and of lag rows. */
export function requireFilled(
  table: Timeline,
  { start, end }: Sequence,
  binding: Binding,
  lagRows: number,
): void {
  const { name, modelled, lagRowsRead } = binding.series;
  const [from, to] = modelled ? [start + lagRows - lagRowsRead, start + lagRows] : [start, end];
  for (let row = from; row < to; row++) {
    const formula = findMissing(binding, row);
    if (!formula) continue;
    throw new UserError(
      `${placeOf(table, row, formula.column)}: ${name} is missing${table.dates ? ` at ${rowName(table, row)}` : ""}, ` +
        (modelled
          ? `in the first ${plural(lagRows, "row")}, which the model conditions on.`
          : "and a covariate cannot be inferred."),
      modelled
        ? "Fill the cell in, start after it with --from, or remove such rows with --drop-missing."
        : `Fill the cell in, remove such rows with --drop-missing, or give ${name} a distribution with \`~\`.`,
    );
  }
}
