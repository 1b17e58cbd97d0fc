import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import { parsePeriod } from "./dates/bound.js";
import { compareAsWritten, parseDate, type Moment } from "./dates/iso.js";
import type { FileFormat } from "./format.js";
import { numberOf } from "./table.js";
import { rowName, type Sequence, type Timeline } from "./timeline.js";
import type { Dataset } from "./types.js";

export interface Window {
  /** The first row to use: a date, a period such as "1990" or "1990Q1", or a row number if there are no dates. */
  from?: string | number;
  /** The last row to use. */
  to?: string | number;
}

/** Negative for a row before the bound, zero for one within it, positive for one after. */
type Bound = (row: number) => number;

/** The part of each sequence in the window, less the `lost` rows that transforms use up. */
export function selectRows(timeline: Timeline, { from, to }: Window, lost: number): Sequence[] {
  const first = readBound(timeline, "--from", from);
  const last = readBound(timeline, "--to", to);
  const selected = timeline.sequences.flatMap((sequence) => {
    let { start, end } = sequence;
    while (start < end && first(start) < 0) start++;
    while (start < end && last(end - 1) > 0) end--;
    if (start === end) return [];
    return [{ ...sequence, start: Math.min(end, Math.max(start, sequence.start + lost)), end }];
  });
  if (selected.length > 0) return selected;
  throw new UserError(
    `No row of ${timeline.source} lies from ${from ?? "its start"} to ${to ?? "its end"}.`,
    `Its rows run from ${rowName(timeline, 0)} to ${rowName(timeline, timeline.rows - 1)}: change --from or --to.`,
  );
}

function readBound(timeline: Timeline, option: string, value: string | number | undefined): Bound {
  if (value === undefined) return () => 0;
  const text = String(value).trim();
  const { dates, source, format } = timeline;
  if (dates) return dateBound(dates.moments, dates.names[0], { source, format }, option, text);
  const number = Number(text);
  const rows = timeline.rowsInFile ?? timeline.rows;
  if (/^\d+$/.test(text) && number >= 1 && number <= rows)
    return (row) => numberOf(timeline, row) - number;
  throw new UserError(
    `${option} ${text} is not a row of ${source}, which has no dates and ${plural(rows, "row")}.`,
    `Give a row number from 1 to ${rows}, or name a column of dates with --date-column.`,
  );
}

function dateBound(
  moments: readonly Moment[],
  example: string,
  { source, format = {} }: { source: string; format?: FileFormat },
  option: string,
  text: string,
): Bound {
  const period = parsePeriod(option, text, format, moments);
  // Beside dates of this era, "--from 100" is a row number given by mistake.
  const isRowNumber = /^\d{1,3}$/.test(text) && moments[0].fields[0] >= 1000;
  if (period && !isRowNumber) {
    const [first, last] = period;
    return (row) =>
      Math.min(0, compareAsWritten(moments[row], first)) ||
      Math.max(0, compareAsWritten(moments[row], last));
  }
  throw new UserError(
    `${option} ${text} is not a date, and the rows of ${source} are dated.`,
    `Write it like ${example}, or as the file does; a year or a month such as 1990-03 will do too.`,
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
    return dateBound(moments, rowNames[0], dataset, option, text);
  }
  if (/^\d+$/.test(text)) return (row) => Number(rowNames[row]) - Number(text);
  throw new UserError(
    `${option} ${text} is not a row of ${source}, which has no dates.`,
    `Give a row number up to ${rowNames.at(-1)}.`,
  );
}
