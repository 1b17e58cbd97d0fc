import { Random } from "../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule } from "../../runtime/sampler.js";
import { Layout } from "./layout.js";
import { Recording, type ChainResult } from "./record/recording.js";
import type { RunOptions, Window } from "./types.js";
import { endOf, ladder } from "./windows.js";

/** A chain that can be paused. Its results do not depend on where it pauses. */
export class Chain {
  sweeps: number = 0;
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
    index: number,
  ) {
    this.sampler = module.createSampler(data, new Random(options.seed, index));
    this.sampler.initialise(index);
    this.layout = new Layout(module.description, this.sampler);
    this.windows = ladder(options);
  }

  /** Sweeps until `pause` says so, or to the end of `goal`, and then returns what that keeps. */
  advance(goal: Window, pause: () => boolean): ChainResult | undefined {
    this.windows = this.windows.filter(({ thin }) => thin >= goal.thin);
    this.recordings = this.recordings.filter(({ window }) => window.thin >= goal.thin);
    const end = endOf(goal);
    while (this.sweeps < end) {
      this.sweep();
      if (this.sweeps < end && pause()) return undefined;
    }
    return this.recordings[0].result();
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
    for (const recording of this.recordings) {
      if (recording.keeps(this.sweeps)) recording.record(densities);
    }
  }
}
