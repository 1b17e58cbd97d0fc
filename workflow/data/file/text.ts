import { UserError } from "../../base/user-error.js";
import type { FileFormat } from "../format.js";
import type { Remark, Table } from "../table.js";
import { decodeData } from "./decode.js";
import { splitText } from "./delimited.js";
import { looksLikeJson, parseJson, withoutWrapping } from "./json.js";
import { tableFromGrid } from "./shape.js";

const ZIP = "PK\x03\x04";

/** Files that are known by their first bytes, with the way out for each. */
const NOT_TEXT: readonly [start: string, what: string, hint: string][] = [
  [ZIP, "a workbook or a zip archive", "Save it as CSV, or read a workbook with `stickle fit`."],
  [
    "\xD0\xCF\x11\xE0",
    "an .xls or a locked workbook",
    "Save it as .xlsx with no password, or as CSV.",
  ],
  ["\x1F\x8B", "compressed", "Unpack it, or pipe it through gunzip and give - as the file."],
  ["PAR1", "a Parquet file", "Save it as CSV."],
  ["%PDF", "a PDF document", "Save its table as CSV."],
];

function startsWith(bytes: Uint8Array, start: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, start.length)) === start;
}

export function isZip(bytes: Uint8Array): boolean {
  return startsWith(bytes, ZIP);
}

/** Delimited text or JSON. The content tells which, since standard input has no name. */
export function parseBytes(bytes: Uint8Array, source: string, format: FileFormat = {}): Table {
  for (const [start, what, hint] of NOT_TEXT) {
    if (startsWith(bytes, start)) throw new UserError(`${source} is ${what}, not text.`, hint);
  }
  const { text, remarks } = decodeData(bytes, source, format.encoding);
  if (/^\s*<(!doctype|html|\?xml|table)/i.test(text)) {
    throw new UserError(
      `${source} is a web page or XML, not a table.`,
      "Download the data itself, as CSV, JSON or .xlsx.",
    );
  }
  const bare = withoutWrapping(text);
  if (!looksLikeJson(bare) || format.delimiter) return parseCsv(text, source, format, remarks);
  const table = parseJson(bare, source, format);
  return { ...table, remarks: [...remarks, ...table.remarks] };
}

export function parseCsv(
  text: string,
  source: string,
  format: FileFormat = {},
  remarks: Remark[] = [],
): Table {
  return tableFromGrid(splitText(text, source, format), format, remarks);
}
