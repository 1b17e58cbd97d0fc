import { existsSync } from "node:fs";
import { join } from "node:path";
import { reading } from "../base/files.js";
import type { Dataset } from "../data/types.js";
import { ENTRIES, readJson } from "./manifest.js";
import { damaged } from "./messages.js";

const NUMBERS_A_PIECE = 4096;

/** JSON that reads back bit for bit, a piece at a time. A missing cell, NaN, becomes null. */
export function* exactJson(value: unknown): Iterable<string> {
  if (value instanceof Float64Array) {
    yield "[";
    for (let at = 0; at < value.length; at += NUMBERS_A_PIECE) {
      const texts = Array.from(value.subarray(at, at + NUMBERS_A_PIECE), (number) =>
        Object.is(number, -0) ? "-0.0" : number === -Infinity ? "-1e999" : JSON.stringify(number),
      );
      yield (at > 0 ? "," : "") + texts.join();
    }
    yield "]";
  } else if (typeof value === "object" && value !== null && !Array.isArray(value)) {
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    yield "{";
    for (const [at, [key, item]] of entries.entries()) {
      yield `${at > 0 ? "," : ""}${JSON.stringify(key)}:`;
      yield* exactJson(item);
    }
    yield "}";
  } else yield JSON.stringify(value);
}

/** The data of the fit. Undefined if the run was stopped before it had stored them. */
export function readStoredDataset(folder: string): Dataset | undefined {
  const path = join(folder, ENTRIES.data);
  if (!existsSync(path)) return undefined;
  const dataset = reading(path, () => readJson(path)) as Dataset | undefined;
  if (!dataset?.data?.series || dataset.rowNames?.length !== dataset.data.rows) throw damaged(path);
  for (const series of Object.values(dataset.data.series)) {
    if (!Array.isArray(series.values)) throw damaged(path);
    series.values = Float64Array.from(series.values, (value) => value ?? NaN);
  }
  return dataset;
}
