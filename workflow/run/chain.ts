import { Random } from "../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule, Snapshot } from "../../runtime/sampler.js";
import type { Job } from "../executors/executor.js";
import { Pass } from "../online/pass.js";
import { Layout } from "./layout.js";
import { atSweep, nonFiniteDraw } from "./numerical-failure.js";
import { Recording, type ChainResult } from "./record/recording.js";
import type { RunOptions, Window } from "./types.js";
import { endOf, ladder } from "./windows.js";

/** After a pass, draws come in runs of at least this many, each from a particle of its own. */
const RUNS = { shortest: 10, most: 200 };
/** In a report of progress, a row of a pass counts as this many sweeps. */
const SWEEPS_A_ROW = 10;

/** A chain's `work` when it reaches `goal`. */
export function workFor(goal: Window, { data, options }: Job): number {
  return endOf(goal) + (options.smc ? SWEEPS_A_ROW * data.rows : 0);
}

/** A chain that can be paused. Its results do not depend on where it pauses. */
export class Chain {
  private sweeps: number = 0;
  private readonly pass?: Pass;
  /** The pass's particles that runs start from. */
  private starts: Snapshot[] = [];
  private readonly sampler: Sampler;
  private readonly layout: Layout;
  /** Those that have not begun, earliest first. */
  private windows: Window[];
  private recordings: Recording[] = [];

  /** `index` is from 0. */
  constructor(
    module: SamplerModule,
    private readonly data: ModelData,
    private readonly options: RunOptions,
    private readonly index: number,
  ) {
    const random = new Random(options.seed, index);
    this.sampler = module.createSampler(data, random);
    if (options.smc) this.pass = new Pass(module, data, options.smc.effort, random);
    else this.sampler.initialise(index);
    this.layout = new Layout(module.description, this.sampler);
    this.windows = ladder(options);
  }

  /** Sweeps so far, with an allowance for the pass. */
  get work(): number {
    const { pass, sweeps, data } = this;
    if (!pass) return sweeps;
    return sweeps + SWEEPS_A_ROW * (pass.isDone ? data.rows : pass.record.logDensities.length);
  }

  /** Sweeps until `pause` says so, or to the end of `goal`, and then returns what that keeps. */
  advance(goal: Window, pause: () => boolean): ChainResult | undefined {
    this.windows = this.windows.filter(({ thin }) => thin >= goal.thin);
    this.recordings = this.recordings.filter(({ window }) => window.thin >= goal.thin);
    while (this.pass?.isDone === false) {
      this.pass.step();
      if (pause()) return undefined;
    }
    const end = endOf(goal);
    while (this.sweeps < end) {
      if (this.pass) this.startRunIfDue(this.pass);
      try {
        this.sweep();
      } catch (error) {
        throw atSweep(error, this.index, this.sweeps);
      }
      if (this.sweeps < end && pause()) return undefined;
    }
    return { ...this.recordings[0].result(), pass: this.pass?.record };
  }

  /** The warm-up only tunes the kernels: a particle is a posterior draw already. */
  private startRunIfDue(pass: Pass): void {
    const { warmup, draws, thin } = this.options;
    const length = Math.max(RUNS.shortest, Math.ceil(draws / RUNS.most));
    if (this.sweeps === 0) this.starts = pass.finalStates(Math.ceil(draws / length));
    const run = this.sweeps === 0 ? 0 : (this.sweeps - warmup) / (length * thin);
    if (run >= 0 && Number.isInteger(run)) this.sampler.restore(this.starts[run]);
  }

  private sweep(): void {
    const { sampler, layout, data, options } = this;
    if (this.windows[0]?.warmup === this.sweeps) {
      this.recordings.push(new Recording(sampler, layout, data, options, this.windows.shift()!));
    }
    sampler.sweep(++this.sweeps <= options.warmup);
    // Any sweep that a later window keeps, the first one keeps too.
    if (!this.recordings[0]?.keeps(this.sweeps)) return;
    const densities = { logDensity: sampler.logDensity(), logLikelihood: sampler.logLikelihood() };
    // Any drawn value that is not finite shows in the density.
    const failure =
      !Number.isFinite(densities.logDensity) && nonFiniteDraw(sampler, layout.description, data);
    if (failure) throw failure;
    for (const recording of this.recordings) {
      if (recording.keeps(this.sweeps)) recording.record(densities);
    }
  }
}
