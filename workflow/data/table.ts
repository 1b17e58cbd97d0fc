import { didYouMean } from "../base/did-you-mean.js";
import { UserError } from "../base/user-error.js";
import type { FileFormat } from "./format.js";

export interface Column {
  name: string;
  /** Trimmed text, one a row. A column of numbers has them as `Number` reads them. */
  cells: string[];
  /** Why its numbers cannot be trusted. That is an error only if they are read. */
  doubt?: UserError;
  /** What the user should know if its numbers are read. */
  note?: string;
}

/** Something that was done in reading. A warning might hide a mistake; a note does not. */
export interface Remark {
  kind: "note" | "warning";
  text: string;
}

/** The rows of data in a file, as text. */
export interface Table {
  /** What messages call the table: its file's name. */
  source: string;
  rows: number;
  columns: Column[];
  /** The file's line, from 1, of each row. Arrays have none. */
  lines?: number[];
  /** Each row's number in the file, from 1, once rows have been moved or removed. */
  numbers?: number[];
  /** How many there were before any was removed. */
  rowsInFile?: number;
  format: FileFormat;
  remarks: Remark[];
}

/** Such as `rates.csv, line 12, column "rate"`. */
export function placeOf(table: Table, row: number, column?: Column): string {
  return `${table.source}, ${lineOf(table, row)}${column ? `, column "${column.name}"` : ""}`;
}

export function lineOf(table: Table, row: number): string {
  return table.lines ? `line ${table.lines[row]}` : `row ${numberOf(table, row)}`;
}

export function numberOf(table: Table, row: number): number {
  return table.numbers?.[row] ?? row + 1;
}

/** These rows of the table, in this order. */
export function pickRows(table: Table, rows: readonly number[]): Table {
  const { source, columns, lines, format, remarks } = table;
  return {
    source,
    rows: rows.length,
    columns: columns.map((column) => ({ ...column, cells: rows.map((row) => column.cells[row]) })),
    lines: lines && rows.map((row) => lines[row]),
    numbers: rows.map((row) => numberOf(table, row)),
    rowsInFile: table.rowsInFile ?? table.rows,
    format,
    remarks,
  };
}

/** What a column is called if it has no name of its own. */
export function positionalName(position: number): string {
  return `V${position + 1}`;
}

/** A space beside a sign stays, so that the formula `a - b` is never taken for a column `a-b`. */
const BETWEEN_WORDS = /(?<=[\p{L}\p{N}])[\s_]+(?=[\p{L}\p{N}])|(?<=\p{L})\.(?=\p{L})/gu;

const SPELLINGS: readonly ((name: string) => string)[] = [
  (name) => name,
  (name) => name.toLowerCase(),
  (name) => name.normalize("NFKC").toLowerCase().replace(BETWEEN_WORDS, "").replace(/\s+/g, " "),
];

/** The column of exactly this name or, failing that, of this name in another case or spacing. */
export function findColumn({ source, columns }: Table, name: string): Column | undefined {
  for (const spell of SPELLINGS) {
    const wanted = spell(name);
    const matches = columns.filter((column) => spell(column.name) === wanted);
    if (matches.length === 1) return matches[0];
    if (matches.length === 0) continue;
    const positions = matches.map((column) => positionalName(columns.indexOf(column)));
    const areTwins = matches.every((column) => column.name === matches[0].name);
    throw new UserError(
      `${source} has ${matches.length} columns named "${name}".`,
      areTwins
        ? `Give each a name of its own, or choose by position in --bind: ${positions.join(" or ")}.`
        : `Spell it exactly as one of ${listColumns(matches)}.`,
    );
  }
  const placed = /^V\d+$/.test(name) ? columns[Number(name.slice(1)) - 1] : undefined;
  const hasTwin = columns.some((column) => column !== placed && column.name === placed?.name);
  return hasTwin ? placed : undefined;
}

export function requireColumn(table: Table, name: string): Column {
  const column = findColumn(table, name);
  if (column) return column;
  const names = table.columns.map((other) => other.name);
  const holding = names.filter((other) => other.toLowerCase().includes(name.toLowerCase()));
  const isPart = name.length > 2 && holding.length === 1;
  const guess = didYouMean(name, names) || (isPart ? `Did you mean "${holding[0]}"? ` : "");
  throw new UserError(
    `${table.source} has no column "${name}".`,
    `${guess}Its columns are ${listColumns(table.columns)}.${adviceOn(table)}`,
  );
}

/** What was guessed in reading may be why a column is not found. */
export function adviceOn({ remarks }: Table): string {
  return remarks.map(({ text }) => ` ${text}`).join("");
}

const MOST_COLUMNS_LISTED = 20;

export function listColumns(columns: Column[]): string {
  const names = columns.slice(0, MOST_COLUMNS_LISTED).map((column) => `"${column.name}"`);
  const more = columns.length - names.length;
  return names.join(", ") + (more > 0 ? ` and ${more} more` : "");
}
