import { UserError } from "../../base/user-error.js";
import { isMissing, isPlain, quote } from "../cells.js";
import { withHabits, type DecimalMark } from "../format.js";
import { lineOf, placeOf, type Column, type Table } from "../table.js";
import { parseNumeral, type Numeral } from "./numerals.js";

/** Where the cells came from: text with this delimiter, or a source whose numbers are numbers. */
export type Origin = { delimiter: string } | "typed";

/** What a column's cells show. Each entry is the first row that shows it. */
interface Survey {
  column: Column;
  /** A cell that makes sense only with this decimal mark. */
  point?: number;
  comma?: number;
  /** A cell such as 1.234 or 1,234, which makes sense with either. */
  either?: number;
  /** Whether some whole number has three digits, as those just below 1.000 would. */
  hasHundreds: boolean;
  /** By percent or currency sign, and "" for none. Zero needs no unit and is not counted. */
  units: Map<string, number>;
  isAllPlain: boolean;
}

const CELLS_SAMPLED = 200;
const THOUSANDS_OR_DECIMALS = /^[+-]?[1-9]\d{0,2}\.\d{3}$/;

/** Respells each column of numbers as `Number` reads them, with the decimal mark that it shows. */
export function tidyNumbers(table: Table, origin: Origin): Table {
  const isTyped = origin === "typed";
  const delimiter = isTyped ? undefined : origin.delimiter;
  const surveys = table.columns.filter(holdsNumbers).map((column) => survey(column, isTyped));
  const shown = (["point", "comma"] as const).filter((mark) =>
    surveys.some((one) => one[mark] !== undefined),
  );
  const { decimal, habits } = table.format;
  const habit = habits?.delimiter === delimiter ? habits?.decimal : undefined;
  const usual = shown.length === 1 ? shown[0] : shown.length === 0 ? habit : undefined;
  const tidied = new Map(
    surveys.map((one) => {
      const mark = decimal ?? ownMark(one) ?? usual ?? presumedMark(one, delimiter);
      return [one.column, respell(table, one, mark, isTyped)];
    }),
  );
  return {
    ...table,
    columns: table.columns.map((column) => tidied.get(column) ?? column),
    format: withHabits(table.format, { delimiter, decimal: usual }),
  };
}

/** Labels are left as they are, even if a few look like numbers. */
function holdsNumbers({ cells }: Column): boolean {
  let [seen, numbers] = [0, 0];
  for (let row = 0; row < cells.length && seen < CELLS_SAMPLED; row++) {
    if (isMissing(cells[row])) continue;
    seen++;
    if (isPlain(cells[row]) || parseNumeral(cells[row])) numbers++;
  }
  return 4 * numbers > seen;
}

function survey(column: Column, isTyped: boolean): Survey {
  const found: Survey = { column, hasHundreds: false, units: new Map(), isAllPlain: true };
  column.cells.forEach((cell, row) => {
    if (isPlain(cell)) {
      if (!found.units.has("") && Number(cell) !== 0) found.units.set("", row);
      if (isTyped || found.point !== undefined) return;
      if (THOUSANDS_OR_DECIMALS.test(cell)) found.either ??= row;
      else if (cell.includes(".")) found.point = row;
      else if (cell.length === 3 && Number(cell) >= 100) found.hasHundreds = true;
      return;
    }
    const numeral = parseNumeral(cell);
    if (!numeral) return;
    const { unit, point, comma } = numeral;
    found.isAllPlain = false;
    if (!found.units.has(unit) && Number(point ?? comma) !== 0) found.units.set(unit, row);
    if (comma === undefined) found.point ??= row;
    else if (point === undefined) found.comma ??= row;
    else if (point !== comma) found.either ??= row;
  });
  return found;
}

/** That of the first cell that shows one. */
function ownMark({ point, comma }: Survey): DecimalMark | undefined {
  if (point === undefined && comma === undefined) return undefined;
  return (point ?? Infinity) < (comma ?? Infinity) ? "point" : "comma";
}

/** With nothing to go by, 1.234 has a decimal point, unless the file looks continental. */
function presumedMark(found: Survey, delimiter: string | undefined): DecimalMark | undefined {
  const { either, column, hasHundreds } = found;
  if (either === undefined) return "point";
  if (column.cells.some((cell) => cell.includes(",")) || delimiter === ";") return undefined;
  return hasHundreds && delimiter !== "," ? undefined : "point";
}

function respell(
  table: Table,
  found: Survey,
  mark: DecimalMark | undefined,
  isTyped: boolean,
): Column {
  const { column, units, isAllPlain } = found;
  const doubt = doubtOfMark(table, found, mark) ?? doubtOfUnits(table, found);
  if (doubt || !mark) return { ...column, doubt };
  const keepsPlain = isTyped || mark === "point";
  if (isAllPlain && keepsPlain) return column;
  const cells = column.cells.map((cell) =>
    keepsPlain && isPlain(cell) ? cell : (parseNumeral(cell)?.[mark] ?? cell),
  );
  const example = (row: number): string => `${column.cells[row]} is ${cells[row]}.`;
  const { either } = found;
  const isBorrowed = either !== undefined && !ownMark(found) && !table.format.decimal;
  const note = units.has("%")
    ? `Column "${column.name}" is read in percent: ${example(units.get("%")!)}`
    : isBorrowed && cells[either] !== column.cells[either]
      ? `Column "${column.name}" is read with a decimal ${mark}, for want of --decimal: ${example(either)}`
      : undefined;
  return { ...column, cells, note };
}

function doubtOfMark(
  table: Table,
  found: Survey,
  mark: DecimalMark | undefined,
): UserError | undefined {
  const { column } = found;
  const cellAt = (row: number): string =>
    `${placeOf(table, row, column)}: ${quote(column.cells[row])}`;
  if (!mark) {
    const { point, comma } = parseNumeral(column.cells[found.either!]) as Numeral;
    return new UserError(
      `${cellAt(found.either!)} may have a thousands separator or a decimal mark.`,
      `Give --decimal point to read it as ${point}, or --decimal comma to read it as ${comma}.`,
    );
  }
  const other = mark === "point" ? "comma" : "point";
  const stray = found[other];
  if (stray === undefined) return undefined;
  const own = found[mark];
  return own === undefined
    ? new UserError(
        `${cellAt(stray)} is not a number with a decimal ${mark}.`,
        `Give --decimal ${other}, or correct the cell.`,
      )
    : new UserError(
        `${cellAt(stray)} needs a decimal ${other}, but ${quote(column.cells[own])} on ` +
          `${lineOf(table, own)} needs a decimal ${mark}.`,
        "Write every number in the column with the same decimal mark.",
      );
}

/** Beside 5%, a bare 0.05 might be either; beside $5, a bare 7 is dollars. */
function doubtOfUnits(table: Table, { column, units }: Survey): UserError | undefined {
  const rows = [...units].filter(([unit]) => unit !== "" || units.has("%")).map(([, row]) => row);
  if (rows.length < 2) return undefined;
  const [first, second] = rows;
  return new UserError(
    `${placeOf(table, second, column)}: ${quote(column.cells[second])} is not in the unit of ` +
      `${quote(column.cells[first])} on ${lineOf(table, first)}.`,
    "Write the same sign on every number in the column, or on none.",
  );
}

/** Rewrites, in place, the cells that `--missing` names: -99 stands for -99.00 and -99,0 too. */
export function markMissing(rows: string[][], missing: readonly (string | number)[] = []): void {
  if (missing.length === 0) return;
  const texts = new Set(missing.map((one) => String(one).trim()));
  const values = new Set([...texts].filter(isPlain).map(Number));
  const valueOf = (cell: string): number => {
    if (isPlain(cell)) return Number(cell);
    const numeral = parseNumeral(cell);
    return Number(numeral?.point ?? numeral?.comma);
  };
  for (const cells of rows) {
    cells.forEach((cell, at) => {
      if (texts.has(cell) || (values.size > 0 && values.has(valueOf(cell)))) cells[at] = "NA";
    });
  }
}
