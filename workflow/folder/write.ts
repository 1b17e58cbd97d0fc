import { readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import type { ModelDescription } from "../../runtime/description.js";
import type { Window } from "../data/window.js";
import { discardJobs } from "../executors/slurm/cancel.js";
import { filteredResults } from "../run/filters/filtered.js";
import { UserError } from "../base/user-error.js";
import { storedOptions } from "../run/checkpoint.js";
import { labelResults } from "../run/label-results.js";
import { alignedStates, type Posterior } from "../run/posterior.js";
import { missingCells, rowResults, type RowResults } from "../run/row-results.js";
import type { RunOptions } from "../run/types.js";
import { reportedVariables } from "../run/variables.js";
import { writtenBindings } from "./bindings.js";
import { exactJson } from "./dataset.js";
import { PARTIAL_SUFFIX, writeAtomically } from "../base/files.js";
import type { Dataset } from "../data/types.js";
import type { Summary } from "../summary/types.js";
import { isClaim, type Lock } from "./lock.js";
import { ENTRIES, FORMAT, FORMAT_VERSION, readManifest, type Manifest } from "./manifest.js";
import { writingRun } from "./messages.js";
import { writePackedStates } from "./states.js";
import {
  chainTable,
  labelTable,
  missingTable,
  pathTable,
  regimeTable,
  rowTable,
} from "./tables.js";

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

/** Comes before `writeInputs`: the jobs of a run that is being replaced would go on writing. */
export async function discardReplacedJobs({ folder, overwrite }: RunInputs): Promise<void> {
  if (overwrite && writingRun(folder, () => readManifest(folder))) await discardJobs(folder);
}

/** Stores all that the run depends on. The data come last, and show that the rest is there. */
export function writeInputs(inputs: RunInputs, description: ModelDescription, lock: Lock): void {
  const { folder, dataset, samplerFiles } = inputs;
  const manifest: Manifest = {
    format: FORMAT,
    format_version: FORMAT_VERSION,
    versions: { stickle: inputs.version, node: process.versions.node },
    options: storedOptions(inputs.options),
    data_options: {
      bind: writtenBindings(dataset, description),
      ...inputs.rowWindow,
      ...dataset.format,
    },

    sampler_files: Object.keys(samplerFiles),
    description,
  };
  writingRun(folder, () => makeRoom(folder, inputs.overwrite ?? false));
  writeManifest(folder, manifest, lock);
  writingTo(folder, lock, (write) => {
    write(ENTRIES.model, [description.source]);
    for (const [name, text] of Object.entries(samplerFiles)) write(name, [text]);
    write(ENTRIES.data, exactJson(dataset));
  });
}

export function writeManifest(folder: string, manifest: Manifest, lock: Lock): void {
  const text = JSON.stringify(manifest, null, 2);
  writingTo(folder, lock, (write) => write(ENTRIES.manifest, [text, "\n"]));
}

/** The summary comes last: it marks the run as finished. */
export function writeResults(
  folder: string,
  posterior: Posterior,
  summary: Summary,
  lock: Lock,
): void {
  const { dataset, options } = posterior;
  writingTo(folder, lock, (write) => {
    // That of a shorter run must not stand beside the longer one's files.
    rmSync(join(folder, ENTRIES.summary), { force: true });
    const variables = reportedVariables(posterior, "first");
    for (let chain = 0; chain < options.chains; chain++) {
      const file = `chain-${chain + 1}.csv`;
      write(join(ENTRIES.draws, file), chainTable(posterior, variables, chain));
      for (const path of posterior.keeping.saved) {
        write(join(ENTRIES.paths, path.name, file), pathTable(posterior, path, chain));
      }
    }
    for (const labels of posterior.labelSets) {
      const { name, unbounded } = labels.plan.set;
      if (!unbounded) continue;
      write(join(ENTRIES.regimes, `${name}.csv`), regimeTable(labels, options.draws));
    }
    const filtered = filteredResults(posterior);
    if (filtered) write(ENTRIES.filtered, rowTable(filtered, dataset));
    const missing = missingCells(posterior);
    if (missing.length > 0) write(ENTRIES.missing, missingTable(missing, dataset));
  });
  writeOutcome(folder, posterior, rowResults(posterior), summary, lock);
}

/** What every finished run has, and all that a point estimate has. */
export function writeOutcome(
  folder: string,
  posterior: Posterior,
  rows: RowResults,
  summary: Summary,
  lock: Lock,
): void {
  const { dataset } = posterior;
  writingTo(folder, lock, (write) => {
    if (Object.keys(rows).length > 0) write(ENTRIES.rows, rowTable(rows, dataset));
    for (const [name, columns] of Object.entries(labelResults(posterior)))
      write(join(ENTRIES.labels, `${name}.csv`), labelTable(columns));
    const data = { ...dataset.data, summaries: posterior.sampler.summaries() };
    writePackedStates(folder, { dataset: { ...dataset, data }, chains: alignedStates(posterior) });
    write(ENTRIES.summary, [JSON.stringify(summary, null, 2), "\n"]);
  });
}

function writingTo(
  folder: string,
  lock: Lock,
  action: (write: (name: string, pieces: Iterable<string>) => void) => void,
): void {
  lock.confirm();
  writingRun(folder, () =>
    action((name, pieces) => {
      lock.confirm();
      writeAtomically(join(folder, name), pieces);
    }),
  );
}

/** Removes only what an earlier run wrote, so that the user's own files beside it survive. */
function makeRoom(folder: string, overwrite: boolean): void {
  const isDebris = (name: string): boolean =>
    isClaim(name) || name === ENTRIES.manifest + PARTIAL_SUFFIX;
  if (readdirSync(folder).every(isDebris)) return;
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
      "Go on with it by --resume, replace it by --overwrite, or choose another folder with --out.",
    );
  }
  const stale = new Set<string>([...Object.values(ENTRIES), ...(earlier.sampler_files ?? [])]);
  // The summary goes first and the manifest stays, so a kill here leaves an unfinished run.
  rmSync(join(folder, ENTRIES.summary), { force: true });
  rmSync(join(folder, ENTRIES.checkpoints), { force: true, recursive: true });
  stale.delete(ENTRIES.manifest);
  for (const name of readdirSync(folder)) {
    if (stale.has(basename(name, PARTIAL_SUFFIX))) rmSync(join(folder, name), { recursive: true });
  }
}
