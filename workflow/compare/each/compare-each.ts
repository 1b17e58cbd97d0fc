import { join } from "node:path";
import { setImmediate as letTimersRun } from "node:timers/promises";
import { describeDataset } from "../../data/describe.js";
import type { Table } from "../../data/table.js";
import { readTimeline } from "../../data/timeline.js";
import { openRunner } from "../../executors/open-runner.js";
import { discardJobs } from "../../executors/slurm/cancel.js";
import type { ModelSource } from "../../inputs/load.js";
import { withLock } from "../../folder/lock.js";
import { UserError } from "../../base/user-error.js";
import { compileCandidates, type Candidate } from "../candidates.js";
import { allFailed, gather, prepare, publish, summarise } from "../compare.js";
import type { Entry } from "../entries.js";
import { inputsOf } from "../inputs.js";
import { settingsOf, type Settings } from "../settings.js";
import { COLUMNS_FORMAT, ComparisonFolder, folderUnderRuns, hashOf } from "../store.js";
import type { FailedModel } from "../types.js";
import { readEach, settingsByColumn } from "./columns.js";
import { OVERVIEW_CSV, OVERVIEW_JSON, seriesFolder, withLocks } from "./folders.js";
import { overviewLines, standingsOf } from "./standings.js";
import type * as Each from "./types.js";
import { listUnits, recalled, runUnits } from "./units.js";

/** How things stand once every check has been made, before any sampling. */
export interface EachStart {
  /** How the first series was read. */
  firstData: string;
  series: number;
  models: number;
  units: number;
  stored: number;
  failed: readonly Each.FailedSeries[];
  folder: string;
}

/** A series that has passed its checks. */
interface Ready {
  name: string;
  settings: Settings;
  entries: Entry[];
  unsuited: FailedModel[];
}

/** Compares the models on each of many columns, as `compareModels` would on each alone. */
export async function compareEach(
  sources: readonly ModelSource[],
  given: Table | undefined,
  options: Each.CompareEachOptions & { dataPath?: string },
  onStart?: (start: EachStart) => void,
): Promise<Each.ColumnsComparison> {
  if (!given) throw new UserError("A comparison needs data.", "Name a CSV file, or give arrays.");
  const settings = settingsOf(options);
  const candidates = await compileCandidates(sources, settings);
  const { ready, failed } = prepareEach(candidates, given, options.each, settings);
  if (ready.length === 0) throw noSeries(failed);

  const path = settings.out ?? defaultFolder(given, settings);
  const overwrite = settings.overwrite ?? false;
  const paths = ready.map(({ name }) => join(path, seriesFolder(name)));
  return withLock(path, (lock) => {
    const top = new ComparisonFolder(path, lock, overwrite, COLUMNS_FORMAT);
    return withLocks(paths, async (locks) => {
      const folders = paths.map((one, at) => new ComparisonFolder(one, locks[at], overwrite));
      const lists = ready.map(({ entries }, at) =>
        listUnits(entries, settings.replicates, folders[at]),
      );
      const units = lists.flat();
      onStart?.({
        firstData: describeDataset(ready[0].entries[0].dataset),
        series: ready.length,
        models: candidates.length,
        units: units.length,
        stored: units.filter(({ isDone }) => isDone).length,
        failed,
        folder: path,
      });
      if (overwrite) await discardJobs(path);
      const threads = Math.min(settings.threads, units.length);
      const runner = openRunner({ ...settings, threads }, path);
      await runUnits(units, runner, settings.onProgress).finally(() => runner.stop());

      const series: Each.ComparedSeries[] = [];
      for (const [at, { name, entries, unsuited, settings: own }] of ready.entries()) {
        const { scored, failed: broken } = gather(entries, lists[at].map(recalled));
        broken.unshift(...unsuited);
        if (scored.length === 0) failed.push(seriesFailure(name, broken));
        else {
          const summary = summarise(entries, scored, broken, own);
          publish(folders[at], scored, summary, inputsOf(sources, options.dataPath, own));
          series.push({ name, folder: seriesFolder(name), ...summary });
        }
        await letTimersRun();
      }
      if (series.length === 0) throw noSeries(failed);
      const overview = overviewOf(candidates, series, failed);
      top.write(OVERVIEW_CSV, overviewLines(overview));
      top.write(OVERVIEW_JSON, [JSON.stringify(overview, null, 2), "\n"]);
      return { ...overview, folder: path };
    });
  });
}

function prepareEach(
  candidates: readonly Candidate[],
  given: Table,
  each: Each.CompareEachOptions["each"],
  common: Settings,
): { ready: Ready[]; failed: Each.FailedSeries[] } {
  // The dates are read once, and a range of columns passes over them.
  const groupings = candidates.map(({ sampler }) => sampler.module.description.sequenceColumn);
  const table = readTimeline(given, groupings.find(Boolean));
  const { name: placeholder, columns } = readEach(each, table);
  const settingsFor = settingsByColumn(placeholder, candidates, table, common);
  const ready: Ready[] = [];
  const failed: Each.FailedSeries[] = [];
  for (const name of columns) {
    try {
      const settings = settingsFor(name);
      ready.push({ name, settings, ...prepare(candidates, table, settings, columns.length) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      failed.push({ name, message: error.message, hint: error.hint, fault: false });
    }
  }
  return { ready, failed };
}

/** Not named after the columns or the models, so that one more of either finds the others. */
function defaultFolder({ source }: Table, settings: Settings): string {
  const { bind = {}, target, scoreFrom, to = "", horizon, window } = settings;
  const general = Object.entries(bind).filter(([key]) => !key.includes(":"));
  const hash = hashOf([general.sort(), target, String(scoreFrom), String(to), horizon, window]);
  return folderUnderRuns(source, `each-${hash.slice(0, 6)}`);
}

function seriesFailure(name: string, models: readonly FailedModel[]): Each.FailedSeries {
  const hint = [...new Set(models.map((model) => model.hint))].join(" ");
  const fault = models.some((model) => model.fault);
  return { name, message: allFailed(models).message, hint, fault };
}

const MOST_FAILURES_QUOTED = 3;

/** A mistake in the options fails every series alike, and is told once. */
function noSeries(failed: readonly Each.FailedSeries[]): Error {
  const [{ message, hint, fault }] = failed;
  if (!fault && failed.every((one) => one.message === message)) return new UserError(message, hint);
  const faultsFirst = failed.toSorted((a, b) => Number(b.fault) - Number(a.fault));
  const error = allFailed(faultsFirst.slice(0, MOST_FAILURES_QUOTED));
  const which = failed.length > MOST_FAILURES_QUOTED ? ` The first ${MOST_FAILURES_QUOTED}:` : "";
  error.message = `None of the ${failed.length} series could be compared.${which}\n${error.message}`;
  return error;
}

function overviewOf(
  candidates: readonly Candidate[],
  series: Each.ComparedSeries[],
  failed: Each.FailedSeries[],
): Each.ColumnsSummary {
  const names = candidates.map(({ name }) => name);
  const warnings = [
    ...failed.map(({ name, message, hint }) => `Series ${name} is left out. ${message} ${hint}`),
    ...series.flatMap((one) =>
      one.failed.map(
        ({ name, message, hint }) => `${name} failed on ${one.name}. ${message} ${hint}`,
      ),
    ),
  ];
  return { models: standingsOf(names, series), series, failed, warnings };
}
