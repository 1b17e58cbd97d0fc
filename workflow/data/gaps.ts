import { plural } from "../summary/text.js";
import { UserError } from "../user-error.js";
import type { Binding } from "./bindings.js";
import { findMissing } from "./series.js";
import { placeOf, type Table } from "./table.js";
import type { Sequence } from "./timeline.js";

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
  table: Table,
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
      `${placeOf(table, row, formula.column)}: ${name} is missing, ` +
        (modelled
          ? `in the first ${plural(lagRows, "row")}, which the model conditions on.`
          : "and a covariate cannot be inferred."),
      modelled
        ? "Fill the cell in, or start after it with --from."
        : `Fill the cell in, leave the row out, or give ${name} a distribution with \`~\`.`,
    );
  }
}
