import { UserError } from "../user-error.js";
import { placeOf, type Column, type Table } from "./table.js";

const MISSING: ReadonlySet<string> = new Set([
  "",
  ".",
  "NA",
  "N/A",
  "n/a",
  "#N/A",
  "NaN",
  "nan",
  "null",
  "NULL",
]);

// Stricter than Number(), which also takes "0x1F", "Infinity" and an empty text.
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function isMissing(cell: string): boolean {
  return MISSING.has(cell);
}

export function isNumber(cell: string): boolean {
  return DECIMAL.test(cell) && Number.isFinite(Number(cell));
}

/** NaN for a missing value. */
export function readNumber(table: Table, column: Column, row: number): number {
  const cell = column.cells[row];
  if (isNumber(cell)) return Number(cell);
  if (isMissing(cell)) return NaN;
  throw new UserError(
    `${placeOf(table, row, column)}: ${quote(cell)} is not a number.`,
    /\d/.test(cell)
      ? "Write numbers like -1234.5: a decimal point, and no thousands separator, unit or % sign."
      : "Write a missing value as NA or leave the cell empty. Text labels need `: category` " +
          "in the model; --bind chooses another column.",
  );
}

const LONGEST_QUOTE = 40;

export function quote(cell: string): string {
  return JSON.stringify(cell.length > LONGEST_QUOTE ? `${cell.slice(0, LONGEST_QUOTE)}...` : cell);
}
