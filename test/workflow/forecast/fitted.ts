import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { tableFromArrays, type Columns } from "../../../workflow/data/arrays.js";
import { readDataset, type DataOptions } from "../../../workflow/data/dataset.js";
import { fitRun } from "../../../workflow/fit/fit-run.js";
import { drawForecast } from "../../../workflow/forecast/forecast.js";
import type { ForecastSettings } from "../../../workflow/forecast/types.js";
import { lastCellsOf } from "../../../workflow/folder/bindings.js";
import { readStates } from "../../../workflow/folder/states.js";
import { inProcessExecutor } from "../../../workflow/run/executor.js";
import { compile } from "../../exact/compile.js";

/** Fits on this thread, and gives the states as they come back from the run folder. */
export async function fitted(
  source: string,
  columns: Columns,
  { draws = 250, ...dataOptions }: DataOptions & { draws?: number } = {},
) {
  const module = compile(source);
  const table = tableFromArrays(columns);
  const dataset = readDataset(table, module.description, dataOptions);
  dataset.lastCells = lastCellsOf(dataset, module.description, table, dataOptions);
  const folder = mkdtempSync(join(tmpdir(), "stickle-forecast-"));
  try {
    const summary = await fitRun({
      module,
      executor: inProcessExecutor(module),
      dataset,
      options: { chains: 4, warmup: 100, draws, thin: 4, seed: 1, threads: 1, save: [] },
      folder,
      version: "0",
      samplerFiles: {},
    });
    const stored = readStates(folder);
    const paths = ({ future, ...settings }: ForecastSettings & { future?: Columns }) =>
      drawForecast(module, stored, { ...settings, future: future && tableFromArrays(future) });
    const forecast = (settings: Parameters<typeof paths>[0]) => paths(settings).forecast;
    return { summary, stored, paths, forecast };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
