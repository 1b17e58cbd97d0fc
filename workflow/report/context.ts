import { join } from "node:path";
import type { ModelDescription } from "../../runtime/description.js";
import type { Dataset } from "../data/types.js";
import { readCurrentSummary } from "../folder/current-summary.js";
import { readStoredDataset } from "../folder/dataset.js";
import { ENTRIES, type Manifest } from "../folder/manifest.js";
import { damaged } from "../folder/messages.js";
import { readFinishedManifest } from "../folder/read.js";
import { reopenRun, type ReopenedRun } from "../folder/reopen.js";
import { readStates, type StoredStates } from "../folder/states.js";
import { modelledRows } from "../sequential/coverage.js";
import type { Summary } from "../summary/types.js";
import { readCsv, type Csv } from "./csv.js";
import { timesOf, type Times } from "./time.js";

export interface FolderContext {
  folder: string;
  /** A CSV file by its path in the folder, read at most once. Undefined if it is absent. */
  csv(...path: string[]): Csv | undefined;
}

export interface RunContext extends FolderContext {
  manifest: Manifest;
  description: ModelDescription;
  summary: Summary;
  /** The rows of the fit, without those that `update` has added. */
  dataset: Dataset;
  modelledRows: readonly number[];
  times: Times;
  /** Read at most once. They cover any rows that `update` has added. */
  states(): StoredStates;
  /** The model compiled again, at most once. */
  reopen(): Promise<ReopenedRun>;
}

export function folderContext(folder: string): FolderContext {
  const files = new Map<string, Csv | undefined>();
  return {
    folder,
    csv(...names) {
      const path = join(folder, ...names);
      if (!files.has(path)) files.set(path, readCsv(path));
      return files.get(path);
    },
  };
}

export function runContext(folder: string): RunContext {
  const manifest = readFinishedManifest(folder);
  const dataset = readStoredDataset(folder);
  if (!dataset) throw damaged(join(folder, ENTRIES.data));
  let states: StoredStates | undefined;
  let reopened: Promise<ReopenedRun> | undefined;
  const files = folderContext(folder);
  return {
    folder,
    csv(...names) {
      const table = files.csv(...names);
      if (table && names[0] === ENTRIES.rows && table.rows !== dataset.data.rows)
        throw damaged(join(folder, ENTRIES.rows));
      return table;
    },
    manifest,
    description: manifest.description,
    summary: readCurrentSummary(folder),
    dataset,
    modelledRows: modelledRows(dataset.data, manifest.description.lagRows),
    times: timesOf({ ...dataset, sequenceStarts: dataset.data.sequenceStarts }),
    states: () => (states ??= readStates(folder)),
    reopen: () => (reopened ??= reopenRun(folder)),
  };
}
