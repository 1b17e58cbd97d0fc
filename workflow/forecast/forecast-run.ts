import { join } from "node:path";
import { refuseDataOptions } from "../data/dataset.js";
import { laterFormat, type FileOptions } from "../data/format.js";
import { requireMarginal } from "./marginal.js";
import { loadTable, type DataInput } from "../inputs/load.js";
import { POINT_FORECAST, statesAround } from "../fit/map/states.js";
import { withLock } from "../folder/lock.js";
import { ENTRIES } from "../folder/manifest.js";
import { unconverged } from "../folder/messages.js";
import { readFinishedManifest, readSummary } from "../folder/read.js";
import { reopenRun } from "../folder/reopen.js";
import { readStates } from "../folder/states.js";
import { drawForecast } from "./forecast.js";
import { checkedSettings } from "./settings.js";
import type { Forecast, ForecastDraws, ForecastSettings } from "./types.js";
import { requireRoomForForecast, writeForecast } from "./write.js";

/** `future` is read as the fit's file was, unless one of the `FileOptions` is given. */
export interface ForecastOptions extends ForecastSettings, FileOptions {
  /** The covariates, and perhaps the dates, of the rows to come. */
  future?: DataInput;
  /** Where the files go. By default `forecast` in the run folder. */
  out?: string;
}

export interface WrittenForecast {
  folder: string;
  forecast: Forecast;
  draws: ForecastDraws;
}

export async function forecastRun(run: string, options: ForecastOptions): Promise<WrittenForecast> {
  if (options.future === undefined)
    refuseDataOptions(options, "Leave it out, or name the file with --future.");
  // A folder that holds no finished run is refused before anything is put in it.
  readFinishedManifest(run);
  const settings = checkedSettings(options);
  if (options.out !== undefined) {
    requireRoomForForecast(options.out);
    return forecastInto(options.out, run, settings, options);
  }
  return withLock(run, () => forecastInto(join(run, ENTRIES.forecast), run, settings, options));
}

async function forecastInto(
  folder: string,
  run: string,
  settings: Required<ForecastSettings>,
  options: ForecastOptions,
): Promise<WrittenForecast> {
  const { sampler, manifest, source } = await reopenRun(run);
  const isPoint = manifest.options.map !== undefined;
  const stored = isPoint
    ? statesAround(sampler.module, readStates(run), settings.seed)
    : readStates(run);
  const given = Object.keys(settings.given);
  if (given.length > 0)
    requireMarginal(given, source, sampler.module.description, stored.dataset.data);
  const future = await loadTable(options.future, laterFormat(manifest.data_options, options));
  const { forecast, draws } = drawForecast(sampler.module, stored, { ...settings, future });
  if (isPoint) forecast.warnings.unshift(POINT_FORECAST);
  else if (!readSummary(run).converged) {
    forecast.warnings.unshift(unconverged(run, "the forecast"));
  }
  await withLock(folder, () => writeForecast(folder, forecast, draws, stored.dataset.data));
  return { folder, forecast, draws };
}
