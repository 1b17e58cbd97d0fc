import { checkSuitability } from "../data/suitability/check.js";
import type { Table } from "../data/table.js";
import { openRunner } from "../executors/open-runner.js";
import { discardJobs } from "../executors/slurm/cancel.js";
import type { ModelSource } from "../inputs/load.js";
import { checkDataSize } from "../base/limits.js";
import { requirePassesFit } from "../limits/passes.js";
import { withLock } from "../folder/lock.js";
import { UserError } from "../base/user-error.js";
import { requireAgreement } from "./agreement.js";
import { compileCandidates, onBehalfOf, type Candidate } from "./candidates.js";
import { enter, type Entry } from "./entries.js";
import { INPUTS_FILE, inputsOf, type ComparisonInputs } from "./inputs.js";
import { bestFirst, pool, tableLine, type Scored } from "./ranking.js";
import { listReplicates, runReplicates, type Replicate } from "./replicates.js";
import { settingsOf, type CompareOptions, type Settings } from "./settings.js";
import { ComparisonFolder, defaultFolder } from "./store.js";
import { tablesOf } from "./tables.js";
import { bindCandidates } from "./target.js";
import type { Comparison, ComparisonSummary, FailedModel } from "./types.js";
import { resultWarnings, setupWarnings } from "./warnings.js";

/** How things stand once every check has passed, before any sampling. */
export interface Start {
  entries: readonly Entry[];
  replicates: readonly Replicate[];
  folder: string;
}

export async function compareModels(
  sources: readonly ModelSource[],
  table: Table | undefined,
  options: CompareOptions & { dataPath?: string },
  onStart?: (start: Start) => void,
): Promise<Comparison> {
  if (!table) throw new UserError("A comparison needs data.", "Name a CSV file, or give arrays.");
  const settings = settingsOf(options);
  const candidates = await compileCandidates(sources, settings);
  const { entries, unsuited } = prepare(candidates, table, settings);

  const path = settings.out ?? defaultFolder(entries[0]);
  const inputs = inputsOf(sources, options.dataPath, settings);
  return withLock(path, (lock) => {
    const folder = new ComparisonFolder(path, lock, settings.overwrite ?? false);
    return compareIn(folder, entries, unsuited, settings, inputs, onStart);
  });
}

/** Makes every check that needs no sampling. `series` is how many such comparisons share the threads. */
export function prepare(
  candidates: readonly Candidate[],
  table: Table,
  settings: Settings,
  series: number = 1,
): { entries: Entry[]; unsuited: FailedModel[] } {
  const entered = enter(bindCandidates(candidates, table, settings), settings);
  requireAgreement(entered);
  const unsuited = entered.flatMap(checkData);
  const entries = entered.filter((entry) => !unsuited.some(({ name }) => name === entry.name));
  if (entries.length === 0) throw allFailed(unsuited);
  const threads = Math.min(settings.threads, series * entries.length * settings.replicates);
  for (const entry of entries) {
    onBehalfOf(entry, () =>
      settings.executor === "slurm"
        ? checkDataSize(entry.dataset.data)
        : requirePassesFit(entry.sampler.module, entry.dataset, settings.effort, threads),
    );
  }
  return { entries, unsuited };
}

async function compareIn(
  folder: ComparisonFolder,
  entries: readonly Entry[],
  unsuited: readonly FailedModel[],
  settings: Settings,
  inputs: ComparisonInputs,
  onStart?: (start: Start) => void,
): Promise<Comparison> {
  const { path } = folder;
  const replicates = listReplicates(entries, settings.replicates, folder);
  onStart?.({ entries, replicates, folder: path });
  if (settings.overwrite) await discardJobs(path);
  const threads = Math.min(settings.threads, replicates.length);
  const runner = openRunner({ ...settings, threads }, path);
  await runReplicates(replicates, runner, folder, settings.onProgress).finally(() => runner.stop());

  const { scored, failed } = gather(entries, replicates);
  failed.unshift(...unsuited);
  if (scored.length === 0) throw allFailed(failed);
  return publish(folder, scored, summarise(entries, scored, failed, settings), inputs);
}

export function publish(
  folder: ComparisonFolder,
  scored: readonly Scored[],
  summary: ComparisonSummary,
  inputs: ComparisonInputs,
): Comparison {
  for (const [name, lines] of Object.entries(tablesOf(scored))) folder.write(name, lines);
  folder.write(INPUTS_FILE, [JSON.stringify(inputs, null, 2), "\n"]);
  folder.write("ranking.json", [JSON.stringify(summary, null, 2), "\n"]);
  return { ...summary, folder: folder.path };
}

/** The entry's failure, if the data rule it out. Rows before the first rolling window do not count. */
function checkData({ name, sampler, dataset, task }: Entry): FailedModel[] {
  const { dates, firstScored, horizon, window = Infinity } = task;
  const isUsed = (row: number): boolean => dates[row] > firstScored - horizon - window;
  try {
    dataset.warnings.push(...checkSuitability(sampler.module, dataset, { isUsed }));
    return [];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [{ name, message: error.message, hint: error.hint, fault: false }];
  }
}

/** One failed replicate fails its entry, since the others alone would flatter it. */
export function gather(
  entries: readonly Entry[],
  replicates: readonly Replicate[],
): { scored: Scored[]; failed: FailedModel[] } {
  const scored: Scored[] = [];
  const failed: FailedModel[] = [];
  for (const entry of entries) {
    const outcomes = replicates.flatMap((one) => (one.entry === entry && one.outcome) || []);
    const failure = outcomes.find((outcome) => "failure" in outcome)?.failure;
    const finished = outcomes.filter((outcome) => "result" in outcome);
    if (failure) failed.push({ name: entry.name, ...failure });
    else scored.push(pool(entry, finished));
  }
  return { scored, failed };
}

export function allFailed(failed: readonly FailedModel[]): Error {
  const message = failed.map(({ name, message }) => `${name} failed. ${message}`).join("\n");
  if (failed.some(({ fault }) => fault)) return new Error(message);
  return new UserError(message, [...new Set(failed.map(({ hint }) => hint))].join(" "));
}

export function summarise(
  entries: readonly Entry[],
  scored: readonly Scored[],
  failed: FailedModel[],
  { horizon, window, refit, effort, replicates, seed }: Settings,
): ComparisonSummary {
  const ranked = bestFirst(scored);
  const { scoredRows, dataset, variables } = entries[0];
  return {
    rows_scored: scoredRows.length,
    first_scored: dataset.rowNames[scoredRows[0]],
    last_scored: dataset.rowNames[scoredRows[scoredRows.length - 1]],
    scored: variables.map(({ formula }) => formula.text),
    horizon,
    window: window ?? null,
    refit,
    effort,
    replicates,
    seed,
    models: ranked.map((one) => tableLine(one, ranked[0])),
    failed,
    warnings: [
      ...failed.map(({ name, message, hint }) => `${name} failed. ${message} ${hint}`),
      ...setupWarnings(entries),
      ...resultWarnings(ranked, effort),
    ],
  };
}
