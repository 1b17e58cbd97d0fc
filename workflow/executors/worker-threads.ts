import { parentPort, Worker } from "node:worker_threads";
import type { SamplerModule } from "../../runtime/sampler.js";
import { runChain, type ChainResult } from "../run/chain.js";
import type { ProgressListener } from "../run/types.js";
import type { ChainJob, Executor } from "./executor.js";
import { packError, unpackError, type WorkerMessage } from "./messages.js";

/** A sweep allocates nothing, so the default young generation would only hold memory idle. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 8 };

/**
 * Runs jobs on as many threads as their options allow. `entry` is a script that calls
 * `serveChains`, and `workerData` reaches it unchanged.
 */
export function workerExecutor(entry: URL, workerData?: unknown): Executor {
  return {
    async run(jobs, onProgress) {
      const threads = Math.min(jobs.length, ...jobs.map(({ options }) => options.threads));
      const workers = Array.from(
        { length: threads },
        () => new Worker(entry, { workerData, resourceLimits: RESOURCE_LIMITS }),
      );
      const results: ChainResult[] = [];
      const queue = jobs.entries();
      try {
        await Promise.all(workers.map((worker) => drain(worker, queue, results, onProgress)));
        return results;
      } finally {
        await Promise.all(workers.map((worker) => worker.terminate()));
      }
    },
  };
}

/** Feeds one worker from a queue that it shares with the others, until that is empty. */
function drain(
  worker: Worker,
  queue: Iterator<[number, ChainJob]>,
  results: ChainResult[],
  onProgress?: ProgressListener,
): Promise<void> {
  return new Promise((resolve, reject) => {
    let index: number;
    const startNext = (): void => {
      const next = queue.next();
      if (next.done) return resolve();
      index = next.value[0];
      worker.postMessage(next.value[1]);
    };
    worker.on("message", (message: WorkerMessage) => {
      try {
        if (message.kind === "error") throw unpackError(message.error);
        if (message.kind === "progress") return onProgress?.(message.progress);
        results[index] = message.result;
        startNext();
      } catch (error) {
        reject(error);
      }
    });
    worker.on("error", reject);
    worker.on("messageerror", reject);
    worker.on("exit", (code) => {
      reject(new Error(`A worker thread stopped with code ${code} before its chain was done`));
    });
    startNext();
  });
}

/** Makes this worker thread run the jobs that a `workerExecutor` sends it. */
export function serveChains(module: SamplerModule): void {
  const port = parentPort;
  if (!port) throw new Error("serveChains must be called on a worker thread");
  const send = (message: WorkerMessage): void => port.postMessage(message);
  port.on("message", ({ data, options, chain }: ChainJob) => {
    try {
      const result = runChain(module, data, options, chain, (progress) =>
        send({ kind: "progress", progress }),
      );
      send({ kind: "result", result });
    } catch (error) {
      send({ kind: "error", error: packError(error) });
    }
  });
}
