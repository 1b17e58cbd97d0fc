import type { SamplerModule } from "../../runtime/sampler.js";
import { summarise } from "../summary/summarise.js";
import { runChain } from "./chain.js";
import { checkOptions } from "./options.js";
import { combineChains } from "./posterior.js";
import { missingCells, rowResults, type MissingCell, type RowResults } from "./row-results.js";
import { inDataTerms } from "./sampling-errors.js";
import type { Dataset, ProgressListener, RunOptions, Summary } from "./types.js";
import { reportedVariables } from "./variables.js";

export interface Samples {
  summary: Summary;
  /** By the summary's name for a variable, one array a chain. */
  draws: Record<string, Float64Array[]>;
  /** By saved quantity, one array a chain: draw after draw, last axis fastest. */
  paths: Record<string, Float64Array[]>;
  rows: RowResults;
  missing: MissingCell[];
}

/** Runs the chains one after another on this thread. It needs nothing from Node. */
export function sampleInProcess(
  module: SamplerModule,
  dataset: Dataset,
  options: RunOptions,
  onProgress?: ProgressListener,
): Samples {
  checkOptions(options, module.description);
  try {
    const chains = Array.from({ length: options.chains }, (_, chain) =>
      runChain(module, dataset.data, options, chain, onProgress),
    );
    const posterior = combineChains(module, dataset, options, chains);
    const saved = posterior.quantities.filter(({ quantity }) => !quantity.reported);
    return {
      summary: summarise(posterior),
      draws: Object.fromEntries(
        reportedVariables(posterior, "last").map((each) => [each.name, each.chains]),
      ),
      paths: Object.fromEntries(saved.map((each) => [each.quantity.name, each.chains])),
      rows: rowResults(posterior),
      missing: missingCells(posterior),
    };
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
}
