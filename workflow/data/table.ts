import { didYouMean } from "../did-you-mean.js";
import { UserError } from "../user-error.js";

export interface Column {
  name: string;
  /** Trimmed text, one a row. */
  cells: string[];
}

/** Cells as they were written. Nothing has been taken for a number or a date yet. */
export interface Table {
  /** What messages call the table: its file's name. */
  source: string;
  rows: number;
  columns: Column[];
  /** The file's line, from 1, of each row. Arrays have none. */
  lines?: number[];
}

/** Such as `rates.csv, line 12, column "rate"`. */
export function placeOf(table: Table, row: number, column?: Column): string {
  const line = table.lines ? `line ${table.lines[row]}` : `row ${row + 1}`;
  return `${table.source}, ${line}${column ? `, column "${column.name}"` : ""}`;
}

/** The column of exactly this name or, failing that, of this name in another case. */
export function findColumn(table: Table, name: string): Column | undefined {
  const exact = table.columns.filter((column) => column.name === name);
  const matches =
    exact.length > 0
      ? exact
      : table.columns.filter((column) => column.name.toLowerCase() === name.toLowerCase());
  if (matches.length > 1) {
    throw new UserError(
      `${table.source} has ${matches.length} columns named "${name}".`,
      "Give each column a name of its own.",
    );
  }
  return matches[0];
}

export function requireColumn(table: Table, name: string): Column {
  const column = findColumn(table, name);
  if (column) return column;
  const names = table.columns.map((other) => other.name);
  throw new UserError(
    `${table.source} has no column "${name}".`,
    `${didYouMean(name, names)}Its columns are ${listColumns(table.columns)}.`,
  );
}

const MOST_COLUMNS_LISTED = 20;

export function listColumns(columns: Column[]): string {
  const names = columns.slice(0, MOST_COLUMNS_LISTED).map((column) => `"${column.name}"`);
  const more = columns.length - names.length;
  return names.join(", ") + (more > 0 ? ` and ${more} more` : "");
}
