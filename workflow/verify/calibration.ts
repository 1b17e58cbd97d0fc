import type { SamplerModule } from "../../runtime/sampler.js";
import { percent, plural } from "../base/text.js";
import { type Check, type CheckOptions, verdict } from "./check.js";
import {
  describeFinding,
  type Experiment,
  FEWEST_REPLICATES,
  judge,
  type Replicate,
  Results,
} from "./experiment.js";
import { Observer } from "./observer.js";
import { isGivenUp } from "./precision.js";
import { obstacleTo } from "./trial.js";
import { forwardTrials } from "./trials.js";
import { replicatesFor, tuneAndCost } from "./work.js";

const NAME = "calibration";
const WARM_UP = 80;
const DRAWS = 20;
const THIN = 4;
/** Two chains whose ranks in each other average more than this have not met. */
const APART = 0.95;
const PILOT_FITS = 40;
const MOST_UNSETTLED = 0.1;

/**
 * Simulation-based calibration (Talts et al. 2018), of chains that start and adapt as `fit`'s do.
 * The true value and a second chain's draws must rank alike among a first chain's draws. Unlike a
 * test for uniform ranks, this holds whatever the autocorrelation.
 */
export function calibrationCheck(module: SamplerModule, options: CheckOptions = {}): Check {
  if (module.description.steps.length === 0)
    return verdict(NAME, "not tested", "The model has nothing to draw.");
  const { trials, obstacle } = forwardTrials(module, options, "calibration");
  if (trials.length === 0) return verdict(NAME, "not tested", obstacle as string);

  const observers = trials.map((trial) => new Observer(trial));
  const { sweep, observation } = tuneAndCost(observers);
  const cost = 2 * ((WARM_UP + DRAWS * THIN) * sweep + DRAWS * 2 * observation);
  const countAt = (stretch: number): number => replicatesFor(options.effort ?? 1, cost * stretch);
  const stretched = (stretch: number): Experiment => ({
    comparisons: observers[0].statistics.flatMap(({ name }) => [
      `the rank of ${name}`,
      `the dispersion of ${name}`,
    ]),
    run(index, replicate) {
      const chain = Math.floor(index / observers.length);
      calibrate(observers[index % observers.length], chain, stretch, replicate);
    },
  });
  // Chains are lengthened until they settle, for as long as the work allows enough of them.
  let stretch = 1;
  while (
    countAt(2 * stretch) > FEWEST_REPLICATES &&
    new Results(stretched(stretch), PILOT_FITS).lostShare > MOST_UNSETTLED / 3
  )
    stretch *= 2;
  const count = countAt(stretch);
  const [results, finding] = judge(stretched(stretch), count);
  if (results.lostShare > MOST_UNSETTLED) {
    const reason = `${percent(results.lostShare)} of the fits did not settle. ${results.obstacle}`;
    return verdict(NAME, "not tested", reason);
  }
  if (finding) return verdict(NAME, "fail", describeFinding(finding, "that of the true values"));
  return verdict(
    NAME,
    "pass",
    `True values rank as draws do in ${plural(count, "fitted data set")}.`,
  );
}

function calibrate(observer: Observer, chain: number, stretch: number, replicate: Replicate): void {
  observer.trial.forward();
  if (isGivenUp(observer.trial.sampler, replicate)) return;
  observer.measure();
  const truth = observer.values.slice();
  const chains: Float32Array[][] = [];
  replicate.obstacle = obstacleTo(() => {
    chains.push(fit(observer, chain, stretch), fit(observer, chain + 1, stretch));
  });
  for (let at = 0; chains.length === 2 && at < truth.length; at++) {
    const rankOf = (value: number): number =>
      chains[0].reduce(
        (sum, draw) => sum + Number(value > draw[at]) - Number(value < draw[at]),
        0,
      ) / DRAWS;
    const ranks = chains[1].map((draw) => rankOf(draw[at]));
    const mean = ranks.reduce((sum, rank) => sum + rank) / DRAWS;
    const square = ranks.reduce((sum, rank) => sum + rank * rank, 0) / DRAWS;
    const trueRank = rankOf(truth[at]);
    replicate.gaps[2 * at] = mean - trueRank;
    replicate.gaps[2 * at + 1] = square - trueRank * trueRank;
    if (Math.abs(mean) > APART)
      replicate.obstacle = `Too little mixing: two chains disagree on ${observer.statistics[at].name}.`;
  }
  replicate.lost = Number(replicate.obstacle !== undefined);
}

function fit(observer: Observer, chain: number, stretch: number): Float32Array[] {
  const { sampler } = observer.trial;
  sampler.initialise(chain);
  for (let sweep = 0; sweep < WARM_UP * stretch; sweep++) sampler.sweep(true);
  return Array.from({ length: DRAWS }, () => {
    for (let sweep = 0; sweep < THIN * stretch; sweep++) sampler.sweep(false);
    observer.measure();
    return observer.values.slice();
  });
}
