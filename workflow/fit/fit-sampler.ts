import { mkdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { SamplerModule } from "../../runtime/sampler.js";
import { BUILD } from "../base/build.js";
import { CHAIN_WORKER } from "../compile/worker-roles.js";
import { datasetFor, refuseDataOptions, type DataOptions } from "../data/dataset.js";
import { checkSuitability } from "../data/suitability/check.js";
import type { Table } from "../data/table.js";
import { checkExecutor, openRunner, type ExecutorOptions } from "../executors/open-runner.js";
import { scriptUrl } from "../executors/script-url.js";
import { taskExecutor } from "../executors/task-chains.js";
import { workerExecutor } from "../executors/worker-threads.js";
import { needsOfFit } from "../limits/estimate.js";
import { checkDataSize } from "../base/limits.js";
import { requireDisk, requireMemory } from "../limits/machine.js";
import { checkSearchable } from "./map/estimate.js";
import { fitAtMode, refusalOfPoint } from "./map/fit.js";
import { rowsBefore } from "./map/held-out.js";
import { areSameOptions, storedOptions } from "../run/checkpoint.js";
import { finishRun, fitRun, startRun, type FitRequest, type Supervision } from "./fit-run.js";
import { lastCellsOf } from "../folder/bindings.js";
import { reading, withFileErrors } from "../base/files.js";
import { withLock, type Lock } from "../folder/lock.js";
import { readManifest } from "../folder/manifest.js";
import { writeManifest } from "../folder/write.js";
import { checkOptions } from "../run/options.js";
import { planResumption } from "./resume.js";
import { inDataTerms } from "../data/sampling-errors.js";
import type { RunOptions } from "../run/types.js";
import { withDefaults, type SamplingOptions } from "../run/sampling-options.js";
import { UserError } from "../base/user-error.js";
import type { LoadedSampler } from "../compile/compile.js";
import type { Dataset } from "../data/types.js";
import { RUNS_FOLDER, underRuns } from "../folder/default-folder.js";
import type { Summary } from "../summary/types.js";

const SAMPLER_FILE = "sampler.mjs";
/** On less data, starting a spare worker costs more than an even load saves. */
const ROWS_WORTH_BALANCING = 1000;

export interface RunSettings extends DataOptions, SamplingOptions, Supervision, ExecutorOptions {
  /** By default one a chain, up to the number of cores. The draws do not depend on it. */
  threads?: number;
  /** The run folder. By default a new one under ./runs. */
  out?: string;
  /** Whether to replace a run that `out` already holds. */
  overwrite?: boolean;
  /** Whether to go on with a run that `out` holds, or to lengthen it. If there is none, one starts. */
  resume?: boolean;
  /** With the method "map": the first of the rows that are scored, and not fitted. */
  scoreFrom?: string | number;
}

export interface Fit {
  folder: string;
  summary: Summary;
}

export async function fitSampler(
  sampler: LoadedSampler,
  table: Table | undefined,
  settings: RunSettings,
  onRead?: (dataset: Dataset) => void,
): Promise<Fit> {
  const { checkpointEvery = 0, out, scoreFrom, threads = availableParallelism() } = settings;
  if (!(checkpointEvery >= 0)) {
    throw new UserError(
      `--checkpoint-every cannot be ${checkpointEvery}.`,
      "Give a number of seconds, from 0 up.",
    );
  }
  if (scoreFrom !== undefined && settings.method !== "map") {
    throw new UserError(
      "In a fit, --score-from belongs to --method map.",
      "To score the posterior's forecasts, use `stickle compare`.",
    );
  }
  if (settings.method === "map" && settings.checkpointEvery !== undefined) {
    throw new UserError(
      "--checkpoint-every does not apply to --method map, which has no chains to save.",
      "Leave it out.",
    );
  }
  if (settings.method === "map" && settings.executor === "slurm") {
    throw new UserError(
      "--method map cannot run on Slurm: its searches run one after another, and have no chains to share out.",
      "Leave --executor out. To use a compute node, give the whole command to srun or sbatch.",
    );
  }
  checkExecutor(settings);
  const { module } = sampler;
  const read = (): Dataset => readData(sampler, table, settings, onRead);
  if (settings.resume && holdsRun(resumedFolder(settings))) {
    const folder = resumedFolder(settings);
    if (settings.method === "map" || readManifest(folder)?.options?.map)
      throw refusalOfPoint("resumed");
    const hasRows = module.description.dimensions.some(({ kind }) => kind === "rows");
    if (!table) refuseDataOptions(settings, "Leave them out: the run has stored its data.");
    const summary = await withLock(folder, (lock) =>
      resumeIn(folder, lock, sampler, table || !hasRows ? read : undefined, {
        ...settings,
        threads,
      }),
    );
    return { folder, summary };
  }

  const all = read();
  const options = withDefaults(settings, threads, all.data);
  if (options.map) checkSearchable(module, all, options);
  const dataset =
    scoreFrom === undefined
      ? all
      : rowsBefore(module, all, scoreFrom, (window) =>
          readData(sampler, table, { ...settings, ...window }),
        );
  checkFeasible(out ?? RUNS_FOLDER, module, dataset, options);
  dataset.warnings.push(...checkSuitability(module, dataset));
  const folder = out ?? claimFolder(module.description.name);
  // The run's own copy of the sampler has just been written when the chains start.
  const entry = workerEntry(resolve(folder, SAMPLER_FILE));
  const request = requestFor(folder, sampler, entry, dataset, options, settings);
  return {
    folder,
    summary: await (options.map
      ? fitAtMode(module, request, dataset === all ? undefined : all)
      : fitRun(request)),
  };
}

export function resumedFolder({ out, overwrite }: RunSettings): string {
  if (overwrite)
    throw new UserError("--resume and --overwrite contradict each other.", "Keep one.");
  if (out !== undefined) return out;
  throw new UserError("--resume needs the run's folder.", "Name it with --out.");
}

function holdsRun(folder: string): boolean {
  return reading(folder, () => !!readManifest(folder));
}

function readData(
  { module: { description }, warnings }: LoadedSampler,
  table: Table | undefined,
  settings: RunSettings,
  onRead?: (dataset: Dataset) => void,
): Dataset {
  const dataset = datasetFor(description, table, settings);
  checkDataSize(dataset.data);
  dataset.warnings.push(
    ...warnings.map(({ line, message, hint }) => `Line ${line} of the model: ${message} ${hint}`),
  );
  dataset.lastCells = table && lastCellsOf(dataset, description, table, settings);
  onRead?.(dataset);
  return dataset;
}

function checkFeasible(
  folder: string,
  module: SamplerModule,
  dataset: Dataset,
  options: RunOptions,
): void {
  checkOptions(options, module.description);
  try {
    const { memory, disk } = needsOfFit(module, dataset.data, options);
    requireMemory("The run", memory, "Use fewer --chains, --draws, rows or regimes.");
    requireDisk(folder, disk, holdsRun(folder));
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
}

async function resumeIn(
  folder: string,
  lock: Lock,
  sampler: LoadedSampler,
  read: (() => Dataset) | undefined,
  settings: RunSettings & { threads: number },
): Promise<Summary> {
  const { module, code } = sampler;
  const plan = planResumption(folder, module.description, read, settings, settings.threads);
  if (plan.kind === "finished") {
    settings.onNote?.(
      `The run in ${folder} has finished already. A larger --draws, --ess or --max-sweeps would lengthen it.`,
    );
    return plan.summary;
  }
  const { dataset, options } = plan;
  checkFeasible(folder, module, dataset, options);
  // A folder may come from anyone, so the sampler in it is never run.
  const request = requestFor(folder, sampler, scriptUrl(code), dataset, options, settings);
  if (plan.kind === "start") {
    dataset.warnings.push(...checkSuitability(module, dataset));
    return startRun({ ...request, overwrite: true }, lock);
  }
  const { manifest } = plan;
  if (!areSameOptions(manifest.options, options))
    writeManifest(folder, { ...manifest, options: storedOptions(options) }, lock);
  // The model's file may have been renamed since.
  const description = { ...module.description, name: manifest.description.name };
  return finishRun({ ...request, module: { ...module, description } }, lock, "checkpoints");
}

function requestFor(
  folder: string,
  { module, code }: LoadedSampler,
  entry: URL,
  dataset: Dataset,
  options: RunOptions,
  settings: RunSettings,
): FitRequest {
  const { overwrite, from, to, checkpointEvery, signal, onProgress, onNote } = settings;
  const costsDiffer =
    dataset.data.rows >= ROWS_WORTH_BALANCING &&
    module.description.dimensions.some(({ kind }) => kind === "unbounded");
  return {
    module,
    // On a cluster the runner answers the signal, since it knows which jobs are left running.
    ...(settings.executor === "slurm"
      ? {
          executor: taskExecutor({
            module,
            code,
            onNote,
            openRunner: () => openRunner(settings, folder),
          }),
        }
      : { executor: workerExecutor(entry, CHAIN_WORKER, costsDiffer), signal }),
    samplerFiles: { [SAMPLER_FILE]: code },
    dataset,
    options,
    folder,
    version: BUILD.version,
    overwrite,
    rowWindow: { from, to },
    checkpointEvery,
    onProgress,
    onNote,
  };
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
      const folder = underRuns(model, number);
      try {
        mkdirSync(folder);
        return folder;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
      }
    }
  });
}
