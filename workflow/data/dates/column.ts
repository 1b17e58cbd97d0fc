import { UserError } from "../../base/user-error.js";
import { isMissing, quote } from "../cells.js";
import type { DateFormat, Habits } from "../format.js";
import { lineOf, placeOf, type Column, type Remark, type Table } from "../table.js";
import { countedFormat } from "./find.js";
import { parseDate, spellFields, type Moment } from "./iso.js";
import { settleOrder } from "./order.js";
import { fieldsOf, isOrder, spellDate, spellNumber, type Spelled } from "./spelling.js";

export interface Dates {
  /** In normal form. */
  names: string[];
  moments: Moment[];
}

interface Respelled {
  names: string[];
  habits: Habits;
  remarks: Remark[];
}

const NORMAL = /^\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?$/;
const MIDNIGHT = /^.{10}(T00:00(:00(\.0+)?)?(Z|[+-].*)?)?$/;
const DAY_LENGTH = "1990-01-31".length;
const NO_DATES =
  "If the column does not date the rows, give --date-column NAME or --date-column none.";

/** Puts a column of dates in normal form, and says what it had to work out. */
export function readDates(table: Table, column: Column): Dates & Omit<Respelled, "names"> {
  const { habits, remarks, ...respelled } = column.cells.every((cell) => NORMAL.test(cell))
    ? { names: column.cells.map((cell) => cell.replace(" ", "T")), habits: {}, remarks: [] }
    : respell(table, column);
  // A day is the same day in any zone, so times that are all midnight say nothing more.
  const hasTimes =
    (table.format.habits?.hasTimes ?? false) ||
    respelled.names.some((name) => name.length > DAY_LENGTH && !MIDNIGHT.test(name));
  const names = respelled.names.map((name) =>
    !hasTimes ? name.slice(0, DAY_LENGTH) : name.length === DAY_LENGTH ? `${name}T00:00` : name,
  );
  const moments = names.map((name, row) => parseDate(name) ?? refuseImpossible(table, column, row));
  requireAlike(table, column, { names, moments });
  return { names, moments, habits: { ...habits, hasTimes }, remarks };
}

function respell(table: Table, column: Column): Respelled {
  const { dateFormat, firstYear, habits: earlier } = table.format;
  const counted = dateFormat ? undefined : countedFormat(column);
  const format = dateFormat ?? counted;
  const dates = column.cells.map(
    (cell, row) => spellDate(cell) ?? spellNumber(cell, format) ?? refuseCell(table, column, row),
  );
  const settled = settleOrder(table, column, dates);
  const names = dates.map(
    (date) => spellFields(fieldsOf(date, settled.order, settled.firstYear)) + date.time,
  );
  const first = `${placeOf(table, 0, column)}: ${quote(column.cells[0])} was read as ${names[0].replace(/T00:00:00Z?$/, "")}`;
  const remarks: Remark[] = [];
  const hasShortYears = dates.some(({ hasShortYear }) => hasShortYear);
  if (hasShortYears && (firstYear ?? earlier?.firstYear) === undefined) {
    const text = `${first}. If the century is wrong, give the earliest year with --first-year.`;
    remarks.push({ kind: "warning", text });
  }
  if (counted) remarks.push({ kind: "note", text: `${first}, ${COUNTS[counted]}` });
  const habits: Habits = {
    dateFormat: settled.matters ? settled.order : isOrder(format) ? undefined : format,
    firstYear: hasShortYears ? settled.firstYear : undefined,
  };
  return { names, habits, remarks };
}

const COUNTS: Partial<Record<DateFormat, string>> = {
  serial: "a spreadsheet's count of days. If it counts from 1904, give --date-format serial1904.",
  unix: "a Unix time.",
};

function refuseCell(table: Table, column: Column, row: number): Spelled {
  const cell = column.cells[row];
  throw new UserError(
    `${placeOf(table, row, column)}: ` +
      (isMissing(cell) ? "the date is missing." : `${quote(cell)} is not a date.`),
    "Write it like 1990-01-31, 1990-01-31T09:30+01:00, 1990Q1 or 1990, and remove rows that are not data. " +
      `For dates that are numbers, give --date-format. ${NO_DATES}`,
  );
}

function refuseImpossible(table: Table, column: Column, row: number): Moment {
  const { dateFormat } = table.format;
  throw new UserError(
    `${placeOf(table, row, column)}: ${quote(column.cells[row])} is not a date of the calendar` +
      (dateFormat ? ` with --date-format ${dateFormat}.` : "."),
    `Correct it, or give the order of its numbers with --date-format dmy, mdy or ymd. ${NO_DATES}`,
  );
}

/** A year among months is a total or another table; a time with no zone among zoned ones has no order. */
function requireAlike(table: Table, column: Column, { names, moments }: Dates): void {
  const kindOf = (row: number): string => {
    const { length } = moments[row].fields;
    if (length <= 3) return ["a year", "a month", "a day"][length - 1];
    const name = names[row];
    const isZoned = name.endsWith("Z") || name.includes("+") || name.lastIndexOf("-") > DAY_LENGTH;
    return isZoned ? "a time with a zone" : "a time with no zone";
  };
  const usual = kindOf(0);
  const row = names.findIndex((_, at) => kindOf(at) !== usual);
  if (row < 0) return;
  throw new UserError(
    `${placeOf(table, row, column)}: ${quote(column.cells[row])} is ${kindOf(row)}, but ` +
      `${quote(column.cells[0])} on ${lineOf(table, 0)} is ${usual}.`,
    "Write every date alike, and remove rows that belong to another table.",
  );
}
