import { isNumber } from "../workflow/data/cells.js";
import type { DataOptions } from "../workflow/data/dataset.js";
import {
  DATE_FORMATS,
  type DateFormat,
  type DecimalMark,
  type FileOptions,
} from "../workflow/data/format.js";
import type { ModelOptions } from "../workflow/inputs/load.js";
import { checkedMethod, type Method } from "../workflow/run/sampling-options.js";
import { UserError } from "../workflow/base/user-error.js";
import type { Arguments } from "./arguments.js";
import type { Option } from "./command.js";

export const SET: Option = {
  name: "set",
  value: "NAME=VALUE",
  repeats: true,
  help: "Override a const, as in K=3 or K=inf",
};

const METHOD: Option = {
  name: "method",
  value: "mcmc|smc|map",
  help: "Chains (mcmc), sequential passes (smc), or a point estimate (map)",
};

/** The options that decide which sampler a model gets. */
export const PLAN_OPTIONS: readonly Option[] = [
  SET,
  {
    name: "without",
    value: "RULE,...",
    repeats: true,
    help: 'Use generic kernels in place of these rules, or of "all"',
  },
  METHOD,
];

/** How to read a file, for when it does not show that itself. */
export const FILE_OPTIONS: readonly Option[] = [
  { name: "drop-missing", help: "Remove rows with a missing value, before any transform" },
  {
    name: "missing",
    value: "TEXT",
    repeats: true,
    help: "Another spelling of a missing value, as in -99.99",
  },
  { name: "date-column", value: "NAME", help: "The column that dates the rows, or none" },
  { name: "date-format", value: "FORM", help: `How dates are written: ${DATE_FORMATS.join(", ")}` },
  { name: "first-year", value: "YEAR", help: "The earliest year that two digits stand for" },
  { name: "decimal", value: "point|comma", help: "The decimal mark" },
  { name: "delimiter", value: "CHAR", help: "Between cells: a character, tab, space or none" },
  { name: "encoding", value: "NAME", help: "The file's encoding, as in windows-1251" },
  { name: "sheet", value: "NAME", help: "A workbook's sheet, by name or number" },
  { name: "skip", value: "N", help: "Lines to pass over at the top of the file" },
  { name: "header", help: "The first line names the columns" },
  { name: "no-header", help: "The first line is data; the columns are V1, V2, ..." },
];

export const DATA_OPTIONS: readonly Option[] = [
  {
    name: "bind",
    value: "NAME=FORMULA",
    repeats: true,
    help: "The columns for a data name: y=rate, 'y=diff(log(p))', 'y=[a, b]'",
  },
  { name: "from", value: "DATE", help: "The first row: a date, or a row number without dates" },
  { name: "to", value: "DATE", help: "The last row, included" },
  ...FILE_OPTIONS,
];

export function modelOptions(args: Arguments): ModelOptions {
  return { set: args.assignments("set", parseConstant), without: args.list("without") };
}

export function methodOption(args: Arguments): Method {
  return checkedMethod(args.text("method"));
}

export function dataOptions(args: Arguments): DataOptions {
  return {
    bind: args.assignments("bind", String),
    from: args.text("from"),
    to: args.text("to"),
    ...fileOptions(args),
  };
}

/** The values are checked when a file is read. */
export function fileOptions(args: Arguments): FileOptions {
  if (args.has("header") && args.has("no-header"))
    throw new UserError("--header and --no-header contradict each other.", "Keep one.");
  return {
    dropMissing: args.has("drop-missing") || undefined,
    missing: args.has("missing") ? args.all("missing") : undefined,
    dateColumn: args.text("date-column"),
    dateFormat: args.text("date-format") as DateFormat | undefined,
    firstYear: args.wholeNumber("first-year"),
    decimal: args.text("decimal") as DecimalMark | undefined,
    delimiter: args.text("delimiter"),
    encoding: args.text("encoding"),
    sheet: args.text("sheet"),
    skip: args.wholeNumber("skip"),
    header: args.has("no-header") ? false : args.has("header") || undefined,
  };
}

function parseConstant(text: string, option: string): number {
  if (text === "inf") return Infinity;
  if (isNumber(text)) return Number(text);
  throw new UserError(
    `${option} cannot be ${text}.`,
    "Give one number, or inf. Repeat --set for another constant.",
  );
}
