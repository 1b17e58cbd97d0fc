import { join } from "node:path";
import { laterFormat, type FileOptions } from "../data/format.js";
import { loadTable, type DataInput } from "../inputs.js";
import { ENTRIES } from "../run/folder/manifest.js";
import { readSummary } from "../run/folder/read.js";
import { reopenRun } from "../run/folder/reopen.js";
import { readStates } from "../run/folder/states.js";
import { drawForecast } from "./forecast.js";
import { checkedSettings } from "./settings.js";
import type { Forecast, ForecastDraws, ForecastSettings } from "./types.js";
import { writeForecast } from "./write.js";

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
  const settings = checkedSettings(options);
  const { sampler, manifest } = await reopenRun(run);
  const stored = readStates(run);
  const future = await loadTable(options.future, laterFormat(manifest.data_options, options));
  const { forecast, draws } = drawForecast(sampler.module, stored, { ...settings, future });
  if (!readSummary(run).converged) {
    forecast.warnings.unshift(
      `The fit did not pass its checks on convergence, and the forecast is no better than its draws. See \`stickle summary ${run}\`.`,
    );
  }
  const folder = options.out ?? join(run, ENTRIES.forecast);
  writeForecast(folder, forecast, draws, stored.dataset.data);
  return { folder, forecast, draws };
}
