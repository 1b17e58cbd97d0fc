import { mkdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Diagnostic } from "../compiler/api.js";
import type { SamplerModule } from "../runtime/sampler.js";
import { BUILD } from "./build.js";
import { CHAIN_WORKER } from "./compile/worker-roles.js";
import { datasetFor, type DataOptions } from "./data/dataset.js";
import { checkSuitability } from "./data/suitability/check.js";
import type { Table } from "./data/table.js";
import { workerExecutor } from "./executors/worker-threads.js";
import { fitRun } from "./run/fit.js";
import { lastCellsOf } from "./run/folder/bindings.js";
import { withFileErrors } from "./run/folder/files.js";
import { checkOptions } from "./run/options.js";
import type { Dataset, ProgressListener, Summary } from "./run/types.js";
import { withDefaults, type SamplingOptions } from "./sampling-options.js";

const SAMPLER_FILE = "sampler.mjs";
const RUNS_FOLDER = "runs";
/** On less data, starting a spare worker costs more than an even load saves. */
const ROWS_WORTH_BALANCING = 1000;

export interface RunSettings extends DataOptions, SamplingOptions {
  /** By default one a chain, up to the number of cores. The draws do not depend on it. */
  threads?: number;
  /** The run folder. By default a new one under ./runs. */
  out?: string;
  /** Whether to replace a run that `out` already holds. */
  overwrite?: boolean;

  onProgress?: ProgressListener;
}

export interface Fit {
  folder: string;
  summary: Summary;
}

/** A one-file sampler, as text and as imported. */
export interface LoadedSampler {
  code: string;
  module: SamplerModule;
  warnings: Diagnostic[];
}

export async function fitSampler(
  { code, module, warnings }: LoadedSampler,
  table: Table | undefined,
  settings: RunSettings,
  onRead?: (dataset: Dataset) => void,
): Promise<Fit> {
  const { description } = module;
  const dataset = datasetFor(description, table, settings);
  const options = withDefaults(settings, settings.threads ?? availableParallelism(), dataset.data);
  checkOptions(options, description);
  dataset.warnings.push(
    ...warnings.map(({ line, message, hint }) => `Line ${line} of the model: ${message} ${hint}`),
  );
  dataset.lastCells = table && lastCellsOf(dataset, description, table, settings);
  onRead?.(dataset);
  dataset.warnings.push(...checkSuitability(module, dataset));

  const folder = settings.out ?? claimFolder(description.name);
  const costsDiffer =
    dataset.data.rows >= ROWS_WORTH_BALANCING &&
    description.dimensions.some(({ kind }) => kind === "unbounded");
  const summary = await fitRun({
    module,
    // The run's own copy of the sampler is in place before any chain starts.
    executor: workerExecutor(workerEntry(resolve(folder, SAMPLER_FILE)), CHAIN_WORKER, costsDiffer),
    samplerFiles: { [SAMPLER_FILE]: code },
    dataset,
    options,
    folder,
    version: BUILD.version,
    overwrite: settings.overwrite,
    rowWindow: { from: settings.from, to: settings.to },

    onProgress: settings.onProgress,
  });
  return { folder, summary };
}

/** Not the file itself, which Node refuses as an entry if it was started with --input-type. */
function workerEntry(path: string): URL {
  const script = `import ${JSON.stringify(pathToFileURL(path))};`;
  return new URL(`data:text/javascript,${encodeURIComponent(script)}`);
}

/** Creating a folder is atomic, so two fits at once never get the same one. */
function claimFolder(model: string): string {
  return withFileErrors(`Cannot write to ./${RUNS_FOLDER}`, "Choose a folder with --out.", () => {
    mkdirSync(RUNS_FOLDER, { recursive: true });
    for (let number = 1; ; number++) {
      const folder = join(RUNS_FOLDER, `${model.replace(/[^\p{L}\p{N}_-]/gu, "-")}-${number}`);
      try {
        mkdirSync(folder);
        return folder;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
      }
    }
  });
}
