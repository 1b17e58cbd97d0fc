import type { DateFormat } from "../format.js";
import { DAY, twoDigits } from "./iso.js";

/** A date as one cell spells it. Whether the calendar has such a day is not yet known. */
export interface Spelled {
  /** Year, month and day, as far as they are given; or, if `isOpen`, three numbers as written. */
  fields: number[];
  /** Whether the cell leaves the order of its numbers open, as 01/02/1990 does. */
  isOpen?: boolean;
  hasShortYear?: boolean;
  /** A quarter has the fields of its first month. */
  isQuarter?: boolean;
  /** In normal form, such as T09:30+01:00; or empty. */
  time: string;
}

export type Order = "dmy" | "mdy" | "ymd";

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

/** Only those with one meaning: CST, IST and BST have several. */
const ZONES: Readonly<Record<string, string>> = {
  ...{ Z: "Z", UTC: "Z", GMT: "Z", CET: "+01:00", CEST: "+02:00", JST: "+09:00" },
  ...{ EST: "-05:00", EDT: "-04:00", CDT: "-05:00", MST: "-07:00", MDT: "-06:00" },
  ...{ PST: "-08:00", PDT: "-07:00" },
};

const TIME =
  /(?:T|,? +)(\d\d?):(\d\d)(:\d\d(?:[.,]\d+)?)? ?(?:([AP])M)? ?([A-Z]{1,4})? ?(?:([+-])(\d\d?):?(\d\d)?)?$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[,.]? +/i;
const LONGEST_DATE = 60;

type Reader = (parts: string[]) => Omit<Spelled, "time"> | undefined;

const numbered: Reader = (parts) => ({ fields: parts.map(Number) });

function named(year: string, month: string, day?: string): ReturnType<Reader> {
  const number = MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  if (number === 0) return undefined;
  return { fields: day ? [+year, number, +day] : [+year, number], hasShortYear: year.length === 2 };
}

function quarter(year: string, number: string): ReturnType<Reader> {
  return { fields: [+year, 3 * +number - 2], isQuarter: true, hasShortYear: year.length === 2 };
}

const FORMS: readonly (readonly [RegExp, Reader])[] = [
  [/^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/, ([year, , month, day]) => numbered([year, month, day])],
  [
    /^(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4}|\d\d)$/,
    ([a, , b, c]) => ({ fields: [+a, +b, +c], isOpen: true, hasShortYear: c.length === 2 }),
  ],
  [/^(\d{4})(?:[-/]|[ :-]?M)(\d\d?)$/i, numbered],
  [/^(\d\d?)[-/](\d{4})$/, ([month, year]) => numbered([year, month])],
  [/^(\d{4})[ :./-]?Q0?(\d)$/i, ([year, number]) => quarter(year, number)],
  [/^Q(\d)[ :/-](\d{4}|\d\d)$/i, ([number, year]) => quarter(year, number)],
  [/^([a-z]{3,9})[ .,/-]+(\d{4}|\d\d)$/i, ([month, year]) => named(year, month)],
  [/^(\d{4})[ /-]([a-z]{3,9})(?:[ /-](\d\d?))?$/i, ([year, month, day]) => named(year, month, day)],
  [
    /^(\d\d?)(?:st|nd|rd|th)?[ ./-]{0,2}([a-z]{3,9})[ .,/-]{0,2}(\d{4}|\d\d)$/i,
    ([day, month, year]) => named(year, month, day),
  ],
  [
    /^([a-z]{3,9})[ ./-]+(\d\d?)(?:st|nd|rd|th)?[ ,/-]+(\d{4}|\d\d)$/i,
    ([month, day, year]) => named(year, month, day),
  ],
  [/^(\d{4})年(\d\d?)月(?:(\d\d?)日)?$/, (parts) => numbered(parts.filter(Boolean))],
];

/** A date that cannot be taken for a number. */
export function spellDate(text: string): Spelled | undefined {
  if (text.length > LONGEST_DATE) return undefined;
  const clock = text.includes(":") ? TIME.exec(text) : null;
  const time = clock ? normalTime(clock) : "";
  const written = clock ? text.slice(0, clock.index) : text;
  const day = written[0] > "9" ? written.replace(WEEKDAY, "") : written;
  for (const [form, read] of FORMS) {
    const match = form.exec(day);
    const date = match && read(match.slice(1));
    if (!date) continue;
    const { fields, isOpen = false, hasShortYear = false, isQuarter = false } = date;
    if (time === undefined || (time && fields.length < 3)) return undefined;
    return { fields, isOpen, hasShortYear, isQuarter, time };
  }
  return undefined;
}

function normalTime(clock: RegExpExecArray): string | undefined {
  const [, hours, minutes, seconds = "", half, name, sign, zoneHours, zoneMinutes = "00"] = clock;
  if (half && +hours > 12) return undefined;
  const hour = half ? (+hours % 12) + (half.toUpperCase() === "P" ? 12 : 0) : +hours;
  const zone = sign
    ? `${sign}${twoDigits(+zoneHours)}:${zoneMinutes}`
    : name
      ? ZONES[name.toUpperCase()]
      : "";
  if (zone === undefined) return undefined;
  return `T${twoDigits(hour)}:${minutes}${seconds.replace(",", ".")}${zone}`;
}

/** Even one that cannot be read, so that it is refused and not passed over. */
export function looksLikeDate(text: string): boolean {
  return /^\d{1,4}([-/])\d\d?\1\d{1,4}(\b|T)/.test(text) || spellDate(text) !== undefined;
}

/** Days from a spreadsheet's day zero to 1970-01-01. */
const EPOCHS = { serial: 25_569, serial1904: 24_107 };
/** As seconds this is the year 5138, and as milliseconds 1973. */
const MOST_UNIX_SECONDS = 1e11;

/** A date that is a number: a year, 199001, 19900131, or what `format` says. */
export function spellNumber(text: string, format: DateFormat | undefined): Spelled | undefined {
  if (!/^-?\d+(\.\d+)?$/.test(text)) return undefined;
  const value = Number(text);
  if (format === "serial" || format === "serial1904")
    return fromInstant(Math.round(((value - EPOCHS[format]) * DAY) / 1000) * 1000, "");
  if (format === "unix")
    return fromInstant(Math.abs(value) < MOST_UNIX_SECONDS ? 1000 * value : value, "Z");
  const digits = text.replace(/\.0+$/, "");
  if (/^-?\d{1,4}$/.test(digits)) return { fields: [value], time: "" };
  if (!/^\d{5,8}$/.test(digits)) return undefined;
  // A number loses the zero that a day or a month starts with.
  const all = format && digits.length % 2 === 1 ? `0${digits}` : digits;
  const cut = (...ends: number[]): number[] =>
    ends.map((end, at) => Number(all.slice(ends[at - 1] ?? 0, end)));
  if (all.length === 6 && !format) return { fields: cut(4, 6), time: "" };
  if (all.length === 6) return { fields: cut(2, 4, 6), isOpen: true, hasShortYear: true, time: "" };
  if (all.length !== 8) return undefined;
  return format === "dmy" || format === "mdy"
    ? { fields: cut(2, 4, 8), isOpen: true, time: "" }
    : { fields: cut(4, 6, 8), time: "" };
}

function fromInstant(instant: number, zone: string): Spelled | undefined {
  const match = /^(\d{4})-(\d\d)-(\d\d)(T.*?)(?:\.000)?Z$/.exec(new Date(instant).toJSON() ?? "");
  return match ? { fields: match.slice(1, 4).map(Number), time: match[4] + zone } : undefined;
}

/** Year, month and day. A two-digit year is put in the hundred years from `firstYear`. */
export function fieldsOf(date: Spelled, order: Order, firstYear: number): number[] {
  if (!date.isOpen && !date.hasShortYear) return date.fields;
  const [a, b, c] = date.fields;
  const fields =
    !date.isOpen || order === "ymd" ? [...date.fields] : order === "dmy" ? [c, b, a] : [c, a, b];
  if (date.hasShortYear) fields[0] = firstYear + ((((fields[0] - firstYear) % 100) + 100) % 100);
  return fields;
}

export function isOrder(format: DateFormat | undefined): format is Order {
  return format === "dmy" || format === "mdy" || format === "ymd";
}
