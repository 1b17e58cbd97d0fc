import type { ModelData, Sampler } from "../../../runtime/sampler.js";
import type { PassRecord } from "../filters/pass.js";
import { planLabels } from "../labels/plan.js";
import { LabelRecorder, type LabelRecord, type SavedLabels } from "../labels/recorder.js";
import type { Layout } from "../layout.js";
import type { RunOptions, Window } from "../types.js";
import { followedPaths, PathRecorder, type PathRecord, type SavedPathRecord } from "./paths.js";
import { Keeping, QuantityRecorder, type Densities, type QuantityRecord } from "./quantities.js";
import type { SpooledDraw, SpoolItem } from "./spool.js";
import { StateRecorder, type StateRecord } from "./states.js";

/** All that is kept of one chain, but for its spool. It survives `structuredClone`. */
export interface ChainResult {
  quantities: QuantityRecord;
  /** In the order of the description's `labelSets`. */
  labelSets: LabelRecord[];
  /** In the order of `followedPaths`. */
  paths: PathRecord[];
  whole: StateRecord;
  pass?: PassRecord;
}

/** A recording as plain data. Checkpoints hold it, so a change needs a new `CHECKPOINT_VERSION`. */
export interface SavedRecording {
  window: Window;
  draws: number;
  quantities: QuantityRecord;
  labelSets: SavedLabels[];
  paths: SavedPathRecord[];
  states: StateRecord["states"];
}

/** The draws of one chain that fall in one window. */
export class Recording {
  private draws: number;
  private readonly quantities: QuantityRecorder;
  private readonly labelSets: LabelRecorder[];
  private readonly paths: PathRecorder[];
  private readonly whole: StateRecorder;
  /** By label set, whether its partitions go to the spool. Absent if nothing does. */
  private readonly spoolsPartitions?: boolean[];

  constructor(
    sampler: Sampler,
    layout: Layout,
    data: ModelData,
    options: RunOptions,
    readonly window: Window,
    saved?: SavedRecording,
  ) {
    const { description } = layout;
    const keeping = new Keeping(description, options.save);
    this.draws = saved?.draws ?? 0;
    this.quantities = new QuantityRecorder(sampler, description, keeping, saved?.quantities);
    this.paths = followedPaths(layout, data).map(
      (path, at) => new PathRecorder(sampler, path, saved?.paths[at]),
    );
    this.whole = new StateRecorder(sampler, saved?.states);
    this.labelSets = description.labelSets.map(
      (set, at) =>
        new LabelRecorder(
          sampler,
          planLabels(set, layout, data),
          window.draws,
          saved?.labelSets[at],
        ),
    );
    if (keeping.usesSpool(description))
      this.spoolsPartitions = description.labelSets.map((set) => keeping.namesEveryDraw(set));
  }

  keeps(sweep: number): boolean {
    return sweep === this.window.warmup + (this.draws + 1) * this.window.thin;
  }

  /** Returns what is to be added to the spool, if anything. */
  record(densities: Densities): SpoolItem | undefined {
    const draw = this.draws++;
    this.quantities.record(densities);
    const partitions = this.labelSets.map((recorder) => recorder.record(draw));
    for (const recorder of this.paths) recorder.record(draw);
    this.whole.record(draw);
    if (!this.spoolsPartitions) return undefined;
    const spooled: SpooledDraw = {
      ...this.quantities.spooled(),
      partitions: this.spoolsPartitions.map((isSpooled, at) =>
        isSpooled ? partitions[at].slice() : null,
      ),
    };
    return { thin: this.window.thin, draw: spooled };
  }

  /** Like `result`, it holds only until the next draw. */
  save(): SavedRecording {
    return {
      window: this.window,
      draws: this.draws,
      quantities: this.quantities.result(),
      labelSets: this.labelSets.map((recorder) => recorder.save(this.draws)),
      paths: this.paths.map((recorder) => recorder.save()),
      states: this.whole.save(),
    };
  }

  /** The draws so far. Its sums are the live ones, so it holds only until the next draw. */
  result(): ChainResult {
    return {
      quantities: this.quantities.result(),
      labelSets: this.labelSets.map((recorder) => recorder.result(this.draws)),
      paths: this.paths.map((recorder) => recorder.result()),
      whole: this.whole.result(),
    };
  }
}
