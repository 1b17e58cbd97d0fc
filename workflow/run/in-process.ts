import type { SamplerModule } from "../../runtime/sampler.js";
import { chainsInProcess } from "../executors/executor.js";
import { filteredResults } from "../online/filtered.js";
import { summarise } from "../summary/summarise.js";
import { course } from "./course.js";
import { checkOptions } from "./options.js";
import { missingCells, rowResults, type MissingCell, type RowResults } from "./row-results.js";
import { inDataTerms } from "./sampling-errors.js";
import type { Dataset, ProgressListener, RunOptions, Summary } from "./types.js";

export interface Samples {
  summary: Summary;
  /** By the summary's name for a variable, one array a chain. */
  draws: Record<string, Float64Array[]>;
  /** By saved quantity, one array a chain: draw after draw, last axis fastest. */
  paths: Record<string, Float64Array[]>;
  rows: RowResults;
  /** Only from a sequential pass. */
  filtered?: RowResults;
  missing: MissingCell[];
}

/** Runs the chains in turn on this thread. It needs nothing from Node. */
export function sampleInProcess(
  module: SamplerModule,
  dataset: Dataset,
  options: RunOptions,
  onProgress?: ProgressListener,
): Samples {
  checkOptions(options, module.description);
  try {
    const advance = chainsInProcess(module, { data: dataset.data, options });
    const stretches = course(module, dataset, options);
    let step = stretches.next();
    while (!step.done) {
      const { goal, outlook } = step.value;
      step = stretches.next(
        advance(goal, (chain, sweeps) => onProgress?.({ chain, sweeps, ...outlook })),
      );
    }
    const { posterior, variables } = step.value;
    const saved = posterior.quantities.filter(({ quantity }) => !quantity.reported);
    return {
      summary: summarise(step.value),
      draws: Object.fromEntries(variables.map((each) => [each.name, each.chains])),
      paths: Object.fromEntries(saved.map((each) => [each.quantity.name, each.chains])),
      rows: rowResults(posterior),
      filtered: filteredResults(posterior),
      missing: missingCells(posterior),
    };
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
}
