import { threadRunner } from "../task-threads.js";
import type { Task } from "../tasks.js";
import { secondsIn } from "./settings.js";

/** Fewer tasks of a sampler than this get a job each, and are not worth a timing. */
export const FEWEST_TO_BATCH = 16;
const FEWEST_JOBS = 8;
const JOB_SECONDS = 60;
/** A node may be slower than this machine. */
const SHARE_OF_LIMIT = 0.25;
const TIMING_MS = 1000;

/**
 * Estimates a task's seconds from its first second on this machine. A trial job would be more
 * exact, but the others would have to wait in the queue twice.
 */
export async function firstTiming(sampler: string, task: Task): Promise<number> {
  const runner = threadRunner(1);
  const start = performance.now();
  let estimate = Infinity;
  let timer: NodeJS.Timeout | undefined;
  const seconds = await new Promise<number>((resolve) => {
    timer = setTimeout(() => resolve(estimate), TIMING_MS);
    runner
      .run(sampler, task, (share) => (estimate = (performance.now() - start) / 1000 / share))
      .then(
        (finished) => resolve(finished.seconds),
        () => resolve(Infinity),
      );
  });
  clearTimeout(timer);
  await runner.stop();
  return seconds;
}

/** Tasks a job: about a minute's worth, well within the time limit, and never all in a few jobs. */
export function batchSize(tasks: number, secondsEach: number, time?: string): number {
  const limit = time === undefined ? Infinity : secondsIn(time);
  const fitting = Math.min(JOB_SECONDS, SHARE_OF_LIMIT * limit) / secondsEach;
  return Math.max(1, Math.floor(Math.min(fitting, tasks / FEWEST_JOBS)));
}

export function inGroups<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, group) =>
    items.slice(group * size, (group + 1) * size),
  );
}
