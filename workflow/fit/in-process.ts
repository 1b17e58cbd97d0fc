import type { QuantityDescription } from "../../runtime/description.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import { concatenate } from "../diagnostics/estimates.js";
import { ChainHost } from "../run/executor.js";
import { filteredResults } from "../run/filters/filtered.js";
import { summarise } from "../summary/summarise.js";
import { course, progressOf, type FinishedRun } from "../run/course.js";
import { labelResults, type LabelColumns } from "../run/label-results.js";
import { checkOptions } from "../run/options.js";
import { savedDraws } from "../run/posterior.js";
import { MemorySpool } from "../run/record/spool.js";
import { missingCells, rowResults, type MissingCell, type RowResults } from "../run/row-results.js";
import { inDataTerms } from "../data/sampling-errors.js";
import type { Dataset } from "../data/types.js";
import type { ProgressListener, RunOptions } from "../run/types.js";
import type { Summary } from "../summary/types.js";

export interface Samples {
  summary: Summary;
  /** By the summary's name for a variable, one array a chain. */
  draws: Record<string, Float64Array[]>;
  /** By saved quantity, one array a chain: draw after draw, last axis fastest. */
  paths: Record<string, Float64Array[]>;
  rows: RowResults;
  /** By label variable, the likeliest regime of each row or level. */
  labels: Record<string, LabelColumns>;
  /** Only from a sequential pass. */
  filtered?: RowResults;
  missing: MissingCell[];
}

/** Runs the chains in turn on this thread. It needs nothing from Node. */
export function runInProcess(
  module: SamplerModule,
  dataset: Dataset,
  options: RunOptions,
  onProgress?: ProgressListener,
): FinishedRun {
  const host = new ChainHost(module, { data: dataset.data, options });
  const spool = new MemorySpool();
  const stretches = course(module, dataset, options, spool);
  let step = stretches.next();
  while (!step.done) {
    const stretch = step.value;
    const results = Array.from({ length: options.chains }, (_, chain) => {
      for (;;) {
        const { sweeps, spooled, result } = host.countedTurn(chain, stretch.goal);
        spool.append(chain, spooled);
        onProgress?.(progressOf(chain, sweeps, stretch, options));
        if (result) return result;
      }
    });
    step = stretches.next(results);
  }
  return step.value;
}

export function sampleInProcess(
  module: SamplerModule,
  dataset: Dataset,
  options: RunOptions,
  onProgress?: ProgressListener,
): Samples {
  checkOptions(options, module.description);
  try {
    const run = runInProcess(module, dataset, options, onProgress);
    const { posterior, variables } = run;
    const byChain = (path: QuantityDescription): Float64Array[] =>
      posterior.chains.map((_, chain) =>
        concatenate(Array.from(savedDraws(posterior, path, chain), (draw) => draw.slice())),
      );
    return {
      summary: summarise(run),
      draws: Object.fromEntries(variables.map((each) => [each.name, each.chains])),
      paths: Object.fromEntries(posterior.keeping.saved.map((path) => [path.name, byChain(path)])),
      rows: rowResults(posterior),
      labels: labelResults(posterior),
      filtered: filteredResults(posterior),
      missing: missingCells(posterior),
    };
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
}
