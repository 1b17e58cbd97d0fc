import { Random } from "../../runtime/random.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import { requireSuited } from "../data/suitability/check.js";
import { laterFormat, type FileOptions } from "../data/format.js";
import type { Table } from "../data/table.js";
import { finiteOrNull } from "../diagnostics/estimates.js";
import { MissingCovariates } from "../forecast/covariates.js";
import { forecastFrom } from "../forecast/forecast.js";
import type { Forecast } from "../forecast/types.js";
import { loadTable, type DataInput } from "../inputs/load.js";
import { checkDataSize } from "../base/limits.js";
import { refusalOfPoint } from "../fit/map/fit.js";
import { withLock, type Lock } from "../folder/lock.js";
import { readFinishedManifest, readSummary } from "../folder/read.js";
import { reopenRun, type ReopenedRun } from "../folder/reopen.js";
import { readStates, type StoredStates } from "../folder/states.js";
import { Layout } from "../run/layout.js";
import type { RowResults } from "../run/row-results.js";
import { inDataTerms } from "../data/sampling-errors.js";
import { sequenceNameOf } from "../data/sequences.js";
import { checkedPasses } from "../sequential/effort.js";
import { requireRowOrder } from "../sequential/row-order.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";
import { advanceChains, type Advanced } from "./advance.js";
import { commitUpdate, settlePending } from "../folder/commit.js";
import { lastRowOf } from "../folder/current-summary.js";
import { unconverged } from "../folder/messages.js";
import { extendDataset, type Extended } from "./extend.js";
import { LOG_PREDICTIVE } from "../run/filters/filtered.js";
import { readSmoothed } from "./smoothed.js";
import { LARGEST_TRUSTED_ERROR } from "../sequential/pooling.js";

/** Files are read as the fit's was, unless one of the `FileOptions` is given. */
export interface UpdateOptions extends FileOptions {
  /** The last row to take in: a date, or a row number if there are no dates. */
  to?: string | number;
  /** The covariates of the row after that, for the forecast. */
  future?: DataInput;
  /** Multiplies the sweeps of a rejuvenation. By default the fit's, or 1. */
  effort?: number;
  onProgress?: (share: number) => void;
}

/** What was known just after a row had been taken in. */
export interface FilteredRow {
  /** Its value in the column that the model splits rows by, if it does. */
  sequence?: string;
  /** A date, or a row number. */
  date: string;
  log_predictive: number;
  /** By label variable: the probability of each regime of the summary, and of a change. */
  regimes: Record<string, { probabilities: Record<string, number>; change: number }>;
}

export interface Update {
  model: string;
  row_heading: string;
  /** All that the run holds now, lag rows included. */
  rows: number;
  last_row: string;
  /** Empty if the file had no new row. */
  filtered: FilteredRow[];
  /** Of all the new rows together, with its Monte Carlo standard error. */
  log_predictive: number;
  mcse: number | null;
  /** In all the chains. They are made only when the weights have become too uneven. */
  sweeps: number;
  /** Of the next row; `null` if there was no new row, or the forecast lacks covariates. */
  forecast: Forecast | null;
  warnings: string[];
}

export async function updateRun(
  folder: string,
  data: DataInput,
  options: UpdateOptions,
): Promise<Update> {
  const run = await reopenRun(folder);
  if (run.manifest.options.map) throw refusalOfPoint("updated");
  const { name, rowOrder, series, factors } = run.sampler.module.description;
  if (!series.some(({ modelled }) => modelled) && factors !== "rows")
    throw new UserError(
      `${name} models no data, so its run has no rows to add to.`,
      "Give another run.",
    );
  requireRowOrder(run.sampler.module.description, "updated");
  if (rowOrder.requirements === "whole path") {
    throw new UserError(
      `${name} cannot be updated, because a requirement on a whole path changes with every row.`,
      "Fit the model again on the longer data.",
    );
  }
  const format = laterFormat(run.manifest.data_options, options);
  const table = (await loadTable(data, format)) as Table;
  const future = await loadTable(options.future, format);
  return withLock(folder, (lock) => takeIn(folder, lock, run, table, future, options));
}

function takeIn(
  folder: string,
  lock: Lock,
  run: ReopenedRun,
  table: Table,
  future: Table | undefined,
  options: UpdateOptions,
): Update {
  const { module } = run.sampler;
  const { seed, smc } = run.manifest.options;
  const { effort } = checkedPasses({ effort: options.effort ?? smc?.effort });
  if (JSON.stringify(readFinishedManifest(folder)) !== JSON.stringify(run.manifest)) {
    throw new UserError(
      `The run in ${folder} was replaced or lengthened as the update began.`,
      "Give the command again.",
    );
  }
  const held = readStates(folder);
  settlePending(folder, held.dataset);
  const window = { from: run.dataOptions.from, to: options.to };
  const extended = extendDataset(held.dataset, table, module.description, window);
  const { dataset } = extended;
  const unchanged: Update = {
    model: module.description.name,
    row_heading: dataset.rowHeading,
    rows: dataset.data.rows,
    last_row: lastRowOf(dataset),
    filtered: [],
    log_predictive: 0,
    mcse: null,
    sweeps: 0,
    forecast: null,
    warnings: extended.warnings,
  };
  if (dataset.data.rows === held.dataset.data.rows) return unchanged;
  checkDataSize(dataset.data);
  requireSuited(module, dataset, { startIsFixed: true });

  const { chains, rows, filtered, logPredictive, sweeps } = advance(
    folder,
    module,
    held,
    extended,
    {
      effort,
      seed,
      onProgress: options.onProgress,
    },
  );
  const stored = { dataset, chains };
  // Before anything is written, so that a faulty --future can be corrected and the command repeated.
  const { forecast, warnings } = nextForecast(module, stored, future, seed);
  warnings.unshift(...extended.warnings);
  if (logPredictive.mcse > LARGEST_TRUSTED_ERROR) {
    warnings.unshift(
      "The chains disagree about the new rows, which few of their draws foresaw, so these figures are rough. Fit the model again on the longer data before you rely on them.",
    );
  }
  if (!readSummary(folder).converged) {
    warnings.unshift(unconverged(folder, "an update"));
  }
  lock.confirm();
  commitUpdate(folder, stored, filtered, rows);
  return {
    ...unchanged,
    filtered: rows.map((row) => filteredRow(filtered, dataset, row)),
    log_predictive: logPredictive.value,
    mcse: finiteOrNull(logPredictive.mcse),
    sweeps,
    forecast,
    warnings,
  };
}

function advance(
  folder: string,
  module: SamplerModule,
  { chains }: StoredStates,
  extended: Extended,
  settings: { effort: number; seed: number } & Pick<UpdateOptions, "onProgress">,
): Advanced {
  const { data } = extended.dataset;
  try {
    const layout = new Layout(module.description, module.createSampler(data, new Random(0)));
    const references = readSmoothed(folder, layout, data);
    return advanceChains(chains, { module, extended, layout, references, ...settings });
  } catch (error) {
    throw inDataTerms(error, extended.dataset);
  }
}

function nextForecast(
  module: SamplerModule,
  stored: StoredStates,
  future: Table | undefined,
  seed: number,
): Pick<Update, "forecast" | "warnings"> {
  try {
    // Sweeping for more draws would cost several times what the update did.
    const request = { horizon: 1, future, seed, fewestStates: 1 };
    return { forecast: forecastFrom(module, stored, request), warnings: [] };
  } catch (error) {
    if (future || !(error instanceof MissingCovariates)) throw error;
    return { forecast: null, warnings: [`There is no forecast. ${error.message} ${error.hint}`] };
  }
}

function filteredRow(filtered: RowResults, dataset: Dataset, row: number): FilteredRow {
  const regimes: FilteredRow["regimes"] = {};
  for (const [column, values] of Object.entries(filtered)) {
    const [, track, regime] = /^(.*)\.prob\.(\w+)$/.exec(column) ?? [];
    if (track === undefined) continue;
    regimes[track] ??= { probabilities: {}, change: filtered[`${track}.change`][row] };
    regimes[track].probabilities[regime] = values[row];
  }
  const sequence = sequenceNameOf(dataset, row);
  return {
    ...(sequence !== undefined && { sequence }),
    date: dataset.rowNames[row],
    log_predictive: filtered[LOG_PREDICTIVE][row],
    regimes,
  };
}
