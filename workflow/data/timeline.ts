import { UserError } from "../user-error.js";
import { isMissing, isNumber, quote } from "./cells.js";
import { looksLikeDate, parseDate, type Moment } from "./dates.js";
import { placeOf, requireColumn, type Column, type Table } from "./table.js";

/** The rows from `start` up to, not including, `end`. */
export interface Sequence {
  /** Its value in the column that the model splits rows by. */
  name?: string;
  start: number;
  end: number;
}

/** How a table's rows are ordered and grouped. */
export interface Timeline {
  dates?: { column: Column; moments: Moment[] };
  sequences: Sequence[];
  /** The columns that hold values, not dates, row numbers or the names of sequences. */
  valueColumns: Column[];
}

const CELLS_SAMPLED = 20;

/** Finds the dates and sequences, and refuses rows that are out of order. */
export function readTimeline(table: Table, sequenceColumn: string | undefined): Timeline {
  const grouping = sequenceColumn === undefined ? undefined : requireColumn(table, sequenceColumn);
  const sequences = grouping ? splitBy(table, grouping) : [{ start: 0, end: table.rows }];
  const others = table.columns.filter((column) => column !== grouping);
  const dateColumn = findDateColumn(others);
  const counter = others.length > 1 && others[0].name === "t" ? others[0] : undefined;
  const valueColumns = others.filter(
    (column) => column !== dateColumn && column !== counter && !holdsRowNames(table, column),
  );
  if (dateColumn) {
    const moments = dateColumn.cells.map((_, row) => readDate(table, dateColumn, row));
    const instants = moments.map((moment) => moment.instant);
    checkOrder(table, dateColumn, instants, sequences);
    return { dates: { column: dateColumn, moments }, sequences, valueColumns };
  }
  if (counter) checkOrder(table, counter, readCounter(table, counter), sequences);
  return { sequences, valueColumns };
}

function findDateColumn(columns: Column[]): Column | undefined {
  const named = (name: string): Column | undefined =>
    columns.find((column) => column.name.toLowerCase() === name);
  return named("date") ?? columns.find(holdsDates) ?? named("year");
}

/** Judged by several cells, so that a row of units or codes below the header cannot hide it. */
function holdsDates({ cells }: Column): boolean {
  const sample = cells.slice(0, CELLS_SAMPLED);
  return 2 * sample.filter(looksLikeDate).length >= sample.length;
}

/** R and pandas write row numbers in a first column with no name. */
function holdsRowNames(table: Table, column: Column): boolean {
  return column === table.columns[0] && column.name === "";
}

function readDate(table: Table, column: Column, row: number): Moment {
  const cell = column.cells[row];
  const moment = parseDate(cell);
  if (moment) return moment;
  throw new UserError(
    `${placeOf(table, row, column)}: ` +
      (cell === "" ? "the date is missing." : `${quote(cell)} is not an ISO date or a year.`),
    "Write dates as 1990-01-31, 1990-01-31T09:30, 1990-01 or 1990, and remove rows that are not data.",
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

function splitBy(table: Table, column: Column): Sequence[] {
  const sequences: Sequence[] = [];
  const seen = new Set<string>();
  column.cells.forEach((name, row) => {
    const current = sequences.at(-1);
    if (current?.name === name) {
      current.end++;
      return;
    }
    if (isMissing(name)) {
      throw new UserError(
        `${placeOf(table, row, column)}: the row's sequence is missing.`,
        "Fill in this column on every row.",
      );
    }
    if (seen.has(name)) {
      throw new UserError(
        `${placeOf(table, row, column)}: sequence ${quote(name)} comes back after other rows.`,
        `Sort the file by "${column.name}", keeping the order within each sequence.`,
      );
    }
    seen.add(name);
    sequences.push({ name, start: row, end: row + 1 });
  });
  return sequences;
}

function checkOrder(table: Table, column: Column, keys: number[], sequences: Sequence[]): void {
  for (const { start, end } of sequences) {
    for (let row = start + 1; row < end; row++) {
      if (keys[row] > keys[row - 1]) continue;
      const place = `${placeOf(table, row, column)}: ${column.cells[row]}`;
      if (keys[row] === keys[row - 1]) {
        throw new UserError(
          `${place} is repeated.`,
          "Keep one row for each. For several series in one file, write " +
            "`index t in rows by COLUMN` in the model; if the rows have no order, remove the column.",
        );
      }
      throw new UserError(
        `${place} is out of order: it follows ${column.cells[row - 1]}.`,
        "Sort the rows oldest first. For several series in one file, write " +
          "`index t in rows by COLUMN` in the model.",
      );
    }
  }
}
