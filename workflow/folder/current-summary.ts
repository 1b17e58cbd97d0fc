import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Dataset } from "../data/types.js";
import { instantsOf } from "../data/window.js";
import type { Summary } from "../summary/types.js";
import { ENTRIES } from "./manifest.js";
import { readSummary } from "./read.js";
import { readStates } from "./states.js";
import { finishPending } from "./commit.js";

/** The latest row of any sequence. */
export function lastRowOf(dataset: Dataset): string {
  const instants = instantsOf(dataset);
  return dataset.rowNames[instants.lastIndexOf(instants.reduce((a, b) => Math.max(a, b)))];
}

/** The fit's summary, with how far the run has been updated. The states alone know that. */
export function readCurrentSummary(folder: string): Summary {
  const summary = readSummary(folder);
  const has = (entry: string): boolean => existsSync(join(folder, entry));
  if (!has(ENTRIES.states) || !(has(ENTRIES.filtered) || has(ENTRIES.pending))) return summary;
  const { dataset } = readStates(folder);
  const { rows } = dataset.data;
  if (rows === summary.rows) return summary;
  finishPending(folder, dataset);
  return { ...summary, updated: { rows, last_row: lastRowOf(dataset) } };
}
