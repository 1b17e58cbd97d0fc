import type { ModelData, SamplerModule } from "../../runtime/sampler.js";
import type { SavedChain } from "../run/chain.js";
import { storedOptions } from "../run/checkpoint.js";
import type { ChainResult } from "../run/record/recording.js";
import type { Window } from "../run/types.js";
import { runChain, workOf, type ChainLeg, type ChainTask } from "./chain-task.js";
import type { Executor, Job, RunningChains, TurnListener } from "../run/executor.js";
import { ClusterError } from "./slurm/errors.js";
import type { TaskRunner } from "./tasks.js";

const SPOOL_BYTES = 1 << 27;

interface TaskChainSettings {
  /** A one-file sampler, as imported and as text. */
  module: SamplerModule;
  code: string;
  openRunner(): TaskRunner;
  onNote?: (text: string) => void;
  spoolBytes?: number;
}

/**
 * Runs each stretch of each chain as a task. A chain is saved only where a task has ended, and
 * always there, so a resumed run asks for the very tasks that the stopped one was waiting for.
 */
export function taskExecutor(settings: TaskChainSettings): Executor {
  return (job) => new TaskChains(job, settings);
}

/** Gives a listener one turn at a time, and none after it has thrown. */
class TurnQueue {
  /** Rejects with what the listener threw, and never resolves. */
  readonly refusal: Promise<never>;
  private refuse!: (error: unknown) => void;
  private last: Promise<void> = Promise.resolve();

  constructor() {
    this.refusal = new Promise((_, reject) => (this.refuse = reject));
  }

  add(turn: () => void | Promise<void>): Promise<void> {
    this.last = this.last.then(turn);
    this.last.catch(this.refuse);
    return this.last;
  }
}

/** A NaN has many bit patterns, and a resumed run reads its data with only one. */
function asStored(data: ModelData): ModelData {
  const series = Object.entries(data.series).map(([name, one]) => [
    name,
    { ...one, values: one.values.map((value) => (Number.isNaN(value) ? NaN : value)) },
  ]);
  return { ...data, series: Object.fromEntries(series) };
}

class TaskChains implements RunningChains {
  private readonly job: Job;
  private readonly runner: TaskRunner;
  private readonly saved = new Map<number, SavedChain>();
  private readonly unsaved = new Set<number>();
  private readonly sweeps: number[];

  constructor(
    job: Job,
    private readonly settings: TaskChainSettings,
  ) {
    this.job = { ...job, data: asStored(job.data) };
    this.runner = settings.openRunner();
    this.sweeps = new Array(job.options.chains).fill(0);
  }

  restore(chain: number, saved: SavedChain): void {
    this.saved.set(chain, saved);
    this.sweeps[chain] = saved.sweeps;
  }

  async advance(goal: Window, onTurn: TurnListener): Promise<ChainResult[]> {
    const { onNote } = this.settings;
    const queue = new TurnQueue();
    const report = (chain: number, sweeps: number = this.sweeps[chain]): Promise<void> => {
      this.sweeps[chain] = sweeps;
      return queue.add(() => onTurn(chain, { sweeps, spooled: [] }));
    };
    const keep = (chain: number, { saved, ...turn }: ChainLeg): Promise<void> =>
      queue.add(() => {
        this.saved.set(chain, saved);
        this.unsaved.add(chain);
        this.sweeps[chain] = turn.sweeps;
        return onTurn(chain, { ...turn, needsSaving: true });
      });

    const failures: unknown[] = [];
    let running = this.sweeps.length;
    const reachGoal = async (chain: number): Promise<ChainResult | undefined> => {
      await report(chain);
      for (;;) {
        const leg = await this.nextLeg(chain, goal, report).catch((error) => {
          failures.push(error);
          if (--running > 0 && !(error instanceof ClusterError))
            onNote?.(`Chain ${chain + 1} has failed. Waiting for the others, to keep their work.`);
        });
        if (!leg) return undefined;
        await keep(chain, leg);
        if (!leg.result) continue;
        running--;
        return leg.result;
      }
    };

    const all = Promise.all([...this.sweeps.keys()].map(reachGoal));
    const results = await Promise.race([all, queue.refusal]);
    if (failures.length > 0) throw failures[0];
    return results as ChainResult[];
  }

  async save(chain: number): Promise<SavedChain | undefined> {
    return this.unsaved.delete(chain) ? this.saved.get(chain) : undefined;
  }

  release(chain: number): void {
    this.saved.delete(chain);
  }

  stop(): Promise<void> {
    return this.runner.stop();
  }

  private async nextLeg(
    chain: number,
    { warmup, draws, thin }: Window,
    report: (chain: number, sweeps: number) => unknown,
  ): Promise<ChainLeg> {
    const { module, code, spoolBytes = SPOOL_BYTES } = this.settings;
    const { data, options } = this.job;
    const goal = { warmup, draws, thin };
    const saved = this.saved.get(chain);
    const task: ChainTask = {
      kind: "chain",
      data,
      options: storedOptions(options),
      chain,
      goal,
      saved,
      spoolBytes,
    };
    const { total, own } = workOf(task);
    // With no sweep to make, reading off the result is not worth a place in a queue.
    if (own <= 0) return runChain(module, task, () => {});
    const onProgress = (share: number): void =>
      void report(chain, Math.max(this.sweeps[chain], Math.round(total - (1 - share) * own)));
    return (await this.runner.run(code, task, onProgress)).result;
  }
}
