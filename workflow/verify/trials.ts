import { Random } from "../../runtime/random.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import { listed } from "../base/text.js";
import type { CheckOptions } from "./check.js";
import { designsFor, makeFrame, type Recipe, RECIPES } from "./frames.js";
import { CountingRandom, isNotNormalised, obstacleTo, Trial } from "./trial.js";

const PILOT_DRAWS = 100;
const LEAST_YIELD = 0.08;
const GOOD_YIELD = 0.9;

/** The trials that a check can use, and what stood in the way of the others. */
interface Trials {
  trials: Trial[];
  /** The share of forward draws that were kept, over every design. */
  yield: number;
  obstacle?: string;
}

/** Each check has random numbers of its own, so that adding one leaves the others as they were. */
const STREAMS = { frames: 0, conditional: 1, joint: 2, calibration: 3, generic: 4 } as const;

type Stream = keyof typeof STREAMS;

/** Trials whose parameters and data can be drawn from the model. */
export function forwardTrials(
  module: SamplerModule,
  options: CheckOptions,
  stream: Stream,
): Trials {
  const improper = module.description.quantities.filter((one) => one.improper);
  if (improper.length > 0) {
    const names = listed(improper.map(({ name }) => name));
    return {
      trials: [],
      yield: 0,
      obstacle: `The improper prior of ${names} cannot be simulated.`,
    };
  }
  return bestTrials(module, options, stream, (trial) => trial.measureYield(PILOT_DRAWS));
}

/** Trials that keep their frame's data, for which the sampler can find a start. */
export function startedTrials(
  module: SamplerModule,
  options: CheckOptions,
  stream: Stream,
): Trials {
  return bestTrials(module, options, stream, (trial) => {
    trial.sampler.initialise(0);
    trial.yield = 1;
  });
}

function bestTrials(
  module: SamplerModule,
  options: CheckOptions,
  stream: Stream,
  assess: (trial: Trial) => void,
): Trials {
  let best: Trials | undefined;
  let unnormalised: unknown;
  for (const recipe of RECIPES) {
    try {
      const candidate = trialsOf(module, options, stream, recipe, assess);
      if (!best || candidate.yield > best.yield) best = candidate;
      if (best.yield >= GOOD_YIELD) break;
    } catch (error) {
      // A model's own density may hold only for covariates in the range of a later recipe.
      if (!isNotNormalised(error)) throw error;
      unnormalised = error;
    }
  }
  if (unnormalised && !best?.trials.length) throw unnormalised;
  return best as Trials;
}

function trialsOf(
  module: SamplerModule,
  { seed = 1, data }: CheckOptions,
  stream: Stream,
  recipe: Recipe,
  assess: (trial: Trial) => void,
): Trials {
  const designs = designsFor(module.description);
  const forFrames = new Random(seed, STREAMS.frames);
  const random = new CountingRandom(seed, STREAMS[stream]);
  const found: Trials = { trials: [], yield: 0 };
  for (const design of designs) {
    const frame = makeFrame(module.description, design, recipe, data, forFrames);
    const obstacle = obstacleTo(() => {
      const trial = new Trial(module, frame, random);
      assess(trial);
      found.yield += trial.yield / designs.length;
      if (trial.yield >= LEAST_YIELD) found.trials.push(trial);
      else found.obstacle = trial.obstacle;
    });
    if (obstacle) found.obstacle = data ? obstacle : `${obstacle} Try with a data file.`;
  }
  return found;
}
