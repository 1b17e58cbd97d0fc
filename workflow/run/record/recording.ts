import type { ModelData, Sampler } from "../../../runtime/sampler.js";
import type { PassRecord } from "../../online/pass.js";
import { planLabels } from "../labels/plan.js";
import { LabelRecorder, type LabelRecord } from "../labels/recorder.js";
import type { Layout } from "../layout.js";
import type { RunOptions, Window } from "../types.js";
import { followedPaths, PathRecorder, type PathRecord } from "./paths.js";
import {
  keptQuantities,
  QuantityRecorder,
  type Densities,
  type QuantityRecord,
} from "./quantities.js";
import { StateRecorder, type StateRecord } from "./states.js";

/** All that is kept of one chain. It survives `structuredClone`. */
export interface ChainResult {
  quantities: QuantityRecord;
  /** In the order of the description's `labelSets`. */
  labelSets: LabelRecord[];
  /** In the order of `followedPaths`. */
  paths: PathRecord[];
  whole: StateRecord;
  pass?: PassRecord;
}

/** The draws of one chain that fall in one window. */
export class Recording {
  private draws: number = 0;
  private readonly quantities: QuantityRecorder;
  private readonly labelSets: LabelRecorder[];
  private readonly paths: PathRecorder[];
  private readonly whole: StateRecorder;

  constructor(
    sampler: Sampler,
    layout: Layout,
    data: ModelData,
    options: RunOptions,
    readonly window: Window,
  ) {
    const kept = keptQuantities(layout.description, options);
    this.quantities = new QuantityRecorder(sampler, layout, { ...options, ...window });
    this.paths = followedPaths(layout, data).map((path) => new PathRecorder(sampler, path));
    this.whole = new StateRecorder(sampler);
    this.labelSets = layout.description.labelSets.map((set) => {
      const keepsLabels = kept.some(({ labelsOf }) => set.dimensions.includes(labelsOf ?? ""));
      return new LabelRecorder(sampler, planLabels(set, layout, data), window.draws, keepsLabels);
    });
  }

  keeps(sweep: number): boolean {
    return sweep === this.window.warmup + (this.draws + 1) * this.window.thin;
  }

  record(densities: Densities): void {
    const draw = this.draws++;
    this.quantities.record(draw, densities);
    for (const recorder of this.labelSets) recorder.record(draw);
    for (const recorder of this.paths) recorder.record(draw);
    this.whole.record(draw);
  }

  /** The draws so far. Its sums are the live ones, so it holds only until the next draw. */
  result(): ChainResult {
    return {
      quantities: this.quantities.result(this.draws),
      labelSets: this.labelSets.map((recorder) => recorder.result(this.draws)),
      paths: this.paths.map((recorder) => recorder.result()),
      whole: this.whole.result(),
    };
  }
}
