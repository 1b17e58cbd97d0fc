import { UserError } from "../../base/user-error.js";
import { quote } from "../cells.js";
import { lineOf, placeOf, type Column, type Table } from "../table.js";
import { stepsOf } from "../tally.js";
import { momentOf, spellFields, type Moment } from "./iso.js";
import { fullnessOf } from "./spacing.js";
import { fieldsOf, isOrder, type Order, type Spelled } from "./spelling.js";

/** How the open spellings of a column are to be read. */
interface Settled {
  order: Order;
  firstYear: number;
  /** Whether any other order would have given other dates. */
  matters: boolean;
}

interface Reading {
  order: Order;
  firstYear: number;
  /** As far as the first cell that is no date in this order. */
  moments: Moment[];
}

/** Unless told otherwise, a series with two-digit years is taken to end before this year. */
const END_OF_SHORT_YEARS = 2050;
/** One reading wins if it fills this much of its calendar, and so many times what any other does. */
const LEAST_FULLNESS = 0.5;
const FULLNESS_LEAD = 4;

/** Settles day against month by the whole column, or refuses. */
export function settleOrder(table: Table, column: Column, dates: Spelled[]): Settled {
  const { dateFormat, habits } = table.format;
  const open = dates.find(({ isOpen }) => isOpen);
  if (!open || isOrder(dateFormat)) {
    const order = isOrder(dateFormat) ? dateFormat : "ymd";
    return { order, firstYear: firstYearOf(table, dates, order), matters: !!open };
  }
  const orders: Order[] = open.hasShortYear ? ["dmy", "mdy", "ymd"] : ["dmy", "mdy"];
  const readings = orders.map((order) => read(dates, order, firstYearOf(table, dates, order)));
  const whole = readings.filter(({ moments }) => moments.length === dates.length);
  if (whole.length === 0) throw noOrder(table, column, dates, readings);
  // Years are seldom written first with two digits, so that reading must at least be in order.
  const valid = whole.filter((one) => one.order !== "ymd" || whole.length === 1 || isOrdered(one));
  const differs = dates.findIndex((_, row) =>
    valid.some(({ moments }) => moments[row].instant !== valid[0].moments[row].instant),
  );
  if (differs < 0) return { ...valid[0], matters: valid.length === 1 };
  const chosen = valid.find(({ order }) => order === habits?.dateFormat) ?? fullest(valid);
  if (chosen) return { ...chosen, matters: true };
  const choices = valid.map(
    ({ order, moments }) => `--date-format ${order} for ${spellFields(moments[differs].fields)}`,
  );
  throw new UserError(
    `${placeOf(table, differs, column)}: ${quote(column.cells[differs])} can be read in more than one way, and no other row settles which number is the day.`,
    `Give ${choices.join(", or ")}.`,
  );
}

function read(dates: Spelled[], order: Order, firstYear: number): Reading {
  const moments: Moment[] = [];
  for (const date of dates) {
    const moment = momentOf(fieldsOf(date, order, firstYear));
    if (!moment) break;
    moments.push(moment);
  }
  return { order, firstYear, moments };
}

function isOrdered({ moments }: Reading): boolean {
  const steps = stepsOf(moments.map(({ instant }) => instant));
  return steps.every((step) => step >= 0) || steps.every((step) => step <= 0);
}

/** 1/1/1959, 2/1/1959, ... over several years are every month, not twelve days of each January. */
function fullest(readings: Reading[]): Reading | undefined {
  const [best, next] = readings
    .map((reading) => ({ reading, fullness: fullnessOf(reading.moments) }))
    .sort((a, b) => b.fullness - a.fullness);
  const wins = best.fullness >= Math.max(LEAST_FULLNESS, FULLNESS_LEAD * next.fullness);
  return wins ? best.reading : undefined;
}

/** The years run on without a jump, so the series starts after the widest gap among 00 to 99. */
function firstYearOf({ format }: Table, dates: Spelled[], order: Order): number {
  const given = format.firstYear ?? format.habits?.firstYear;
  if (given !== undefined) return given;
  const seen = new Set<number>();
  for (const date of dates) if (date.hasShortYear) seen.add(fieldsOf(date, order, 0)[0]);
  const years = [...seen].sort((a, b) => a - b);
  if (years.length === 0) return END_OF_SHORT_YEARS - 100;
  const gaps = stepsOf([years[years.length - 1] - 100, ...years]);
  const start = gaps.indexOf(Math.max(...gaps));
  const end = years.at(start - 1)!;
  const lastYear = end + (2000 + end < END_OF_SHORT_YEARS ? 2000 : 1900);
  return lastYear - (100 - gaps[start]);
}

function noOrder(table: Table, column: Column, dates: Spelled[], readings: Reading[]): UserError {
  const [early, late] = readings.slice(0, 2).sort((a, b) => a.moments.length - b.moments.length);
  const row = late.moments.length;
  const place = `${placeOf(table, row, column)}: ${quote(column.cells[row])}`;
  if (!momentOf(fieldsOf(dates[row], early.order, early.firstYear)))
    return new UserError(`${place} is not a day of the calendar.`, "Correct the date.");
  const other = early.moments.length;
  const firstOf = ({ order }: Reading): string => (order === "dmy" ? "day" : "month");
  return new UserError(
    `${place} has the ${firstOf(early)} first, but ${quote(column.cells[other])} on ${lineOf(table, other)} has the ${firstOf(late)} first.`,
    "Write every date in the same order. A spreadsheet may have swapped those that it could.",
  );
}
