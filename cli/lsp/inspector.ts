import { Worker } from "node:worker_threads";
import type { Inspection } from "../../compiler/inspect.js";

const TIME_LIMIT_MS = 30_000;
const MEMORY_LIMIT_MB = 2048;
/** A new thread costs more than most checks, so an outdated one gets this long to finish. */
const PATIENCE_MS = 1000;

/**
 * Compiles texts one at a time on a thread of its own. A text that is slow to compile then holds
 * up no completion, and one that throws, never ends or exhausts the memory costs only the thread.
 */
export class Inspector {
  private worker?: Worker;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly workerFile: string,
    private readonly timeLimitMs: number = TIME_LIMIT_MS,
  ) {}

  /** Gives nothing if the text stopped being wanted first, and rejects on a fault. */
  inspect(source: string, isWanted: () => boolean): Promise<Inspection | undefined> {
    const result = this.queue.then(() => (isWanted() ? this.run(source, isWanted) : undefined));
    this.queue = result.catch(() => undefined);
    return result;
  }

  stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private start(): Worker {
    const resourceLimits = { maxOldGenerationSizeMb: MEMORY_LIMIT_MB };
    // Its output is kept apart, since standard output carries the protocol.
    const worker = new Worker(this.workerFile, { resourceLimits, stdout: true });
    // An error with no listener would end the server, and one can come after a check is given up.
    return worker.on("error", () => {
      if (this.worker === worker) this.worker = undefined;
    });
  }

  private async run(source: string, isWanted: () => boolean): Promise<Inspection | undefined> {
    const worker = (this.worker ??= this.start());
    let stopWaiting = (): void => undefined;
    let inspection: Inspection | undefined;
    try {
      inspection = await new Promise<Inspection | undefined>((resolve, reject) => {
        const tooSlow = `it took over ${this.timeLimitMs / 1000} seconds`;
        const limit = setTimeout(() => reject(new Error(tooSlow)), this.timeLimitMs);
        const watch = setInterval(() => isWanted() || resolve(undefined), PATIENCE_MS);
        worker.on("message", resolve).on("error", reject);
        stopWaiting = () => {
          clearTimeout(limit);
          clearInterval(watch);
          worker.off("message", resolve).off("error", reject);
        };
        worker.postMessage(source);
      });
      return inspection;
    } finally {
      stopWaiting();
      if (!inspection) this.stop();
    }
  }
}
