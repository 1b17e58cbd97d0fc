import { parentPort, Worker } from "node:worker_threads";
import type { SamplerModule } from "../../runtime/sampler.js";
import { Chain } from "../run/chain.js";
import type { ChainResult } from "../run/record/recording.js";
import type { Window } from "../run/types.js";
import type { Executor, Job, RunningChains, SweepListener } from "./executor.js";
import { packError, unpackError, type Reply, type Request } from "./messages.js";
import { homeOf, nextTurn, workerCount } from "./turns.js";

/** A sweep allocates nothing, so the default young generation would only hold memory idle. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 8 };
/** The clock decides whose turn it is, which changes no draw. */
const TURN_MS = 100;

/**
 * Runs chains on as many threads at a time as their options allow. `entry` is a script that calls
 * `serveChains`, and `workerData` reaches it unchanged. `costsDiffer` says that one chain's sweeps
 * may take much longer than another's.
 */
export function workerExecutor(
  entry: URL,
  workerData?: unknown,
  costsDiffer: boolean = false,
): Executor {
  return (job) => {
    const workers = Array.from(
      { length: workerCount(job.options.chains, job.options.threads, costsDiffer) },
      () => new Worker(entry, { workerData, resourceLimits: RESOURCE_LIMITS }),
    );
    return new WorkerChains(job, workers);
  };
}

class WorkerChains implements RunningChains {
  private readonly sweeps: number[];
  private readonly threads: number;
  private failure?: Error;
  /** By the worker that is taking a turn, who waits for it. */
  private readonly waiting = new Map<Worker, (reply: Reply | Error) => void>();

  constructor(
    job: Job,
    private readonly workers: Worker[],
  ) {
    this.sweeps = new Array(job.options.chains).fill(0);
    this.threads = job.options.threads;
    const fail = (error: Error): void => {
      this.failure ??= error;
      for (const settle of this.waiting.values()) settle(this.failure);
    };
    for (const worker of workers) {
      worker.on("message", (reply: Reply) => this.waiting.get(worker)?.(reply));
      worker.on("error", fail);
      worker.on("messageerror", fail);
      worker.on("exit", (code) => {
        fail(new Error(`A worker thread stopped with code ${code} before its chain was done`));
      });
      worker.postMessage({ kind: "job", job } satisfies Request);
    }
  }

  async advance(goal: Window, onSweeps: SweepListener): Promise<ChainResult[]> {
    const results: ChainResult[] = [];
    const takeTurns = async (): Promise<void> => {
      for (;;) {
        const ready = [...this.sweeps.keys()].filter(
          (chain) => !results[chain] && !this.waiting.has(this.home(chain)),
        );
        if (ready.length === 0) return;
        const chain = nextTurn(ready, this.sweeps);
        const reply = await this.turn(chain, goal);
        this.waiting.delete(this.home(chain));
        if (reply instanceof Error) throw reply;
        if (reply.kind === "error") throw unpackError(reply.error);
        if (reply.result) results[chain] = reply.result;
        this.sweeps[chain] = reply.sweeps;
        onSweeps(chain, reply.sweeps);
      }
    };
    await Promise.all(Array.from({ length: this.threads }, takeTurns));
    return results;
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private home(chain: number): Worker {
    return this.workers[homeOf(chain, this.workers.length)];
  }

  private turn(chain: number, goal: Window): Promise<Reply | Error> {
    return new Promise((settle) => {
      if (this.failure) return settle(this.failure);
      this.waiting.set(this.home(chain), settle);
      this.home(chain).postMessage({ kind: "turn", chain, goal } satisfies Request);
    });
  }
}

/** Makes this worker thread run the chains that a `workerExecutor` gives it. */
export function serveChains(module: SamplerModule): void {
  const port = parentPort;
  if (!port) throw new Error("serveChains must be called on a worker thread");
  const send = (reply: Reply): void => port.postMessage(reply);
  const chains: Chain[] = [];
  let job: Job;
  port.on("message", (request: Request) => {
    if (request.kind === "job") return void (job = request.job);
    try {
      const index = request.chain;
      const chain = (chains[index] ??= new Chain(module, job.data, job.options, index));
      const until = performance.now() + TURN_MS;
      const result = chain.advance(request.goal, () => performance.now() >= until);
      send({ kind: "paused", sweeps: chain.work, result });
    } catch (error) {
      send({ kind: "error", error: packError(error) });
    }
  });
}
