import { Random } from "../../../runtime/random.js";
import type { SamplerModule } from "../../../runtime/sampler.js";
import type { ModeSearch } from "../../../runtime/methods/search/mode-search.js";
import type { StoredStates } from "../../folder/states.js";

/** As many as a forecast asks for, which otherwise makes more by moving the labels. */
const STATES = 400;
/** Far from the streams of the restarts and of the forecast. */
const STREAM = 2 ** 20;

export const POINT_FORECAST =
  "The fit is a point estimate. The forecast takes its labels and shared parameters as known, and draws only the weights and each regime's parameters given them, so its intervals are too narrow.";

/** Draws of what the objective integrates out, given the rest of a point estimate. */
export function statesAround(
  module: SamplerModule,
  { dataset, chains }: StoredStates,
  seed: number,
): StoredStates {
  const sampler = module.createSampler(dataset.data, new Random(seed, STREAM));
  sampler.restore(chains[0].states[0]);
  const states = Array.from({ length: STATES }, () => {
    (sampler.search as ModeSearch).redraw();
    return sampler.save();
  });
  return { dataset, chains: [{ states }] };
}
