import type { SamplerModule } from "../../runtime/sampler.js";
import { tableFromArrays, type Columns } from "../data/arrays.js";
import { datasetFor, type DataOptions } from "../data/dataset.js";
import { fileOptionsIn } from "../data/format.js";
import { checkSuitability } from "../data/suitability/check.js";
import { checkDataSize } from "../base/limits.js";
import { UserError } from "../base/user-error.js";
import { requireKnownOptions } from "../inputs/option-names.js";
import { checkSearchable, estimateAtMode } from "./map/estimate.js";
import { labelResults } from "../run/label-results.js";
import { sampleInProcess, type Samples } from "./in-process.js";
import type { ProgressListener } from "../run/types.js";
import { withDefaults, type Method, type SamplingOptions } from "../run/sampling-options.js";

export interface SampleOptions extends DataOptions, SamplingOptions {
  onProgress?: ProgressListener;
}

/** A fit that needs neither files nor threads, for web pages. */
export function sampleArrays(
  module: SamplerModule,
  method: Method,
  data: Columns | undefined,
  given: SampleOptions = {},
): Samples {
  requireKnownOptions("sample", given);
  if ((given.method ?? method) !== method) {
    throw new UserError(
      `This sampler was compiled for the method ${method}.`,
      `Leave the option out, or compile it again with --method ${given.method}.`,
    );
  }
  const options = { ...given, method };
  const table = data && tableFromArrays(data, fileOptionsIn(options));
  const dataset = datasetFor(module.description, table, options);
  checkDataSize(dataset.data);
  dataset.warnings.push(...checkSuitability(module, dataset));
  const settled = withDefaults(options, 1, dataset.data);
  if (!settled.map) return sampleInProcess(module, dataset, settled, options.onProgress);
  checkSearchable(module, dataset, settled);
  const { run, summary, rows } = estimateAtMode(module, dataset, settled);
  return { summary, rows, labels: labelResults(run.posterior), draws: {}, paths: {}, missing: [] };
}
