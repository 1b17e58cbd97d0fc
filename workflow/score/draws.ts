import { Random } from "../../runtime/random.js";
import type { Sampler, SamplerModule } from "../../runtime/sampler.js";
import type { Stepper } from "../../runtime/methods/sequential/stepper.js";
import { mean } from "../diagnostics/estimates.js";
import { namePaths, type Reference } from "../run/filters/reference.js";
import { readSmoothed } from "../online/smoothed.js";
import { runsOf, tracksOf, type Track } from "../run/filters/tracks.js";
import type { StoredStates } from "../folder/states.js";
import type { Partition } from "../run/labels/partition.js";
import { isMatched } from "../run/labels/plan.js";
import { Layout } from "../run/layout.js";
import { spread } from "../run/record/thinned-store.js";

/** One draw of all that does not run along the rows. */
export interface ParameterDraw {
  parameters: Float64Array;
  /** The weights' mean is 1. */
  logWeight: number;
  /** By label set, the regime of the summary that each label is. Absent where they are the same. */
  names: (Int32Array | undefined)[];
}

function pathOf(sampler: Sampler, tracks: readonly Track[], rows: number): Partition {
  const labels = new Int32Array(tracks.length * rows);
  tracks.forEach(({ variable, first, stride }, track) => {
    const values = sampler.read(variable);
    for (let row = 0; row < rows; row++)
      labels[track * rows + row] = (values[first + row * stride] || 0) - 1;
  });
  return runsOf(labels);
}

/**
 * At most `most` of a run's states, chain after chain. A fit stores finite sets in the summary's
 * order, but an update's sweeps may have changed that.
 */
export function parameterDraws(
  run: string,
  module: SamplerModule,
  { dataset: { data }, chains }: StoredStates,
  most: number,
  isUpdated: boolean,
): ParameterDraw[] {
  const { description } = module;
  const sampler = module.createSampler(data, new Random(0));
  const layout = new Layout(description, sampler);
  const tracks = description.labelSets.map((set) =>
    isMatched(set) && (set.unbounded || isUpdated) ? tracksOf(set, layout) : [],
  );
  const paths: Partition[][] = tracks.map(() => []);
  const used = chains.slice(0, most);
  const picks = used.map(({ states, weights }, chain) => {
    const living = [...states.keys()].filter((at) => !weights || weights[at] > 0);
    return spread(living, Math.floor((most + chain) / used.length));
  });
  const meanCount = mean(picks.map(({ length }) => length));
  const draws = used.flatMap(({ states, weights }, chain) => {
    const own = picks[chain].map((at) => weights?.[at] ?? 1);
    const scale = meanCount / (mean(own) * own.length);
    return picks[chain].map((at, pick) => {
      sampler.restore(states[at]);
      sampler.refresh();
      tracks.forEach((some, set) => paths[set].push(pathOf(sampler, some, data.rows)));
      const parameters = (sampler.stepper as Stepper).saveParameters();
      return { parameters, logWeight: Math.log(own[pick] * scale) };
    });
  });
  let references: Reference[] | undefined;
  const names = tracks.map((some, set) =>
    some.length > 0
      ? namePaths(paths[set], (references ??= readSmoothed(run, layout, data))[set])
      : undefined,
  );
  return draws.map((draw, at) => ({ ...draw, names: names.map((all) => all?.[at]) }));
}
