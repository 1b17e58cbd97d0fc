import { randomBytes } from "node:crypto";
import { mkdirSync, existsSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { withFileErrors, writeAtomically } from "../../base/files.js";
import { plural } from "../../base/text.js";
import { encode } from "../../run/record/codec.js";
import { UserError } from "../../base/user-error.js";
import { unpackError } from "../messages.js";
import type { Finished, Task, TaskRunner } from "../tasks.js";
import { batchSize, FEWEST_TO_BATCH, firstTiming, inGroups } from "./batching.js";
import { cancelJobs } from "./cancel.js";
import { arrayLimit, readQueue, type QueuedJob } from "./commands.js";
import { ClusterError } from "./errors.js";
import {
  decodeStored,
  hashOfParts,
  readStored,
  SharedFolder,
  SLURM_FOLDER,
  writeLightly,
  type StoredOutcome,
} from "./folder.js";
import { cancelled, left, lost, refused, stuck } from "./reports.js";
import { DEFAULT_RETRIES, type SlurmOptions } from "./settings.js";
import { submitArray } from "./submit.js";

/** Looks come a tenth of the run's age apart, within these bounds in milliseconds. */
const FOLDER_LOOKS = [200, 5000] as const;
const QUEUE_LOOKS = [2000, 30_000] as const;
/** A result can reach a shared disk after its job has left the queue. */
const MISSES_TO_BE_LOST = 2;
const MOST_PASSING_REFUSALS = 5;
const MOST_FAILED_READS = 10;
const QUEUE_IS_FULL = /MaxSubmit|job submit limit|Invalid job array|temporarily/i;
/** Slurm words a job that asks too much like a full queue, but names the limit. */
const ASKS_TOO_MUCH = /PerJob|PerNode/;
const NO_CONTACT = /Unable to contact/i;
/** Reasons for waiting that time alone does not cure. */
const STUCK =
  /held|_HOLD|SPECIAL_EXIT|^Partition(Time|Node|Config|Down|Inactive)|PerJob|^Invalid|BadConstraints/i;

interface Sampler {
  code: string;
  hash: string;
  isWritten?: boolean;
  secondsEach?: number;
}

interface Unit {
  key: string;
  sampler: Sampler;
  task: Task;
  failures: number;
  /** Set once a job has ended in the middle of it, so that it holds up no other. */
  goesAlone?: boolean;
  share: number;
  /** The same task may be asked for twice. */
  callers: {
    onProgress(share: number): void;
    resolve(finished: Finished<Task>): void;
    reject(error: unknown): void;
  }[];
}

/** An element of an array that is, as far as is known, in the queue. */
interface Job {
  name: string;
  index: number;
  keys: string[];
  misses: number;
  /** If it was another command's, or sbatch gave no answer, its end counts against no task. */
  isCounted: boolean;
}

/** Runs tasks as Slurm job arrays. All that it knows can be found again in the folder and the queue. */
export class SlurmRunner implements TaskRunner {
  private readonly units = new Map<string, Unit>();
  private readonly samplers = new Map<string, Sampler>();
  private readonly jobs = new Set<Job>();
  private readonly failedReads = new Map<string, number>();
  private readonly said = new Set<string>();
  private readonly stopper = new AbortController();
  private readonly halt: AbortSignal;
  private readonly shared: SharedFolder;
  private readonly retries: number;
  private readonly openedAt = performance.now();
  private queueReadAt = -Infinity;
  /** Until the queue has been read, an earlier command's jobs may be running any task. */
  private knowsEarlierJobs: boolean;
  private isHeldBack = false;
  private refusals = 0;
  private largestArray?: number;
  private watching?: Promise<void>;

  constructor(
    private readonly options: SlurmOptions,
    private readonly folder: string,
  ) {
    this.retries = options.retries ?? DEFAULT_RETRIES;
    this.halt = this.stopper.signal;
    options.signal?.addEventListener("abort", () => this.stopper.abort(), { signal: this.halt });
    if (options.signal?.aborted) this.stopper.abort();
    this.shared = this.guarded(() => {
      mkdirSync(join(folder, SLURM_FOLDER), { recursive: true });
      const shared = new SharedFolder(realpathSync(join(folder, SLURM_FOLDER)));
      rmSync(shared.cancelMark, { force: true });
      return shared;
    });
    this.knowsEarlierJobs = this.shared.list("arrays").size === 0;
  }

  run<Given extends Task>(
    code: string,
    task: Given,
    onProgress: (share: number) => void,
  ): Promise<Finished<Given>> {
    const sampler = this.samplers.get(code) ?? { code, hash: hashOfParts(code) };
    this.samplers.set(code, sampler);
    const key = hashOfParts(sampler.hash, encode(task));
    const unit = this.units.get(key) ?? { key, sampler, task, failures: 0, share: 0, callers: [] };
    this.units.set(key, unit);
    this.watching ??= this.watch();
    return new Promise((resolve, reject) => {
      unit.callers.push({ onProgress, resolve: resolve as (finished: unknown) => void, reject });
    });
  }

  /** Leaves the jobs running. */
  async stop(): Promise<void> {
    this.units.clear();
    this.stopper.abort();
    await this.watching;
  }

  private async watch(): Promise<void> {
    try {
      // Tasks that are given together go in the same arrays.
      await pause(0);
      while (this.units.size > 0) {
        if (this.halt.aborted) {
          const unsubmitted = this.unsubmitted().length;
          throw left(this.folder, this.units.size - unsubmitted, unsubmitted);
        }
        await this.look();
        if (this.units.size === 0) break;
        await pause(this.interval(FOLDER_LOOKS), undefined, { signal: this.halt }).catch(() => {});
      }
    } catch (error) {
      for (const unit of [...this.units.values()]) this.reject(unit, error);
    }
    this.watching = undefined;
  }

  private interval([least, most]: readonly [number, number]): number {
    return Math.min(most, Math.max(least, (performance.now() - this.openedAt) / 10));
  }

  private async look(): Promise<void> {
    const { poll } = this.options;
    const wait = poll === undefined ? this.interval(QUEUE_LOOKS) : 1000 * poll;
    const isDue = performance.now() >= this.queueReadAt + wait;
    const hasCause = this.jobs.size > 0 || !this.knowsEarlierJobs || this.isHeldBack;
    // The queue comes first, so that a job that ends between the two looks is not taken for lost.
    const queue = isDue && hasCause ? await this.askQueue() : undefined;
    this.guarded(() => this.collect());
    if (this.units.size === 0) return;
    if (existsSync(this.shared.cancelMark)) {
      // An array may have been on its way while the others were cancelled.
      await cancelJobs(this.folder).catch(() => {});
      throw cancelled(this.folder);
    }
    if (queue) this.reconcile(queue);
    if (this.knowsEarlierJobs && !this.isHeldBack) await this.submitWaiting();
  }

  private async askQueue(): Promise<QueuedJob[] | undefined> {
    const queue = await readQueue();
    this.queueReadAt = performance.now();
    if (!("complaint" in queue)) return queue;
    if (!this.halt.aborted)
      this.sayOnce(`Cannot read Slurm's queue, and will keep trying: ${queue.complaint}`);
    return undefined;
  }

  private collect(): void {
    for (const key of this.shared.list("results")) {
      const unit = this.units.get(key);
      if (!unit) continue;
      const path = this.shared.file("results", key);
      const bytes = this.readPatiently(path);
      if (!bytes) continue;
      const outcome = decodeStored<StoredOutcome>(bytes);
      if (outcome?.constructor !== Object) rmSync(path, { force: true });
      else if ("finished" in outcome) {
        this.units.delete(key);
        for (const { resolve } of unit.callers) resolve(outcome.finished);
      } else {
        // The caller decides whether a failure is final.
        for (const kind of ["results", "checkpoints"] as const)
          rmSync(this.shared.file(kind, key), { force: true });
        this.reject(unit, unpackError(outcome.error));
      }
    }
    for (const key of this.shared.list("progress")) {
      const unit = this.units.get(key);
      const share = unit && readStored<number>(this.shared.file("progress", key));
      if (!unit || !share || !(share > unit.share)) continue;
      unit.share = share;
      for (const { onProgress } of unit.callers) onProgress(share);
    }
  }

  /** A shared disk can fail for a moment, which is no reason to throw a result away. */
  private readPatiently(path: string): Buffer | undefined {
    try {
      return readFileSync(path);
    } catch (error) {
      const failures = (this.failedReads.get(path) ?? 0) + 1;
      if (failures > MOST_FAILED_READS) throw error;
      this.failedReads.set(path, failures);
      return undefined;
    }
  }

  private reconcile(queue: readonly QueuedJob[]): void {
    this.isHeldBack = false;
    if (!this.knowsEarlierJobs) this.adopt(queue.filter(({ hasEnded }) => !hasEnded));
    const byPlace = new Map(queue.map((job) => [`${job.name} ${job.index}`, job]));
    let again = 0;
    for (const job of this.jobs) {
      const queued = byPlace.get(`${job.name} ${job.index}`);
      job.misses = queued && !queued.hasEnded ? 0 : job.misses + 1;
      if (queued && !queued.hasEnded && STUCK.test(`${queued.reason} ${queued.state}`)) {
        this.sayOnce(stuck(this.folder, queued.arrayId, queued.reason));
      }
      if (job.misses < MISSES_TO_BE_LOST) continue;
      this.jobs.delete(job);
      again += this.countFailure(job, queued?.state);
    }
    if (again > 0) this.options.onNote?.(`${plural(again, "task")} ended early; trying again.`);
  }

  private adopt(live: readonly QueuedJob[]): void {
    const records = this.shared.ownArrays(live.map(({ name }) => name));
    const batches = new Map(records.map(({ name, batches }) => [name, batches]));
    for (const { name, index } of live) {
      const keys = batches.get(name)?.[index];
      if (keys) this.jobs.add({ name, index, keys, misses: 0, isCounted: false });
    }
    this.knowsEarlierJobs = true;
    if (this.jobs.size > 0)
      this.options.onNote?.(`Picked up ${plural(this.jobs.size, "job")} in Slurm's queue.`);
  }

  /** Returns how many of the job's tasks are to be tried again. */
  private countFailure({ name, index, keys, isCounted }: Job, state?: string): number {
    const unfinished = keys.flatMap((key) => this.units.get(key) ?? []);
    if (!isCounted || unfinished.length === 0) return 0;
    // Tasks that only waited behind the one that was running are not to blame.
    const hasBegun =
      unfinished.length < keys.length || existsSync(this.shared.file("progress", keys[0]));
    if (hasBegun) unfinished[0].goesAlone = true;
    for (const unit of hasBegun ? unfinished.slice(0, 1) : unfinished) {
      if (++unit.failures > this.retries)
        this.reject(unit, lost(this.folder, unit.failures, this.shared.log(name, index), state));
    }
    return unfinished.filter(({ key }) => this.units.has(key)).length;
  }

  private unsubmitted(): Unit[] {
    const submitted = new Set([...this.jobs].flatMap(({ keys }) => keys));
    return [...this.units.values()].filter(({ key }) => !submitted.has(key));
  }

  private async submitWaiting(): Promise<void> {
    const waiting = this.unsubmitted();
    for (const sampler of new Set(waiting.map((unit) => unit.sampler))) {
      this.largestArray ??= await arrayLimit();
      if (this.largestArray === 0) {
        throw new ClusterError(
          "This cluster allows no job arrays: its MaxArraySize is 0.",
          "Ask its administrators to raise that, or run with --threads inside one job of your own.",
        );
      }
      const batches = await this.inBatches(waiting.filter((unit) => unit.sampler === sampler));
      for (const array of inGroups(batches, this.largestArray)) {
        if (this.halt.aborted || existsSync(this.shared.cancelMark)) return;
        await this.submit(sampler, array);
        if (this.isHeldBack) return;
      }
    }
  }

  private async inBatches(units: readonly Unit[]): Promise<Unit[][]> {
    const [{ sampler, task }] = units;
    const { batch, time } = this.options;
    if (batch === undefined && units.length >= FEWEST_TO_BATCH)
      sampler.secondsEach ??= await firstTiming(sampler.code, task);
    const size = batch ?? batchSize(units.length, sampler.secondsEach ?? Infinity, time);
    const alone = units.filter(({ goesAlone }) => goesAlone);
    const together = units.filter(({ goesAlone }) => !goesAlone);
    return [...inGroups(alone, 1), ...inGroups(together, size)];
  }

  private async submit(sampler: Sampler, array: readonly Unit[][]): Promise<void> {
    const { shared, retries } = this;
    const name = `stickle-${randomBytes(6).toString("hex")}`;
    const batches = array.map((batch) => batch.map(({ key }) => key));
    const answer = await this.guarded(() => {
      if (!sampler.isWritten) writeAtomically(shared.sampler(sampler.hash), [sampler.code]);
      sampler.isWritten = true;
      for (const { key, task } of array.flat())
        writeLightly(shared.file("tasks", key), encode(task));
      const record = { name, root: shared.root, batches, retries };
      return submitArray(shared, record, shared.sampler(sampler.hash), this.options);
    });
    const isTaken = "output" in answer;
    if (isTaken || answer.unsure) {
      for (const [index, keys] of batches.entries())
        this.jobs.add({ name, index, keys, misses: 0, isCounted: isTaken });
    } else this.guarded(() => rmSync(shared.record(name), { force: true }));
    if (isTaken) {
      this.refusals = 0;
      if (this.queueReadAt === -Infinity) this.queueReadAt = performance.now();
      const [tasks, jobs] = [plural(batches.flat().length, "task"), plural(array.length, "job")];
      const id = /^\d+/m.exec(answer.output)?.[0] ?? name;
      this.options.onNote?.(`Submitted ${tasks} to Slurm in ${jobs}, as array ${id}.`);
    } else this.holdBack(answer.complaint, answer.unsure, array.length);
  }

  /** Puts off submitting until the queue has been read again, or throws if waiting cannot help. */
  private holdBack(complaint: string, unsure: boolean, size: number): void {
    this.isHeldBack = true;
    if (this.halt.aborted) return;
    const isFull = QUEUE_IS_FULL.test(complaint) && !ASKS_TOO_MUCH.test(complaint);
    if (isFull && this.jobs.size > 0)
      return this.sayOnce("Slurm takes no more jobs for now; the rest follow as these finish.");
    if (isFull && size > 1) return void (this.largestArray = Math.ceil(size / 2));
    const mayPass = isFull || unsure || (NO_CONTACT.test(complaint) && this.jobs.size > 0);
    if (!mayPass || ++this.refusals > MOST_PASSING_REFUSALS)
      throw refused(complaint, this.folder, this.jobs.size > 0);
    this.sayOnce(`Submitting failed, and will be tried again: ${complaint}`);
  }

  private reject(unit: Unit, error: unknown): void {
    this.units.delete(unit.key);
    for (const { reject } of unit.callers) reject(error);
  }

  private sayOnce(text: string): void {
    if (!this.said.has(text)) this.options.onNote?.(text);
    this.said.add(text);
  }

  private guarded<Result>(action: () => Result): Result {
    try {
      const hint = "Choose with --out a folder that you and the compute nodes can write to.";
      return withFileErrors(`Cannot use ${this.folder}`, hint, action);
    } catch (error) {
      throw error instanceof UserError ? new ClusterError(error.message, error.hint) : error;
    }
  }
}
