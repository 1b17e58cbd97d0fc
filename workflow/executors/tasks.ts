import type { SamplerModule } from "../../runtime/sampler.js";
import {
  runBacktest,
  type BacktestCheckpoint,
  type BacktestResult,
  type BacktestTask,
} from "../sequential/backtest.js";
import {
  runEvidence,
  type EvidenceCheckpoint,
  type EvidenceResult,
  type EvidenceTask,
} from "../sequential/evidence-pass.js";
import { runChain, type ChainCheckpoint, type ChainLeg, type ChainTask } from "./chain-task.js";
import type { OnProgress } from "../sequential/progress.js";

export type { OnProgress };

/** Pure, seeded work for one model, as plain data. */
export type Task = BacktestTask | EvidenceTask | ChainTask;

type ResultOf<Given extends Task> = Given extends BacktestTask
  ? BacktestResult
  : Given extends ChainTask
    ? ChainLeg
    : EvidenceResult;

export interface Finished<Given extends Task> {
  result: ResultOf<Given>;
  /** On the thread that ran it. */
  seconds: number;
}

/** Runs tasks in the order in which they are given, as many at a time as it can. */
export interface TaskRunner {
  /** `sampler` is the text of a one-file sampler. A task that fails leaves the others running. */
  run<Given extends Task>(
    sampler: string,
    task: Given,
    onProgress: (share: number) => void,
  ): Promise<Finished<Given>>;
  /** Tasks that are not finished never settle. */
  stop(): Promise<void>;
}

/** `from` is a checkpoint that this task offered earlier, for the same module. */
export function perform<Given extends Task>(
  module: SamplerModule,
  task: Given,
  onProgress: OnProgress,
  from?: unknown,
): Finished<Given> {
  const start = performance.now();
  const result = resultOf(module, task, onProgress, from);
  return { result: result as ResultOf<Given>, seconds: (performance.now() - start) / 1000 };
}

function resultOf(
  module: SamplerModule,
  task: Task,
  onProgress: OnProgress,
  from: unknown,
): unknown {
  switch (task.kind) {
    case "backtest":
      return runBacktest(module, task, onProgress, from as BacktestCheckpoint | undefined);
    case "evidence":
      return runEvidence(module, task, onProgress, from as EvidenceCheckpoint | undefined);
    case "chain":
      return runChain(module, task, onProgress, from as ChainCheckpoint | undefined);
  }
}
