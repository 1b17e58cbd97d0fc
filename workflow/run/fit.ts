import type { SamplerModule } from "../../runtime/sampler.js";
import type { Executor } from "../executors/executor.js";
import { summarise } from "../summary/summarise.js";
import { writeInputs, writeResults, type RunInputs } from "./folder/write.js";
import { checkOptions } from "./options.js";
import { combineChains } from "./posterior.js";
import { inDataTerms } from "./sampling-errors.js";
import type { ProgressListener, Summary } from "./types.js";

export interface FitRequest extends RunInputs {
  module: SamplerModule;
  executor: Executor;
  onProgress?: ProgressListener;
}

/** Runs the chains and writes the run folder. */
export async function fitRun(request: FitRequest): Promise<Summary> {
  const { module, executor, dataset, options, folder, onProgress } = request;
  checkOptions(options, module.description);
  writeInputs(request, module.description);
  try {
    const jobs = Array.from({ length: options.chains }, (_, chain) => ({
      data: dataset.data,
      options,
      chain,
    }));
    const chains = await executor.run(jobs, onProgress);
    const posterior = combineChains(module, dataset, options, chains);
    const summary = summarise(posterior);
    writeResults(folder, posterior, summary);
    return summary;
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
}
