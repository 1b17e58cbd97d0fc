import { Random } from "../../runtime/random.js";
import type { ModelData, SamplerModule } from "../../runtime/sampler.js";
import { planLabels } from "./labels/plan.js";
import { LabelRecorder, type LabelRecord } from "./labels/recorder.js";
import { Layout } from "./layout.js";
import { followedPaths, PathRecorder, type PathRecord } from "./record/paths.js";
import { keptQuantities, QuantityRecorder, type QuantityRecord } from "./record/quantities.js";
import type { ProgressListener, RunOptions } from "./types.js";

const PROGRESS_REPORTS = 200;

/** All that is kept of one chain. It survives `structuredClone`. */
export interface ChainResult {
  quantities: QuantityRecord;
  /** In the order of the description's `labelSets`. */
  labelSets: LabelRecord[];
  /** In the order of `followedPaths`. */
  paths: PathRecord[];
}

/** Runs chain number `chain`, from 0. The result depends on the arguments alone. */
export function runChain(
  module: SamplerModule,
  data: ModelData,
  options: RunOptions,
  chain: number,
  onProgress?: ProgressListener,
): ChainResult {
  const { description } = module;
  const { warmup, draws, thin } = options;
  const sampler = module.createSampler(data, new Random(options.seed, chain));
  sampler.initialise(chain);

  const layout = new Layout(description, sampler);
  const kept = keptQuantities(description, options);
  const quantities = new QuantityRecorder(sampler, layout, options);
  const paths = followedPaths(layout, data).map((path) => new PathRecorder(sampler, path));
  const labelSets = description.labelSets.map((set) => {
    const keepsLabels = kept.some(({ labelsOf }) => set.dimensions.includes(labelsOf ?? ""));
    return new LabelRecorder(sampler, planLabels(set, layout, data), draws, keepsLabels);
  });
  const recorders = [quantities, ...labelSets, ...paths];

  const totalSweeps = warmup + draws * thin;
  const reportEvery = Math.ceil(totalSweeps / PROGRESS_REPORTS);
  for (let sweeps = 1; sweeps <= totalSweeps; sweeps++) {
    sampler.sweep(sweeps <= warmup);
    if (sweeps > warmup && (sweeps - warmup) % thin === 0) {
      for (const recorder of recorders) recorder.record((sweeps - warmup) / thin - 1);
    }
    if (sweeps % reportEvery === 0 || sweeps === totalSweeps) {
      onProgress?.({ chain, sweeps, totalSweeps });
    }
  }
  return {
    quantities: quantities.finish(),
    labelSets: labelSets.map((recorder) => recorder.finish()),
    paths: paths.map((recorder) => recorder.finish()),
  };
}
