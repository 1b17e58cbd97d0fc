// What a one-file sampler does as an element of a job array.
import { existsSync, rmSync } from "node:fs";
import { constants, hostname } from "node:os";
import { Worker } from "node:worker_threads";
import type { SamplerModule } from "../../../runtime/sampler.js";
import { writeAtomically } from "../../base/files.js";
import { encode } from "../../run/record/codec.js";
import { packError } from "../messages.js";
import { perform, type Task } from "../tasks.js";
import {
  readStored,
  SharedFolder,
  writeLightly,
  type ArrayRecord,
  type StoredOutcome,
} from "./folder.js";

export const JOB_FLAG = "--slurm-job";
const PROGRESS_MS = 2000;
const CHECKPOINT_MS = 30_000;
/** A large checkpoint is written less often, so that saving takes at most this share of the time. */
const SAVING_SHARE = 0.02;
const TERMINATED = 128 + constants.signals.SIGTERM;

interface BatchOrder {
  slurmRoot: string;
  keys: string[];
  /** Its one element is set when the job is told to end. */
  ending: Int32Array;
}

/** The tasks run on a worker thread, since a busy main thread would never hear a signal. */
export function runJob(script: string, [slurmRoot, name, index]: string[]): void {
  const record = readStored<ArrayRecord>(new SharedFolder(slurmRoot ?? "").record(name ?? ""));
  const keys = record?.batches[Number(index)];
  if (!record || !keys) return fail(`Cannot read job ${index} of ${name} in ${slurmRoot}.`);
  if (Number(process.env.SLURM_RESTART_COUNT) > record.retries)
    return fail(`Slurm has requeued this job ${process.env.SLURM_RESTART_COUNT} times.`);
  console.log(`Node ${process.version} on ${hostname()}`);
  const order: BatchOrder = { slurmRoot, keys, ending: new Int32Array(new SharedArrayBuffer(4)) };
  process.on("SIGTERM", () => Atomics.store(order.ending, 0, 1));
  new Worker(script, { workerData: order })
    .on("error", (error) => fail(error.message))
    .on("exit", (code) => (process.exitCode ||= code));
}

function fail(message: string): void {
  console.error(message);
  process.exitCode = 1;
}

export function serveBatch(module: SamplerModule, { slurmRoot, keys, ending }: BatchOrder): void {
  const folder = new SharedFolder(slurmRoot);
  const isEnding = (): boolean => Atomics.load(ending, 0) === 1;
  for (const key of keys) {
    if (isEnding()) process.exit(TERMINATED);
    if (existsSync(folder.file("results", key))) continue;
    writeAtomically(folder.file("results", key), encode(outcomeOf(module, folder, key, isEnding)));
    for (const kind of ["checkpoints", "progress", "tasks"] as const)
      rmSync(folder.file(kind, key), { force: true });
    console.log(`Finished ${key}`);
  }
}

function outcomeOf(
  module: SamplerModule,
  folder: SharedFolder,
  key: string,
  isEnding: () => boolean,
): StoredOutcome {
  const task = readStored<Task>(folder.file("tasks", key));
  if (!task) throw new Error(`Cannot read ${folder.file("tasks", key)}.`);
  const from = readStored<never>(folder.file("checkpoints", key));
  console.log(from === undefined ? `Starting ${key}` : `Continuing ${key} from its checkpoint`);
  if (from === undefined) writeLightly(folder.file("progress", key), encode(0));

  let reportAt = performance.now() + PROGRESS_MS;
  let saveAt = performance.now() + CHECKPOINT_MS;
  const onProgress = (share: number, checkpoint?: () => unknown): void => {
    const [now, mustEnd] = [performance.now(), isEnding()];
    if (now >= reportAt) {
      writeLightly(folder.file("progress", key), encode(share));
      reportAt = now + PROGRESS_MS;
    }
    if (!checkpoint || (now < saveAt && !mustEnd)) return;
    writeAtomically(folder.file("checkpoints", key), encode(checkpoint()));
    saveAt = now + Math.max(CHECKPOINT_MS, (performance.now() - now) / SAVING_SHARE);
    if (!mustEnd) return;
    console.log(`Told to end; saved ${key} at ${Math.floor(100 * share)}%`);
    process.exit(TERMINATED);
  };
  try {
    return { finished: perform(module, task, onProgress, from) };
  } catch (error) {
    // A full disk or a lack of memory is the node's failure, and no outcome of the task.
    if (error instanceof Error && ("syscall" in error || /allocation failed/.test(error.message)))
      throw error;
    return { error: packError(error) };
  }
}
