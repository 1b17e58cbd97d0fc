import type { SamplerModule } from "../../runtime/sampler.js";
import type { Executor, RunningChains, Turn } from "../run/executor.js";
import { summarise } from "../summary/summarise.js";
import { UserError } from "../base/user-error.js";
import { course, progressOf, type FinishedRun, type Stretch } from "../run/course.js";
import { Checkpoints } from "../folder/checkpoints.js";
import { withLock, type Lock } from "../folder/lock.js";
import { discardReplacedJobs, writeInputs, writeResults, type RunInputs } from "../folder/write.js";
import { checkOptions } from "../run/options.js";
import { inDataTerms } from "../data/sampling-errors.js";
import { resumeCommand } from "../folder/messages.js";
import type { ProgressListener } from "../run/types.js";
import type { Summary } from "../summary/types.js";

const SHORTEST_PERIOD_MS = 2000;
/** By default, checkpoints are spaced so as to take at most this share of the time. */
const CHECKPOINT_SHARE = 0.02;

/** What a caller may see of a run, and do to it. None of it changes a draw. */
export interface Supervision {
  /** Seconds between a chain's checkpoints. By default 2, or more where they are slow to write. */
  checkpointEvery?: number;
  /** Aborting it saves every chain, and fails the fit with a `UserError`. */
  signal?: AbortSignal;
  onProgress?: ProgressListener;
  /** Told what a resumed run starts from. */
  onNote?: (text: string) => void;
}

export interface FitRequest extends RunInputs, Supervision {
  module: SamplerModule;
  executor: Executor;
}

/** The run was asked to stop, and can be resumed. */
export class Interrupted extends UserError {
  constructor(folder: string) {
    super(
      `The run was stopped, and is saved in ${folder}.`,
      `Go on with \`${resumeCommand(folder)}\`. A one-file sampler takes the same options.`,
    );
  }
}

/** Runs the chains and writes the run folder. */
export async function fitRun(request: FitRequest): Promise<Summary> {
  checkOptions(request.options, request.module.description);
  return withLock(request.folder, (lock) => startRun(request, lock));
}

export async function startRun(request: FitRequest, lock: Lock): Promise<Summary> {
  await discardReplacedJobs(request);
  writeInputs(request, request.module.description, lock);
  return finishRun(request, lock, "seeds");
}

/** For a folder that has its inputs. */
export async function finishRun(
  request: FitRequest,
  lock: Lock,
  from: "seeds" | "checkpoints",
): Promise<Summary> {
  const { module, executor, dataset, options, folder, onNote = () => {} } = request;
  const checkpoints = new Checkpoints(folder, lock, module.description, options);
  try {
    const chains = executor({ data: dataset.data, options });
    let run: FinishedRun;
    try {
      const start = from === "checkpoints" ? checkpoints.load(chains, onNote) : undefined;
      run = await runChains(request, chains, checkpoints, start);
    } finally {
      await chains.stop();
    }
    const summary = summarise(run);
    writeResults(folder, run.posterior, summary, lock);
    return summary;
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
}

async function runChains(
  request: FitRequest,
  chains: RunningChains,
  checkpoints: Checkpoints,
  start: Stretch | undefined,
): Promise<FinishedRun> {
  const { module, dataset, options, folder, signal, checkpointEvery, onProgress } = request;
  const stretches = course(module, dataset, options, checkpoints.spool, start);
  let stretch = stretches.next().value as Stretch;
  const nextDue = (costMs: number): number =>
    performance.now() +
    (checkpointEvery === undefined
      ? Math.max(SHORTEST_PERIOD_MS, (costMs * options.chains) / CHECKPOINT_SHARE)
      : 1000 * checkpointEvery);
  const due = new Array<number>(options.chains).fill(nextDue(0));
  /** Chains whose last draws could not be spooled. Their earlier checkpoints must stand. */
  const aheadOfSpool = new Set<number>();

  const save = async (chain: number): Promise<void> => {
    const began = performance.now();
    const saved = await chains.save(chain);
    if (saved && !aheadOfSpool.has(chain)) checkpoints.write(chain, saved, stretch);
    due[chain] = nextDue(performance.now() - began);
  };
  const saveAll = async (): Promise<void> => {
    for (const chain of due.keys()) await save(chain);
  };
  const onTurn = async (chain: number, { sweeps, spooled, needsSaving }: Turn): Promise<void> => {
    aheadOfSpool.add(chain);
    checkpoints.append(chain, spooled);
    aheadOfSpool.delete(chain);
    onProgress?.(progressOf(chain, sweeps, stretch, options));
    if (signal?.aborted) throw new Interrupted(folder);
    if (needsSaving || performance.now() >= due[chain]) await save(chain);
  };

  for (;;) {
    const step = stretches.next(
      await chains.advance(stretch.goal, onTurn).catch(async (error: unknown) => {
        if (error instanceof Interrupted) await saveAll();
        throw error;
      }),
    );
    if (step.done) {
      // The results are written from these again after a kill, and a longer run starts from them.
      for (const chain of due.keys()) {
        await save(chain);
        // This is the peak of a run's memory, with the results held twice.
        chains.release?.(chain);
      }
      return step.value;
    }
    stretch = step.value;
  }
}
