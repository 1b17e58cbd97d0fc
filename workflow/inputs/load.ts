import { basename, extname } from "node:path";
import type { CompileOptions } from "../../compiler/api.js";
import { UserError } from "../base/user-error.js";
import { locate } from "./bundled.js";
import { tableFromArrays, type Columns } from "../data/arrays.js";
import { isZip, parseBytes } from "../data/file/text.js";
import { formatIn, type FileFormat } from "../data/format.js";
import type { Table } from "../data/table.js";
import { readTable, readText, STANDARD_INPUT } from "./files.js";

/** The path of a model file, the name of a bundled model, or a model's text. */
export type ModelInput = string | { text: string; name?: string };

/** The path of a file, "-" for standard input, the name of a bundled data set, or arrays by name. */
export type DataInput = string | Columns;

export type ModelOptions = Pick<CompileOptions, "set" | "without">;

export interface ModelSource {
  name: string;
  /** What messages call the model: its path, as the user gave it. */
  file: string;
  text: string;
}

export function loadModel(model: ModelInput): ModelSource {
  if (typeof model !== "string") {
    const { text, name = "model" } = model;
    return { name, file: name, text };
  }
  if (/\.(csv|tsv|xlsx?|json)$/i.test(model)) throw misplaced(model, "data", "a model");
  const text = readText(locate("model", model));
  return { name: basename(model, extname(model)), file: model, text };
}

export async function loadTable(
  data: DataInput | undefined,
  options: FileFormat = {},
): Promise<Table | undefined> {
  if (data === undefined) return undefined;
  if (typeof data !== "string") return tableFromArrays(data, formatIn(options));
  if (extname(data) === ".stk") throw misplaced(data, "a model", "data");
  return readTable(data === STANDARD_INPUT ? data : locate("data set", data), options, parseAny);
}

function misplaced(path: string, is: string, expected: string): UserError {
  return new UserError(
    `${path} is ${is}, but stands in the place of ${expected}.`,
    "The model comes first and the data last, as in `stickle fit model.stk data.csv`.",
  );
}

/** The workbook library is loaded only for a workbook, and never by a one-file sampler. */
async function parseAny(bytes: Uint8Array, source: string, format: FileFormat): Promise<Table> {
  if (!isZip(bytes)) return parseBytes(bytes, source, format);
  const { parseWorkbook } = await import("../data/file/workbook.js");
  return parseWorkbook(bytes, source, format);
}
