import { UserError } from "../base/user-error.js";
import { placeOf, type Column, type Table } from "./table.js";

const MISSING: ReadonlySet<string> = new Set([
  ...["", ".", "..", "NA", "N/A", "n/a", "n.a.", "#N/A", "#NA", "<NA>"],
  ...["NaN", "nan", "NAN", "null", "Null", "NULL"],
]);
const LONGEST_MISSING = 4;

// Stricter than Number(), which also takes "0x1F", "Infinity" and an empty text.
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export function isMissing(cell: string): boolean {
  return cell.length <= LONGEST_MISSING && MISSING.has(cell);
}

/** Whether it is spelled as `Number` reads it, however large. */
export function isPlain(cell: string): boolean {
  return DECIMAL.test(cell);
}

export function isNumber(cell: string): boolean {
  return isPlain(cell) && Number.isFinite(Number(cell));
}

/** NaN for a missing value. */
export function readNumber(table: Table, column: Column, row: number): number {
  if (column.doubt) throw column.doubt;
  const cell = column.cells[row];
  const value = isPlain(cell) ? Number(cell) : NaN;
  if (Number.isFinite(value) || isMissing(cell)) return value;
  // As R and pandas write zeros and ones.
  if (/^(true|false)$/i.test(cell)) return Number(cell.toLowerCase() === "true");
  throw new UserError(
    `${placeOf(table, row, column)}: ${quote(cell)} is not a number.`,
    /^[^#]*\d/.test(cell)
      ? "Write it like -1234.5, with no unit or remark."
      : `If it means a missing value, give --missing ${quote(cell)}. Text labels need ` +
          "`: category` in the model; --bind chooses another column.",
  );
}

const LONGEST_QUOTE = 40;

export function quote(cell: string): string {
  return JSON.stringify(cell.length > LONGEST_QUOTE ? `${cell.slice(0, LONGEST_QUOTE)}...` : cell);
}
