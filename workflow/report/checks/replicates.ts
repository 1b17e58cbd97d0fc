import { Random } from "../../../runtime/random.js";
import type { Sampler, SamplerModule, Snapshot } from "../../../runtime/sampler.js";
import type { StoredStates } from "../../folder/states.js";
import { resample } from "../../sequential/weights.js";

/** Far from the streams of the fit's chains and of the prior's draws. */
const STREAM = 2 ** 21 + 1;

/** Equally weighted states, in random order. Chains count equally. */
function pickStates({ chains }: StoredStates, count: number, random: Random): Snapshot[] {
  const weights = chains.flatMap(({ states, weights = states.map(() => 1) }) => {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return Array.from(weights, (weight) => weight / total);
  });
  const states = chains.flatMap((chain) => chain.states);
  return Array.from(resample(Float64Array.from(weights), count, random))
    .map((pick) => ({ state: states[pick], order: random.uniform() }))
    .sort((a, b) => a.order - b.order)
    .map(({ state }) => state);
}

/**
 * Draws all that is not `held` anew from `count` posterior states, and shows each result to `take`,
 * but for those that leave the model's support. Returns how many different states it used.
 */
export function replicate(
  module: SamplerModule,
  stored: StoredStates,
  held: ReadonlySet<string>,
  count: number,
  take: (sampler: Sampler) => void,
): number {
  const random = new Random(1, STREAM);
  const sampler = module.createSampler(stored.dataset.data, random);
  sampler.limitRejections(1000);
  const states = pickStates(stored, count, random);
  for (const state of states) {
    sampler.restore(state);
    try {
      sampler.simulate(held);
    } catch (error) {
      // A linked sampler has its own copy of the runtime's classes.
      if ((error as Error).name === "SamplingError") continue;
      throw error;
    }
    take(sampler);
  }
  return new Set(states).size;
}
