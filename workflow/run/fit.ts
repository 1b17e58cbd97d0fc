import type { SamplerModule } from "../../runtime/sampler.js";
import type { Executor } from "../executors/executor.js";
import { summarise } from "../summary/summarise.js";
import { course, type FinishedRun } from "./course.js";
import { writeInputs, writeResults, type RunInputs } from "./folder/write.js";
import { checkOptions } from "./options.js";
import { inDataTerms } from "./sampling-errors.js";
import type { ProgressListener, Summary } from "./types.js";

export interface FitRequest extends RunInputs {
  module: SamplerModule;
  executor: Executor;
  onProgress?: ProgressListener;
}

/** Runs the chains and writes the run folder. */
export async function fitRun(request: FitRequest): Promise<Summary> {
  const { module, dataset, options, folder } = request;
  checkOptions(options, module.description);
  writeInputs(request, module.description);
  try {
    const run = await runChains(request);
    const summary = summarise(run);
    writeResults(folder, run.posterior, summary);
    return summary;
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
}

async function runChains(request: FitRequest): Promise<FinishedRun> {
  const { module, executor, dataset, options, onProgress } = request;
  const chains = executor({ data: dataset.data, options });
  try {
    const stretches = course(module, dataset, options);
    let step = stretches.next();
    while (!step.done) {
      const { goal, outlook } = step.value;
      step = stretches.next(
        await chains.advance(goal, (chain, sweeps) => onProgress?.({ chain, sweeps, ...outlook })),
      );
    }
    return step.value;
  } finally {
    await chains.stop();
  }
}
