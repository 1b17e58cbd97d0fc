import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import type { ModelDescription } from "../../../runtime/description.js";
import type { Window } from "../../data/window.js";
import { filteredResults } from "../../online/filtered.js";
import { UserError } from "../../user-error.js";
import { alignedStates, type Posterior } from "../posterior.js";
import { missingCells, rowResults } from "../row-results.js";
import type { Dataset, RunOptions, Summary } from "../types.js";
import { reportedVariables } from "../variables.js";
import { writtenBindings } from "./bindings.js";
import { PARTIAL_SUFFIX, withFileErrors, writeAtomically } from "./files.js";
import { ENTRIES, FORMAT, FORMAT_VERSION, readManifest, type Manifest } from "./manifest.js";
import { writePackedStates } from "./states.js";
import { chainTable, missingTable, pathTable, regimeTable, rowTable } from "./tables.js";

export interface RunInputs {
  dataset: Dataset;
  options: RunOptions;
  folder: string;
  /** Stickle's own. */
  version: string;
  /** File name to text: the compiled sampler, to be stored in the folder. */
  samplerFiles: Record<string, string>;
  /** Whether an earlier run in the folder may be replaced. */
  overwrite?: boolean;
  /** The `--from` and `--to` that chose the dataset's rows. */
  rowWindow?: Window;
}

/** Claims the folder and stores all that the run depends on. */
export function writeInputs(inputs: RunInputs, description: ModelDescription): void {
  const { folder, dataset, samplerFiles } = inputs;
  const manifest: Manifest = {
    format: FORMAT,
    format_version: FORMAT_VERSION,
    versions: { stickle: inputs.version, node: process.versions.node },
    options: inputs.options,
    data_options: {
      bind: writtenBindings(dataset, description),
      ...inputs.rowWindow,
      ...dataset.format,
    },

    sampler_files: Object.keys(samplerFiles),
    description,
  };
  writingTo(folder, (write) => {
    makeRoom(folder, inputs.overwrite ?? false);
    write(ENTRIES.manifest, [JSON.stringify(manifest, null, 2), "\n"]);
    write(ENTRIES.model, [description.source]);
    write(ENTRIES.data, [JSON.stringify(dataset, typedArraysAsLists), "\n"]);
    for (const [name, text] of Object.entries(samplerFiles)) write(name, [text]);
  });
}

/** The summary comes last: it marks the run as finished. */
export function writeResults(folder: string, posterior: Posterior, summary: Summary): void {
  const { dataset, options } = posterior;
  writingTo(folder, (write) => {
    const variables = reportedVariables(posterior, "first");
    const saved = posterior.quantities.filter(({ quantity }) => !quantity.reported);
    for (let chain = 0; chain < options.chains; chain++) {
      const file = `chain-${chain + 1}.csv`;
      write(join(ENTRIES.draws, file), chainTable(posterior, variables, chain));
      for (const path of saved) {
        write(join(ENTRIES.paths, path.quantity.name, file), pathTable(path, chain));
      }
    }
    for (const labels of posterior.labelSets) {
      const { name, unbounded } = labels.plan.set;
      if (!unbounded) continue;
      write(join(ENTRIES.regimes, `${name}.csv`), regimeTable(labels, options.draws));
    }
    const rows = rowResults(posterior);
    if (Object.keys(rows).length > 0) write(ENTRIES.rows, rowTable(rows, dataset));
    const filtered = filteredResults(posterior);
    if (filtered) write(ENTRIES.filtered, rowTable(filtered, dataset));
    const missing = missingCells(posterior);
    if (missing.length > 0) write(ENTRIES.missing, missingTable(missing, dataset));
    const data = { ...dataset.data, summaries: posterior.sampler.summaries() };
    writePackedStates(folder, { dataset: { ...dataset, data }, chains: alignedStates(posterior) });
    write(ENTRIES.summary, [JSON.stringify(summary, null, 2), "\n"]);
  });
}

function writingTo(
  folder: string,
  action: (write: (name: string, pieces: Iterable<string>) => void) => void,
): void {
  withFileErrors(
    `Cannot write the run to ${folder}`,
    "Check the folder's permissions and the free space, or choose another with --out.",
    () => action((name, pieces) => writeAtomically(join(folder, name), pieces)),
  );
}

/** Removes only what an earlier run wrote, so that the user's own files beside it survive. */
function makeRoom(folder: string, overwrite: boolean): void {
  if (!existsSync(folder)) return;
  if (!statSync(folder).isDirectory()) {
    throw new UserError(`${folder} is a file, not a folder.`, "Choose another name with --out.");
  }
  if (readdirSync(folder).length === 0) return;
  const earlier = readManifest(folder);
  if (!earlier) {
    throw new UserError(
      `${folder} is not empty, and what it holds is not a run.`,
      "Choose a new or empty folder with --out.",
    );
  }
  if (!overwrite) {
    throw new UserError(
      `${folder} already holds a run.`,
      "Choose another folder with --out, or replace that run with --overwrite.",
    );
  }
  const stale = new Set<string>([...Object.values(ENTRIES), ...(earlier.sampler_files ?? [])]);
  // The summary goes first and the manifest stays, so a kill here leaves an unfinished run.
  rmSync(join(folder, ENTRIES.summary), { force: true });
  stale.delete(ENTRIES.manifest);
  for (const name of readdirSync(folder)) {
    if (stale.has(basename(name, PARTIAL_SUFFIX))) rmSync(join(folder, name), { recursive: true });
  }
}

/** A missing cell, NaN, becomes null. */
function typedArraysAsLists(_key: string, value: unknown): unknown {
  return value instanceof Float64Array ? Array.from(value) : value;
}
