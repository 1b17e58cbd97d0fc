import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Binding } from "./bindings.js";
import { isMissing } from "./cells.js";
import { listColumns, placeOf, type Column, type Table } from "./table.js";
import { keepRows, rowsOf, type Timeline } from "./timeline.js";

/** The columns that any of these bindings reads. */
export function columnsOf(bindings: readonly Binding[]): Column[] {
  return [...new Set(bindings.flatMap(({ formulas }) => formulas.flatMap(({ reads }) => reads)))];
}

/** Binds a model's data, after `--drop-missing` has removed the rows that lack any of it. */
export function bindRows(
  given: Timeline,
  bind: (timeline: Timeline) => Binding[],
): { timeline: Timeline; bindings: Binding[] } {
  const bindings = bind(given);
  const timeline = given.format.dropMissing ? withoutMissing(given, columnsOf(bindings)) : given;
  return { timeline, bindings: timeline === given ? bindings : bind(timeline) };
}

export function withoutMissing(timeline: Timeline, columns: Column[]): Timeline {
  const isWhole = (row: number): boolean => columns.every(({ cells }) => !isMissing(cells[row]));
  const rows = timeline.sequences.map((sequence) => rowsOf(sequence).filter(isWhole));
  const dropped = rows.reduce((left, kept) => left - kept.length, timeline.rows);
  if (dropped === 0) return timeline;
  if (dropped === timeline.rows) {
    throw new UserError(
      `--drop-missing leaves no row of ${timeline.source}: each lacks a value in ${listColumns(columns)}.`,
      "Choose other columns with --bind, or leave --drop-missing out.",
    );
  }
  const text = `Dropped ${plural(dropped, "row")} of ${timeline.source} with a missing value.`;
  return keepRows({ ...timeline, remarks: [...timeline.remarks, { kind: "note", text }] }, rows);
}

/** Such as -99.99, -999, 9999 and -9.99e30. */
const SENTINEL = /^(-99+|999+)(\.(9*|0*))0*$|^(-99+|999+)$|^-?9\.9+e\+?\d\d$/i;

/** Warns of a value that publishers write for "missing", if it lies well apart from the rest. */
export function warnOfSentinels(table: Table, column: Column, rows: readonly number[]): string[] {
  const suspects = new Map<number, { row: number; count: number }>();
  let [least, most] = [Infinity, -Infinity];
  for (const row of rows) {
    const cell = column.cells[row];
    const value = isMissing(cell) ? NaN : Number(cell);
    if (Math.abs(value) > 9.8 && SENTINEL.test(cell)) {
      const suspect = suspects.get(value) ?? { row, count: 0 };
      suspects.set(value, { ...suspect, count: suspect.count + 1 });
    } else {
      if (value < least) least = value;
      if (value > most) most = value;
    }
  }
  const standsApart = (value: number): boolean =>
    value < 0
      ? value < least && (least >= 0 || least - value > (most - least) / 4)
      : value - most > most - least;
  return [...suspects]
    .filter(([value]) => standsApart(value))
    .map(
      ([value, { row, count }]) =>
        `${placeOf(table, row, column)}: ${value} lies far from the other values (on ${plural(count, "row")}), ` +
        `and often stands for a missing one. It was read as a number; if it is not one, give --missing ${value}.`,
    );
}
