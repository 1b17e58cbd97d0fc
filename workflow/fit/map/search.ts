import { Random } from "../../../runtime/random.js";
import type { ModelData, SamplerModule, Snapshot } from "../../../runtime/sampler.js";
import { SamplingError } from "../../../runtime/sampling-error.js";
import type { ModeSearch } from "../../../runtime/methods/search/mode-search.js";
import type { MapOptions } from "../../run/types.js";
import type { Restart } from "../../summary/types.js";

export interface Optimum {
  /** The state of the restart with the lowest objective. */
  state: Snapshot;
  /** Which that is, from 0. */
  best: number;
  restarts: Restart[];
}

/** Each restart has a random stream of its own, so more of them leave the first as they were. */
export function findOptimum(
  module: SamplerModule,
  data: ModelData,
  { restarts: count, maxSweeps }: MapOptions,
  seed: number,
): Optimum {
  const random = new Random(seed);
  const sampler = module.createSampler(data, random);
  const labels = module.description.labelSets.flatMap((set) => set.labels);
  const occupiedBy = (name: string): number =>
    new Set(sampler.read(name).filter((one) => one >= 0)).size;
  const restarts: Restart[] = [];
  let best: { state: Snapshot; best: number; objective: number } | undefined;
  let failure: SamplingError | undefined;
  for (let restart = 0; restart < count; restart++) {
    random.restoreState(new Random(seed, restart).saveState());
    try {
      const { objective, sweeps, converged } = (sampler.search as ModeSearch).run(
        restart,
        maxSweeps,
      );
      const occupied = Object.fromEntries(labels.map(({ name }) => [name, occupiedBy(name)]));
      restarts.push({
        objective: objective < Infinity ? objective : null,
        sweeps,
        converged,
        occupied,
      });
      if (objective < (best?.objective ?? Infinity))
        best = { state: sampler.save(), best: restart, objective };
    } catch (error) {
      if (!(error instanceof SamplingError)) throw error;
      failure = error;
      restarts.push({ objective: null, sweeps: 0, converged: false, occupied: {} });
    }
  }
  if (best) return { state: best.state, best: best.best, restarts };
  throw (
    failure ??
    new SamplingError(
      "No restart reached a point at which the objective is finite.",
      "A mode may lie on the edge of a parameter's range. Tighten the priors, or leave --method out.",
    )
  );
}
