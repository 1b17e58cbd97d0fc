import { plural } from "../summary/text.js";
import { UserError } from "../user-error.js";
import { compareAsWritten, parseDate } from "./dates.js";
import type { Table } from "./table.js";
import type { Sequence, Timeline } from "./timeline.js";

export interface Window {
  /** The first row to use: a date, a prefix such as "1990", or a row number if there are no dates. */
  from?: string | number;
  /** The last row to use. */
  to?: string | number;
}

/** Negative for a row before the bound, zero for one within it, positive for one after. */
type Bound = (row: number) => number;

/** The part of each sequence in the window, less the `lost` rows that transforms use up. */
export function selectRows(
  table: Table,
  timeline: Timeline,
  { from, to }: Window,
  lost: number,
): Sequence[] {
  const first = readBound(table, timeline, "--from", from);
  const last = readBound(table, timeline, "--to", to);
  const selected = timeline.sequences.flatMap((sequence) => {
    let { start, end } = sequence;
    while (start < end && first(start) < 0) start++;
    while (start < end && last(end - 1) > 0) end--;
    if (start === end) return [];
    return [{ ...sequence, start: Math.min(end, Math.max(start, sequence.start + lost)), end }];
  });
  if (selected.length > 0) return selected;
  const cells = timeline.dates?.column.cells;
  throw new UserError(
    `No row of ${table.source} lies from ${from ?? "its start"} to ${to ?? "its end"}.`,
    `Its rows run from ${cells?.[0] ?? 1} to ${cells?.at(-1) ?? table.rows}: change --from or --to.`,
  );
}

function readBound(
  table: Table,
  { dates }: Timeline,
  option: string,
  value: string | number | undefined,
): Bound {
  if (value === undefined) return () => 0;
  const text = String(value).trim();
  if (!dates) {
    const number = Number(text);
    if (/^\d+$/.test(text) && number >= 1 && number <= table.rows) return (row) => row + 1 - number;
    throw new UserError(
      `${option} ${text} is not a row of ${table.source}, which has no dates and ` +
        `${plural(table.rows, "row")}.`,
      `Give a row number from 1 to ${table.rows}.`,
    );
  }
  const bound = parseDate(text);
  // Beside dates of this era, "--from 100" is a row number given by mistake.
  const isRowNumber = /^\d{1,3}$/.test(text) && dates.moments[0].fields[0] >= 1000;
  if (bound && !isRowNumber) return (row) => compareAsWritten(dates.moments[row], bound);
  throw new UserError(
    `${option} ${text} is not a date, and the rows of ${table.source} are dated.`,
    `Write it like ${dates.column.cells[0]}; a year or a month such as 1990-03 will do too.`,
  );
}
