import type { Dataset } from "../run/types.js";
import { plural } from "../summary/text.js";
import { UserError } from "../user-error.js";
import { compareAsWritten, parseDate, type Moment } from "./dates.js";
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
  return dateBound(dates.moments, dates.column.cells[0], table.source, option, text);
}

function dateBound(
  moments: readonly Moment[],
  example: string,
  source: string,
  option: string,
  text: string,
): Bound {
  const bound = parseDate(text);
  // Beside dates of this era, "--from 100" is a row number given by mistake.
  const isRowNumber = /^\d{1,3}$/.test(text) && moments[0].fields[0] >= 1000;
  if (bound && !isRowNumber) return (row) => compareAsWritten(moments[row], bound);
  throw new UserError(
    `${option} ${text} is not a date, and the rows of ${source} are dated.`,
    `Write it like ${example}; a year or a month such as 1990-03 will do too.`,
  );
}

/** A number for each row that orders it in time, and is the same in any selection from its file. */
export function instantsOf({ rowNames, rowHeading }: Dataset): number[] {
  return rowNames.map((name) => (rowHeading === "row" ? Number(name) : parseDate(name)!.instant));
}

/** Each row's place, from 0, among the distinct dates. Sequences that share a date share its number. */
export function dateNumbers(dataset: Dataset): Int32Array {
  const instants = instantsOf(dataset);
  const distinct = [...new Set(instants)].sort((a, b) => a - b);
  const places = new Map(distinct.map((instant, place) => [instant, place]));
  return Int32Array.from(instants, (instant) => places.get(instant)!);
}

/** The data set's earliest row, from 0, at or after the date or row number that `option` gives. */
export function firstRowFrom(dataset: Dataset, option: string, value: string | number): number {
  const { rowNames, source } = dataset;
  const text = String(value).trim();
  const instants = instantsOf(dataset);
  const bound = boundWithin(dataset, option, text);
  const inOrder = [...instants.keys()].sort((a, b) => instants[a] - instants[b]);
  const first = inOrder.find((row) => bound(row) >= 0);
  if (first !== undefined) return first;
  throw new UserError(
    `${option} ${text} is after the last row that is used of ${source}.`,
    `The rows run from ${rowNames[inOrder[0]]} to ${rowNames[inOrder.at(-1)!]}: choose one of them.`,
  );
}

function boundWithin(dataset: Dataset, option: string, text: string): Bound {
  const { rowNames, rowHeading, source } = dataset;
  if (rowHeading !== "row") {
    const moments = rowNames.map((name) => parseDate(name)!);
    return dateBound(moments, rowNames[0], source, option, text);
  }
  if (/^\d+$/.test(text)) return (row) => Number(rowNames[row]) - Number(text);
  throw new UserError(
    `${option} ${text} is not a row of ${source}, which has no dates.`,
    `Give a row number up to ${rowNames.at(-1)}.`,
  );
}
