import { UserError } from "../base/user-error.js";
import { isMissing, isNumber, quote } from "./cells.js";
import { readDates, type Dates } from "./dates/column.js";
import { findDates } from "./dates/find.js";
import { withHabits } from "./format.js";
import {
  lineOf,
  numberOf,
  pickRows,
  placeOf,
  positionalName,
  requireColumn,
  type Column,
  type Table,
} from "./table.js";

/** The rows from `start` up to, not including, `end`. */
export interface Sequence {
  /** Its value in the column that the model splits rows by. */
  name?: string;
  start: number;
  end: number;
}

/** A table whose rows run oldest first within each sequence. */
export interface Timeline extends Table {
  sequenceColumn: string | undefined;
  dates?: Dates;
  /** What the rows are named by. */
  heading: "date" | "year" | "row";
  sequences: Sequence[];
  /** The columns that hold values, not dates, row numbers or the names of sequences. */
  valueColumns: Column[];
}

/** What R and pandas call a column of row numbers that they have read back in. */
const ROW_NUMBER_NAMES = /^(unnamed: 0|\.\.\.1|rownames|index|#)$/i;

export function isTimeline(table: Table): table is Timeline {
  return "sequences" in table;
}

/** Finds the dates and sequences, turns newest-first rows round, and refuses any other order. */
export function readTimeline(table: Table, sequenceColumn: string | undefined): Timeline {
  if (isTimeline(table) && table.sequenceColumn === sequenceColumn) return table;
  const grouping = sequenceColumn === undefined ? undefined : requireColumn(table, sequenceColumn);
  const groups = grouping && groupsOf(table, grouping);
  if (groups && [...groups.values()].some((rows) => rows.at(-1)! - rows[0] >= rows.length))
    return readTimeline(gathered(table, grouping, groups), sequenceColumn);
  const sequences = groups
    ? [...groups].map(([name, rows]) => ({ name, start: rows[0], end: rows[0] + rows.length }))
    : [{ start: 0, end: table.rows }];
  const others = table.columns.filter((column) => column !== grouping);
  const source = findDates(table, others);
  const counter = others.length > 1 && others[0].name === "t" ? others[0] : undefined;
  const valueColumns = others.filter(
    (column) => !source?.parts.includes(column) && column !== counter && !namesRows(table, column),
  );
  const undated = { ...table, sequenceColumn, sequences, valueColumns };
  if (!source) {
    const numbers = counter ? readCounter(table, counter) : [];
    if (counter) for (const sequence of sequences) checkOrder(table, counter, numbers, sequence, 1);
    return { ...undated, dates: undefined, heading: "row" };
  }

  const { habits, remarks, ...dates } = readDates(table, source.column);
  const instants = dates.moments.map(({ instant }) => instant);
  const directions = sequences.map((sequence) => directionOf(instants, sequence));
  sequences.forEach((one, at) => checkOrder(table, source.column, instants, one, directions[at]));
  const timeline: Timeline = {
    ...undated,
    dates,
    heading: source.column.name.toLowerCase() === "year" ? "year" : "date",
    format: withHabits(table.format, habits),
    remarks: [...table.remarks, ...remarks],
  };
  if (!directions.includes(-1)) return timeline;
  const text = `${table.source} has its newest rows first, so they were put in order, oldest first.`;
  const rows = sequences.map((one, at) =>
    directions[at] > 0 ? rowsOf(one) : rowsOf(one).reverse(),
  );
  return keepRows({ ...timeline, remarks: [...timeline.remarks, { kind: "note", text }] }, rows);
}

/** `rows` has a list for each sequence. One that is left with no row goes. */
export function keepRows(timeline: Timeline, rows: number[][]): Timeline {
  const all = rows.flat();
  const table = pickRows(timeline, all);
  const { dates, columns } = timeline;
  let end = 0;
  return {
    ...timeline,
    ...table,
    dates: dates && {
      names: all.map((row) => dates.names[row]),
      moments: all.map((row) => dates.moments[row]),
    },
    sequences: timeline.sequences
      .map((sequence, at) => ({ ...sequence, start: end, end: (end += rows[at].length) }))
      .filter((sequence) => sequence.start < sequence.end),
    valueColumns: timeline.valueColumns.map((column) => table.columns[columns.indexOf(column)]),
  };
}

export function rowsOf({ start, end }: Sequence): number[] {
  const rows = new Array<number>(end - start);
  for (let row = start; row < end; row++) rows[row - start] = row;
  return rows;
}

/** Its date, or its number in the file. */
export function rowName(timeline: Timeline, row: number): string {
  return timeline.dates?.names[row] ?? String(numberOf(timeline, row));
}

/** R and pandas write row names in a first column with no name. */
function namesRows({ columns }: Table, column: Column): boolean {
  const { name, cells } = column;
  if (column !== columns[0] || columns.length === 1) return false;
  if (name === "") return true;
  const first = Number(cells[0]);
  return (
    (ROW_NUMBER_NAMES.test(name) || name === positionalName(0)) &&
    first <= 1 &&
    cells.every((cell, row) => cell === String(first + row))
  );
}

function readCounter(table: Table, column: Column): number[] {
  return column.cells.map((cell, row) => {
    if (isNumber(cell)) return Number(cell);
    throw new UserError(
      `${placeOf(table, row, column)}: ${quote(cell)} is not a row number.`,
      'A first column named "t" numbers the rows. Remove rows that are not data, or rename it.',
    );
  });
}

/** The rows of each sequence, in the order in which the sequences first appear. */
function groupsOf(table: Table, column: Column): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  column.cells.forEach((name, row) => {
    const rows = groups.get(name);
    if (rows) return rows.push(row);
    if (isMissing(name)) {
      throw new UserError(
        `${placeOf(table, row, column)}: the row's sequence is missing.`,
        "Fill in this column on every row.",
      );
    }
    groups.set(name, [row]);
  });
  return groups;
}

/**
 * Brings together the sequences of a panel that is sorted by date. Without dates, a name that comes
 * back may as well be meant for a new sequence.
 */
function gathered(table: Table, column: Column, groups: Map<string, number[]>): Table {
  const others = table.columns.filter((other) => other !== column);
  if (!findDates(table, others)) {
    const { cells } = column;
    const row = cells.findIndex((name, at) => name !== cells[at - 1] && groups.get(name)![0] < at);
    throw new UserError(
      `${placeOf(table, row, column)}: sequence ${quote(cells[row])} comes back after other rows.`,
      `Sort the file by "${column.name}", keeping the order within each sequence, or give the rows dates.`,
    );
  }
  const text = `The sequences of ${table.source} are interleaved, so its rows were gathered by "${column.name}".`;
  const remarks = [...table.remarks, { kind: "note" as const, text }];
  return { ...pickRows(table, [...groups.values()].flat()), remarks };
}

/** That of most steps, so that a row out of place is the one to be named. */
function directionOf(keys: number[], { start, end }: Sequence): 1 | -1 {
  let balance = 0;
  for (let row = start + 1; row < end; row++) balance += Math.sign(keys[row] - keys[row - 1]);
  return balance < 0 ? -1 : 1;
}

function checkOrder(
  table: Table,
  column: Column,
  keys: number[],
  { start, end }: Sequence,
  direction: 1 | -1,
): void {
  for (let row = start + 1; row < end; row++) {
    if (direction * (keys[row] - keys[row - 1]) > 0) continue;
    const cell = column.cells[row];
    const twin = keys.indexOf(keys[row], start);
    const problem =
      twin < row
        ? `is repeated from ${lineOf(table, twin)}.`
        : `is out of order: it follows ${column.cells[row - 1]}.`;
    throw new UserError(
      `${placeOf(table, row, column)}: ${cell} ${problem}`,
      (twin < row ? "Keep one row for each. " : "Sort the rows oldest first. ") +
        (/\d:\d\d/.test(cell)
          ? "If the clocks went back, write each time with its offset, as in 02:30+01:00, or in UTC. "
          : "") +
        "For several series in one file, write `index t in rows by COLUMN` in the model; " +
        "if they share one path of regimes, give each a column and bind them as a vector. " +
        (column.name === "t"
          ? "If the rows have no order, rename the column."
          : "To take the rows as they stand, give --date-column none."),
    );
  }
}
