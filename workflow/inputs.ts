import { basename, extname } from "node:path";
import type { CompileOptions } from "../compiler/api.js";
import { locate } from "./bundled.js";
import { tableFromArrays, type Columns } from "./data/arrays.js";
import type { Table } from "./data/table.js";
import { readTable, readText } from "./files.js";

/** The path of a model file, the name of a bundled model, or a model's text. */
export type ModelInput = string | { text: string; name?: string };

/** The path of a CSV file, the name of a bundled data set, or arrays by name. */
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
  const text = readText(locate("model", model));
  return { name: basename(model, extname(model)), file: model, text };
}

export function loadTable(data: DataInput | undefined): Table | undefined {
  if (data === undefined) return undefined;
  return typeof data === "string" ? readTable(locate("data set", data)) : tableFromArrays(data);
}
