import { isMissing } from "../cells.js";
import type { DateFormat } from "../format.js";
import { positionalName, requireColumn, type Column, type Table } from "../table.js";
import { commonest, stepsOf } from "../tally.js";
import { momentOf } from "./iso.js";
import { namesDate, namesTime } from "./names.js";
import { isOrder, looksLikeDate, spellDate, spellNumber } from "./spelling.js";

/** Where a table's dates are. */
interface DateSource {
  /** The dates as written, put together if they are spread over several columns. */
  column: Column;
  /** The table's columns that they come from. */
  parts: Column[];
}

const CELLS_SAMPLED = 20;
const [FIRST_YEAR, LAST_YEAR] = [1000, 2199];

/** `columns` are those that do not name sequences. */
export function findDates(table: Table, columns: Column[]): DateSource | undefined {
  const { dateColumn, dateFormat } = table.format;
  if (dateColumn?.toLowerCase() === "none") return undefined;
  const named = (name: string): Column | undefined =>
    columns.find((column) => column.name.toLowerCase() === name);
  // A lone column of numbers is the data, whatever it looks like.
  const others = columns.length > 1 ? columns : columns.filter(({ name }) => namesDate(name));
  const unnamed = columns.length > 1 && isUnnamed(columns[0]) ? columns[0] : undefined;
  const column =
    dateColumn !== undefined
      ? requireColumn(table, dateColumn)
      : (named("date") ??
        columns.find((one) => namesTime(one.name) && holdsDates(one)) ??
        columns.find(holdsDates) ??
        others.find((one) => namesTime(one.name) && holdsNumberedDates(one, dateFormat)) ??
        named("year") ??
        (unnamed && runsThroughDates(unnamed, dateFormat) ? unnamed : undefined) ??
        (columns.length > 1 && runsThroughMonths(columns[0]) ? columns[0] : undefined));
  return column && joined(column, named);
}

function isUnnamed({ name }: Column): boolean {
  return name === "" || name === positionalName(0);
}

function sampleOf({ cells }: Column): string[] {
  return cells.slice(0, CELLS_SAMPLED);
}

/** Judged by several cells, so that a faulty one cannot hide it. */
function holdsDates(column: Column): boolean {
  const sample = sampleOf(column);
  return 2 * sample.filter(looksLikeDate).length >= sample.length;
}

/** Year, month and day as far as given, if the cell is 1990, 199001 or 19900131. */
function calendarFields(cell: string): number[] | undefined {
  const fields = spellNumber(cell, undefined)?.fields;
  const isOfOurEra = fields && fields[0] >= FIRST_YEAR && fields[0] <= LAST_YEAR;
  return isOfOurEra && momentOf(fields) ? fields : undefined;
}

function holdsNumberedDates(column: Column, format: DateFormat | undefined): boolean {
  const sample = sampleOf(column);
  if (format && !isOrder(format)) return sample.every((cell) => spellNumber(cell, format));
  if (namesDate(column.name) && (countedFormat(column) || sample.every(calendarFields)))
    return true;
  return sample.every((cell) => (calendarFields(cell)?.length ?? 0) > 1);
}

/** With no name to go by, every cell must be a date and most must follow the one before. */
function runsThroughDates({ cells }: Column, format: DateFormat | undefined): boolean {
  if (format && !isOrder(format)) return true;
  if (!cells.every(calendarFields)) return false;
  const steps = stepsOf(cells.map(Number));
  // Any four digits make a year, so years must also be evenly spaced.
  const areYears = calendarFields(cells[0])?.length === 1;
  if (areYears && steps.length > 0 && commonest(steps).share <= 0.5) return false;
  const rising = steps.filter((step) => step > 0).length;
  const falling = steps.filter((step) => step < 0).length;
  return Math.max(rising, falling) >= 0.8 * steps.length;
}

/** Under any other name, only a step such as 199012 to 199101 tells months from a count. */
function runsThroughMonths({ cells }: Column): boolean {
  if (!cells.every((cell) => calendarFields(cell)?.length === 2)) return false;
  const years = cells.map((cell) => cell.slice(0, 4));
  const steps = stepsOf(cells.map((cell, row) => 12 * +years[row] + +cell.slice(4, 6)));
  return years[0] !== years.at(-1) && steps.length > 1 && steps.every((step) => step === steps[0]);
}

/** What a column that is known to hold dates counts, if its numbers are too long to be years. */
export function countedFormat(column: Column): DateFormat | undefined {
  const sample = sampleOf(column).filter((cell) => !isMissing(cell));
  if (sample.length === 0) return undefined;
  if (sample.every((cell) => /^[1-6]\d{4}(\.\d+)?$/.test(cell))) return "serial";
  // Ten digits that start with 19 or 20 are more likely 1990013109 than a time after 2030.
  const isUnix = (cell: string): boolean => /^(1[0-8]|[1-9])\d{8}(\d{3})?(\.\d+)?$/.test(cell);
  return sample.every(isUnix) ? "unix" : undefined;
}

/** Joins a year to its quarter or its month and day, and a day to its time. */
function joined(column: Column, named: (name: string) => Column | undefined): DateSource {
  const holding = (name: string, pattern: RegExp): Column | undefined => {
    const other = named(name);
    return other !== column && other?.cells.every((cell) => pattern.test(cell)) ? other : undefined;
  };
  const join = (parts: Column[], spell: (cells: string[]) => string): DateSource => {
    const cells = column.cells.map((_, row) => spell(parts.map((part) => part.cells[row])));
    return { column: { name: parts.map(({ name }) => name).join(", "), cells }, parts };
  };
  if (column.name.toLowerCase() === "year") {
    const month = holding("month", /^(\d\d?|[a-z]{3,9})$/i);
    const day = holding("day", /^\d\d?$/);
    const quarter = holding("quarter", /^Q?[1-4]$/i);
    if (month)
      return join(day ? [column, month, day] : [column, month], (cells) => cells.join("-"));
    if (quarter) return join([column, quarter], ([year, part]) => `${year}Q${part.slice(-1)}`);
  }
  const time = holding("time", /^\d\d?:\d\d/);
  const day = spellDate(column.cells[0]);
  if (!time || day?.fields.length !== 3 || !/^(T00:00:00)?$/.test(day.time))
    return { column, parts: [column] };
  return join([column, time], ([date, clock]) => `${date.replace("T00:00:00", "")} ${clock}`);
}
