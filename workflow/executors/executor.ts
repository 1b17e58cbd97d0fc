import type { ModelData, SamplerModule } from "../../runtime/sampler.js";
import { runChain, type ChainResult } from "../run/chain.js";
import type { ProgressListener, RunOptions } from "../run/types.js";

/** A pure, seeded unit of work: its result is the same wherever it runs. */
export interface ChainJob {
  data: ModelData;
  options: RunOptions;
  /** From 0. */
  chain: number;
}

export interface Executor {
  /** The results are in the order of the jobs. One failure stops them all. */
  run(jobs: readonly ChainJob[], onProgress?: ProgressListener): Promise<ChainResult[]>;
}

/** Runs one job after another on this thread. */
export function inProcessExecutor(module: SamplerModule): Executor {
  return {
    run: async (jobs, onProgress) =>
      jobs.map(({ data, options, chain }) => runChain(module, data, options, chain, onProgress)),
  };
}
