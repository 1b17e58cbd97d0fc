import { parentPort, Worker } from "node:worker_threads";
import type { SamplerModule } from "../../runtime/sampler.js";
import type { SavedChain } from "../run/chain.js";
import type { ChainResult } from "../run/record/recording.js";
import type { Window } from "../run/types.js";
import { endIdleWorker } from "./end-worker.js";
import {
  ChainHost,
  type Executor,
  type Job,
  type RunningChains,
  type Turn,
  type TurnListener,
} from "../run/executor.js";
import { packError, unpackError, type Question, type Reply, type Request } from "./messages.js";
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
  private readonly released: Set<number> = new Set();
  /** Released workers end side by side, while the other chains are saved. */
  private readonly endings: Promise<void>[] = [];
  /** By the worker that has been asked a question, who waits for it. */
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
        if (this.isReleased(worker)) return;
        fail(new Error(`A worker thread stopped with code ${code} before its chain was done`));
      });
      worker.postMessage({ kind: "job", job } satisfies Request);
    }
  }

  restore(chain: number, saved: SavedChain): void {
    this.home(chain).postMessage({ kind: "restore", chain, saved } satisfies Request);
  }

  async advance(goal: Window, onTurn: TurnListener): Promise<ChainResult[]> {
    const results: ChainResult[] = [];
    const busy = new Set<Worker>();
    const errors: unknown[] = [];
    const takeTurns = async (): Promise<void> => {
      while (errors.length === 0) {
        const ready = [...this.sweeps.keys()].filter(
          (chain) => !results[chain] && !busy.has(this.home(chain)),
        );
        if (ready.length === 0) return;
        const chain = nextTurn(ready, this.sweeps);
        busy.add(this.home(chain));
        const turn = (await this.ask({ kind: "turn", chain, goal })) as Turn;
        if (turn.result) results[chain] = turn.result;
        this.sweeps[chain] = turn.sweeps;
        await onTurn(chain, turn);
        busy.delete(this.home(chain));
      }
    };
    const threads = Array.from({ length: this.threads }, takeTurns);
    await Promise.all(threads.map((thread) => thread.catch((error) => errors.push(error))));
    if (errors.length > 0) throw errors[0];
    return results;
  }

  save(chain: number): Promise<SavedChain | undefined> {
    return this.ask({ kind: "save", chain }) as Promise<SavedChain | undefined>;
  }

  release(chain: number): void {
    this.released.add(chain);
    const worker = this.home(chain);
    if (this.isReleased(worker)) this.endings.push(endIdleWorker(worker));
  }

  async stop(): Promise<void> {
    await Promise.all(this.endings);
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private isReleased(worker: Worker): boolean {
    return this.sweeps.every((_, chain) => this.home(chain) !== worker || this.released.has(chain));
  }

  private home(chain: number): Worker {
    return this.workers[homeOf(chain, this.workers.length)];
  }

  /** A worker takes one question at a time. */
  private async ask(question: Question): Promise<unknown> {
    if (this.failure) throw this.failure;
    const worker = this.home(question.chain);
    const reply = await new Promise<Reply | Error>((settle) => {
      this.waiting.set(worker, settle);
      worker.postMessage(question);
    });
    this.waiting.delete(worker);
    if (reply instanceof Error) throw reply;
    if ("error" in reply) throw unpackError(reply.error);
    return reply.answer;
  }
}

/** Makes this worker thread run the chains that a `workerExecutor` gives it. */
export function serveChains(module: SamplerModule): void {
  const port = parentPort;
  if (!port) throw new Error("serveChains must be called on a worker thread");
  const send = (reply: Reply): void => port.postMessage(reply);
  let host: ChainHost;
  port.on("message", (request: Request) => {
    if (request.kind === "job") return void (host = new ChainHost(module, request.job));
    if (request.kind === "restore") return host.restore(request.chain, request.saved);
    try {
      if (request.kind === "save") return send({ answer: host.save(request.chain) });
      const until = performance.now() + TURN_MS;
      send({ answer: host.turn(request.chain, request.goal, () => performance.now() >= until) });
    } catch (error) {
      send({ error: packError(error) });
    }
  });
}
