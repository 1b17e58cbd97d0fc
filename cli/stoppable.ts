import { JobsLeft } from "../workflow/executors/slurm/errors.js";
import { Interrupted } from "../workflow/fit/fit-run.js";
import { Stopped } from "./execute.js";

/** Runs `action`, which any of the `signals` asks to save its work and end. */
export async function stoppable<Result>(
  signals: readonly NodeJS.Signals[],
  action: (signal: AbortSignal) => Promise<Result>,
  onStop?: () => void,
): Promise<Result> {
  const stopper = new AbortController();
  const release = (): void => signals.forEach((signal) => process.off(signal, stop));
  const stop = (signal: NodeJS.Signals): void => {
    // With no listener left, a second signal ends the process at once.
    release();
    onStop?.();
    stopper.abort(signal);
  };
  for (const signal of signals) process.on(signal, stop);
  try {
    return await action(stopper.signal);
  } catch (error) {
    if (!(error instanceof Interrupted || error instanceof JobsLeft)) throw error;
    throw new Stopped(stopper.signal.reason, error.message, error.hint);
  } finally {
    release();
  }
}
