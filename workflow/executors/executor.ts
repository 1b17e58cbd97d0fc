import type { ModelData, SamplerModule } from "../../runtime/sampler.js";
import { Chain, workFor } from "../run/chain.js";
import type { ChainResult } from "../run/record/recording.js";
import type { RunOptions, Window } from "../run/types.js";

const REPORTS_A_STRETCH = 100;

/** Pure, seeded work: its results are the same wherever it runs. */
export interface Job {
  data: ModelData;
  options: RunOptions;
}

export type SweepListener = (chain: number, sweeps: number) => void;

/** A job's chains, which wait where they are between stretches. */
export interface RunningChains {
  /** The results are in the order of the chains. */
  advance(goal: Window, onSweeps: SweepListener): Promise<ChainResult[]>;
  stop(): Promise<void>;
}

export type Executor = (job: Job) => RunningChains;

/** Chains that take turns on this thread. The result is a function that advances them all. */
export function chainsInProcess(
  module: SamplerModule,
  { data, options }: Job,
): (goal: Window, onSweeps: SweepListener) => ChainResult[] {
  const chains: Chain[] = [];
  return (goal, onSweeps) =>
    Array.from({ length: options.chains }, (_, index) => {
      const chain = (chains[index] ??= new Chain(module, data, options, index));
      const every = Math.ceil((workFor(goal, { data, options }) - chain.work) / REPORTS_A_STRETCH);
      for (;;) {
        const next = every * (Math.floor(chain.work / every) + 1);
        const result = chain.advance(goal, () => chain.work >= next);
        onSweeps(index, chain.work);
        if (result) return result;
      }
    });
}

export function inProcessExecutor(module: SamplerModule): Executor {
  return (job) => {
    const advance = chainsInProcess(module, job);
    return { advance: async (goal, onSweeps) => advance(goal, onSweeps), stop: async () => {} };
  };
}
