import { UserError } from "../base/user-error.js";

export const DATE_FORMATS = ["dmy", "mdy", "ymd", "serial", "serial1904", "unix"] as const;
export type DateFormat = (typeof DATE_FORMATS)[number];
export type DecimalMark = "point" | "comma";

/** How to read a file. Each option settles something that is otherwise worked out from the file. */
export interface FileOptions {
  /** A name that `TextDecoder` knows, such as "windows-1251" or "shift_jis". */
  encoding?: string;
  /** One character; or "comma", "semicolon", "tab", "space", or "none" for a single column. */
  delimiter?: string;
  decimal?: DecimalMark;
  /** A workbook's sheet, by name or by number from 1. */
  sheet?: string | number;
  /** Lines to pass over at the top. */
  skip?: number;
  /** Whether the first line after those names the columns. */
  header?: boolean;
  /** Further spellings of a missing value, such as -99.99. */
  missing?: readonly (string | number)[];
  /** Removes the rows in which a column that the model reads is missing, before any transform. */
  dropMissing?: boolean;
  /** The column that dates the rows, or "none". */
  dateColumn?: string;
  dateFormat?: DateFormat;
  /** The earliest year that two digits can stand for. */
  firstYear?: number;
}

/** What a file showed of its own spelling. It settles a later file that is too short to show it. */
export interface Habits {
  delimiter?: string;
  decimal?: DecimalMark;
  dateFormat?: DateFormat;
  firstYear?: number;
  hasTimes?: boolean;
}

export interface FileFormat extends FileOptions {
  habits?: Habits;
}

export const NAMED_DELIMITERS: ReadonlyMap<string, string> = new Map([
  ["comma", ","],
  ["semicolon", ";"],
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
  ["none", ""],
]);

const isText = (value: unknown): value is string => typeof value === "string" && value !== "";
const isWhole = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;
const isSwitch = (value: unknown): boolean => typeof value === "boolean";

const RULES: Readonly<Record<keyof FileOptions, [(value: unknown) => boolean, string]>> = {
  encoding: [isText, "a name such as windows-1252"],
  delimiter: [
    (value) => isText(value) && (NAMED_DELIMITERS.has(value) || /^[^\w"\r\n]$/.test(value)),
    "one character, or comma, semicolon, tab, space or none",
  ],
  decimal: [(value) => value === "point" || value === "comma", "point or comma"],
  sheet: [(value) => isText(value) || isWhole(value), "a sheet's name, or its number from 1"],
  skip: [isWhole, "a whole number of lines"],
  header: [isSwitch, "true or false"],
  missing: [Array.isArray, "a list, such as [-99.99]"],
  dropMissing: [isSwitch, "true or false"],
  dateColumn: [isText, "a column's name, or none"],
  dateFormat: [
    (value) => DATE_FORMATS.includes(value as DateFormat),
    `one of ${DATE_FORMATS.join(", ")}`,
  ],
  firstYear: [(value) => isWhole(value) && /^\d{4}$/.test(String(value)), "a year such as 1926"],
};

/** The options for files that are set, out of any that a command takes. */
export function fileOptionsIn(options: FileOptions): FileOptions {
  const keys = (Object.keys(RULES) as (keyof FileOptions)[]).filter(
    (key) => options[key] !== undefined,
  );
  for (const key of keys) {
    const [isValid, wanted] = RULES[key];
    if (isValid(options[key])) continue;
    throw new UserError(`${flagOf(key)} cannot be ${String(options[key])}.`, `Give ${wanted}.`);
  }
  return Object.fromEntries(keys.map((key) => [key, options[key]]));
}

export function formatIn(options: FileFormat): FileFormat {
  return withHabits(fileOptionsIn(options), options.habits ?? {});
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** How to read a file that follows a fit: as the fit's was, unless `options` say otherwise. */
export function laterFormat(fitted: FileFormat, options: FileOptions): FileFormat {
  return { ...formatIn(fitted), ...fileOptionsIn(options) };
}

export function withHabits(format: FileFormat, found: Habits): FileFormat {
  const known = Object.entries(found).filter(([, value]) => value !== undefined);
  return { ...format, habits: { ...format.habits, ...Object.fromEntries(known) } };
}
