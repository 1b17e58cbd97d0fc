import { Random } from "../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule, Snapshot } from "../../runtime/sampler.js";
import type { Job } from "./executor.js";
import { Pass, type PassRecord } from "./filters/pass.js";
import { Layout } from "./layout.js";
import { atSweep, nonFiniteDraw } from "./numerical-failure.js";
import { Recording, type ChainResult, type SavedRecording } from "./record/recording.js";
import type { SpoolItem } from "./record/spool.js";
import { packState, unpackState, type PackedState } from "./record/states.js";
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

/**
 * All that a chain's later draws and results depend on, but for its spool, as plain data.
 * Checkpoints hold it, so a change needs a new `CHECKPOINT_VERSION`.
 */
export interface SavedChain {
  sweeps: number;
  random: number[];
  state: Snapshot;
  /** What the kernels have learned, and the steps that they belong to. */
  tuning: Float64Array[];
  steps: string[];
  recordings: SavedRecording[];
  pass?: PassRecord;
  starts: PackedState[];
}

/** A chain that can be paused, saved and restored. Its results do not depend on where. */
export class Chain {
  private sweeps: number = 0;
  /** Until its particles have been taken. */
  private pass?: Pass;
  private passRecord?: PassRecord;
  /** The pass's particles that runs have yet to start from. */
  private starts: PackedState[] = [];
  private readonly random: Random;
  private readonly sampler: Sampler;
  private readonly layout: Layout;
  /** Those that have not begun, earliest first. */
  private windows: Window[];
  private recordings: Recording[] = [];
  private readonly spooled: SpoolItem[] = [];

  /** `index` is from 0. The chain takes over the arrays of `saved`. */
  constructor(
    module: SamplerModule,
    private readonly data: ModelData,
    private readonly options: RunOptions,
    private readonly index: number,
    saved?: SavedChain,
  ) {
    this.random = new Random(options.seed, index);
    this.sampler = module.createSampler(data, this.random);
    this.layout = new Layout(module.description, this.sampler);
    this.windows = ladder(options);
    if (saved) this.restore(saved);
    else if (!options.smc) this.sampler.initialise(index);
    else {
      this.pass = new Pass(module, data, options.smc.effort, this.random);
      this.passRecord = this.pass.record;
    }
  }

  /** Sweeps so far, with an allowance for the pass. */
  get work(): number {
    const { pass, passRecord, sweeps, data } = this;
    if (!passRecord) return sweeps;
    const rows = pass?.isDone === false ? passRecord.logDensities.length : data.rows;
    return sweeps + SWEEPS_A_ROW * rows;
  }

  /** Not before the first sweep: a pass starts again from its seed. */
  get canBeSaved(): boolean {
    return this.sweeps > 0;
  }

  /** It holds until the next sweep. */
  save(): SavedChain | undefined {
    const { sweeps, sampler } = this;
    if (!this.canBeSaved) return undefined;
    return {
      sweeps,
      random: this.random.saveState(),
      state: sampler.save(),
      tuning: sampler.saveTuning().map((numbers) => Float64Array.from(numbers)),
      steps: this.steps(),
      recordings: this.recordings.map((recording) => recording.save()),
      pass: this.passRecord,
      starts: this.starts,
    };
  }

  /** What has been drawn for the spool since the last call. */
  takeSpooled(): SpoolItem[] {
    return this.spooled.splice(0);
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
      if (this.passRecord) this.startRunIfDue();
      try {
        this.sweep();
      } catch (error) {
        throw atSweep(error, this.index, this.sweeps);
      }
      if (this.sweeps < end && pause()) return undefined;
    }
    return { ...this.recordings[0].result(), pass: this.passRecord };
  }

  private steps(): string[] {
    return this.layout.description.steps.map(({ summary }) => summary);
  }

  private restore(saved: SavedChain): void {
    const { sampler, layout, data, options } = this;
    this.restoreState(saved.state);
    // A state suits any plan for its model, but tuning suits only the kernels that learned it.
    const hasSameKernels =
      saved.steps.join() === this.steps().join() &&
      saved.tuning.length === sampler.saveTuning().length;
    if (hasSameKernels) sampler.restoreTuning(saved.tuning.map((numbers) => Array.from(numbers)));
    this.random.restoreState(saved.random);
    this.sweeps = saved.sweeps;
    this.passRecord = saved.pass;
    this.starts = saved.starts;
    this.recordings = this.windows.flatMap((window) => {
      const begun = saved.recordings.find((recording) => recording.window.thin === window.thin);
      return begun ? [new Recording(sampler, layout, data, options, window, begun)] : [];
    });
    this.windows = this.windows.filter(({ warmup }) => warmup >= saved.sweeps);
  }

  /** Another build's kernels may keep other auxiliary values. Those not saved start afresh. */
  private restoreState({ counts, values }: Snapshot): void {
    const { sampler } = this;
    const names = Object.keys(sampler.save().values);
    const known = names.filter((name) => Object.hasOwn(values, name));
    if (known.length < names.length) sampler.initialise(this.index);
    sampler.restore({
      counts,
      values: Object.fromEntries(known.map((name) => [name, values[name]])),
    });
  }

  /** The warm-up only tunes the kernels: a particle is a posterior draw already. */
  private startRunIfDue(): void {
    const { warmup, draws, thin } = this.options;
    const length = Math.max(RUNS.shortest, Math.ceil(draws / RUNS.most));
    if (this.pass) {
      this.starts = this.pass.finalStates(Math.ceil(draws / length)).map(packState);
      this.pass = undefined;
      if (warmup > 0) this.sampler.restore(unpackState(this.starts[0]));
    }
    if (this.sweeps >= warmup && (this.sweeps - warmup) % (length * thin) === 0)
      this.sampler.restore(unpackState(this.starts.shift() as PackedState));
  }

  private sweep(): void {
    const { sampler, layout, data, options } = this;
    if (this.windows[0]?.warmup === this.sweeps) {
      this.recordings.push(new Recording(sampler, layout, data, options, this.windows.shift()!));
    }
    sampler.sweep(++this.sweeps <= options.warmup);
    // Any sweep that a later window keeps, the first one keeps too.
    if (!this.recordings[0]?.keeps(this.sweeps)) return;
    const densities = {
      logDensity: sampler.logDensity("quick"),
      logLikelihood: sampler.logLikelihood(),
    };
    // Any drawn value that is not finite shows in the density.
    const failure =
      !Number.isFinite(densities.logDensity) && nonFiniteDraw(sampler, layout.description, data);
    if (failure) throw failure;
    for (const recording of this.recordings) {
      const item = recording.keeps(this.sweeps) && recording.record(densities);
      if (item) this.spooled.push(item);
    }
  }
}
