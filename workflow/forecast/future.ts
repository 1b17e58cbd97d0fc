import type { ModelDescription } from "../../runtime/description.js";
import { calendarOf } from "../data/calendar.js";
import { remarksOf } from "../data/dataset.js";
import { parseDate } from "../data/dates/iso.js";
import type { Table } from "../data/table.js";
import { rowsToCome } from "../folder/bindings.js";
import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";

/** What lies ahead of one fitted sequence. */
export interface Outlook {
  name?: string;
  /** Its rows in the dataset: from `start` up to, not including, `end`. */
  start: number;
  end: number;
  /** The rows of the future table that follow it, at most one a step. */
  given: number[];
  /** The rows of that table up to its last date, if the table has that date. */
  earlier: number[];
  /** One a step. */
  dates: string[];
  frequency: string | null;
}

export interface Future {
  table?: Table;
  outlooks: Outlook[];
  warnings: string[];
}

/** Matches a table of rows to come with the fitted sequences, and dates every step. */
export function readFuture(
  dataset: Dataset,
  description: ModelDescription,
  horizon: number,
  table?: Table,
): Future {
  const { data, rowNames, rowHeading, sequenceNames = [] } = dataset;
  const { sequenceColumn } = description;
  const timeline = table && rowsToCome(dataset, description, table);
  const ownSequences = new Map(timeline?.sequences.map((own) => [own.name, own]));
  const dates = timeline?.dates;
  const isDated = rowHeading !== "row";
  const warnings = new Set(remarksOf(timeline, "warning"));

  const outlooks = data.sequenceStarts.map((start, sequence): Outlook => {
    const end = data.sequenceStarts[sequence + 1] ?? data.rows;
    const name = sequenceNames.at(sequence);
    const own = ownSequences.get(name) ?? { start: 0, end: 0 };
    const rows = Array.from({ length: own.end - own.start }, (_, at) => own.start + at);
    const origin = isDated ? parseDate(rowNames[end - 1])?.instant : undefined;
    const sinceOrigin = (row: number): number =>
      dates && origin !== undefined ? dates.moments[row].instant - origin : 1;
    const later = rows.filter((row) => sinceOrigin(row) > 0);
    if (later.length > horizon && !(dates && isDated)) {
      warnings.add(
        `${table?.source} has more rows than steps, and no dates match them to the fitted ones, so its first ${plural(horizon, "row")} served as the next.`,
      );
    }
    const given = later.slice(0, horizon);
    const hasOrigin = rows.some((row) => sinceOrigin(row) === 0);
    const past = isDated ? rowNames.slice(start, end) : [];
    const written = dates ? given.map((row) => dates.names[row]) : [];
    // Row numbers that went on from one sequence would be those of the next.
    const lastNumber = data.sequenceStarts.length === 1 ? Number(rowNames[end - 1]) : undefined;
    return {
      name,
      start,
      end,
      given,
      earlier: hasOrigin ? rows.filter((row) => sinceOrigin(row) <= 0) : [],
      ...(past.length + written.length > 0
        ? continueDates(past, written, horizon, hasOrigin, warnings)
        : { dates: numbered(lastNumber, horizon), frequency: null }),
    };
  });

  if (table && outlooks.every(({ given }) => given.length === 0)) {
    const subject = sequenceColumn ? "a fitted sequence" : `the fit's last, ${rowNames.at(-1)}`;
    throw new UserError(
      `${table.source} has no row that follows ${subject}.`,
      "Give --future the rows to come, or leave it out.",
    );
  }
  const fitted = new Set(sequenceNames);
  const strangers = [...ownSequences.keys()].filter((name) => name && !fitted.has(name));
  if (strangers.length > 0) {
    warnings.add(
      `Left out ${plural(strangers.length, "sequence")} of ${table?.source} that the fit did not have, starting with "${strangers[0]}".`,
    );
  }
  return { table: timeline, outlooks, warnings: [...warnings] };
}

function numbered(last: number | undefined, horizon: number): string[] {
  return Array.from({ length: horizon }, (_, at) => (last ? `${last + at + 1}` : `+${at + 1}`));
}

function continueDates(
  past: string[],
  written: string[],
  horizon: number,
  isJoined: boolean,
  warnings: Set<string>,
): Pick<Outlook, "dates" | "frequency"> {
  const due = written.length > 0 && !isJoined ? calendarOf(past)?.after(2) : undefined;
  if (due && parseDate(written[0])!.instant >= (parseDate(due)?.instant ?? Infinity)) {
    warnings.add(
      `--future starts at ${written[0]}, which leaves a gap after ${past.at(-1)}. It is taken as the very next row: add any rows between.`,
    );
  }
  if (written.length === horizon) return { dates: written, frequency: null };
  const calendar = calendarOf([...past, ...written]);
  if (!calendar) {
    warnings.add(
      "The dates follow no regular calendar, so steps are called +1, +2, ... To date them, give --future a file with a column of dates.",
    );
  }
  const dates = numbered(undefined, horizon).map(
    (fallback, at) => written.at(at) ?? calendar?.after(at + 1 - written.length) ?? fallback,
  );
  return { dates, frequency: calendar?.frequency ?? null };
}
