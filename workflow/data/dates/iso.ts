export interface Moment {
  /** Year, month, day, hour, minute and second, as far as they were written. */
  fields: number[];
  /** Milliseconds since 1970, for ordering. */
  instant: number;
}

export const DAY = 86_400_000;
/** The calendar repeats after 400 years. Adding them stops `Date.UTC` taking 90 for 1990. */
const DAYS_IN_400_YEARS = 146_097;

const YEAR = /^-?\d{1,4}$/;
const ISO =
  /^(\d{4})-(\d\d)(?:-(\d\d)(?:[T ](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?)?)?$/;

/** A year, or an ISO month, day or time: the normal form, in which rows are named. */
export function parseDate(text: string): Moment | undefined {
  const match = ISO.exec(text);
  if (!match) return YEAR.test(text) ? momentOf([Number(text)]) : undefined;
  const [, year, month, day, hour, minute, second, sign, zoneHours, zoneMinutes = 0] = match;
  if (!day) return momentOf([+year, +month]);
  if (!hour) return momentOf([+year, +month, +day]);
  const offset = sign ? (sign === "-" ? -1 : 1) * (60 * +zoneHours + +zoneMinutes) : 0;
  return second
    ? momentOf([+year, +month, +day, +hour, +minute, +second], offset)
    : momentOf([+year, +month, +day, +hour, +minute], offset);
}

/** Undefined if the calendar or the clock has no such moment. */
export function momentOf(fields: number[], zoneMinutes: number = 0): Moment | undefined {
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = fields;
  if (month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 || second >= 61) return;
  const midnight = midnightOf(year, month, day);
  if (day > 28 && midnight >= midnightOf(year, month + 1, 1)) return undefined;
  return { fields, instant: midnight + 1000 * (60 * (60 * hour + minute - zoneMinutes) + second) };
}

export function midnightOf(year: number, month: number, day: number): number {
  if (year < 0 || year > 99) return Date.UTC(year, month - 1, day);
  return Date.UTC(year + 400, month - 1, day) - DAYS_IN_400_YEARS * DAY;
}

/** Compares as far as both are written, so that 1990-03-15 is neither before nor after 1990. */
export function compareAsWritten(a: Moment, b: Moment): number {
  const shared = Math.min(a.fields.length, b.fields.length);
  for (let field = 0; field < shared; field++) {
    if (a.fields[field] !== b.fields[field]) return a.fields[field] - b.fields[field];
  }
  return 0;
}

/** The normal form of a year, a month or a day. */
export function spellFields([year, month, day]: readonly number[]): string {
  if (month === undefined) return String(year);
  const start = `${String(year).padStart(4, "0")}-${twoDigits(month)}`;
  return day === undefined ? start : `${start}-${twoDigits(day)}`;
}

export function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : String(value);
}
