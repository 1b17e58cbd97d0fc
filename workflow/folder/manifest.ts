import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { ModelDescription } from "../../runtime/description.js";
import type { DataOptions } from "../data/dataset.js";
import type { FileFormat } from "../data/format.js";
import type { StoredOptions } from "../run/checkpoint.js";

export const FORMAT = "stickle-run";
export const FORMAT_VERSION = 1;

/** The names inside a run folder. */
export const ENTRIES = {
  manifest: "run.json",
  model: "model.stk",
  data: "data.json",
  checkpoints: "checkpoints",
  draws: "draws",
  regimes: "regimes",
  labels: "labels",
  paths: "paths",
  rows: "rows.csv",
  missing: "missing.csv",
  filtered: "filtered.csv",
  pending: "pending",
  states: "states.msgpack.gz",
  forecast: "forecast",
  report: "report.html",
  summary: "summary.json",
} as const;

export interface Manifest {
  format: typeof FORMAT;
  format_version: number;
  versions: { stickle: string; node: string };
  options: StoredOptions;
  /** With a binding for every series, whether it was written or found by default. */
  data_options: DataOptions & FileFormat;

  sampler_files: string[];
  description: ModelDescription;
}

/** Undefined if the folder is not a run's. */
export function readManifest(folder: string): Manifest | undefined {
  const manifest = readJson(join(folder, ENTRIES.manifest)) as Partial<Manifest> | undefined;
  const valid = manifest?.format === FORMAT && Number.isInteger(manifest.format_version);
  return valid ? (manifest as Manifest) : undefined;
}

/** Undefined if the file is absent or is not JSON. */
export function readJson(path: string): unknown {
  if (!existsSync(path) || !statSync(path).isFile()) return undefined;
  const text = readFileSync(path, "utf8");
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
