import type { SamplerModule } from "../../runtime/sampler.js";
import { percent, plural } from "../summary/text.js";
import { type Check, type CheckOptions, verdict } from "./check.js";
import { describeFinding, type Experiment, judge, type Replicate } from "./experiment.js";
import { Observer } from "./observer.js";
import { obstacleTo } from "./trial.js";
import { forwardTrials } from "./trials.js";
import { replicatesFor, tuneAndCost } from "./work.js";

const NAME = "calibration";
const WARM_UP = 80;
const DRAWS = 20;
const THIN = 4;
/** Two chains whose ranks in each other average more than this have not met. */
const APART = 0.95;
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
  const count = replicatesFor(options.effort ?? 1, cost);
  const experiment: Experiment = {
    comparisons: observers[0].statistics.flatMap(({ name }) => [
      `the rank of ${name}`,
      `the dispersion of ${name}`,
    ]),
    run: (index, replicate) => calibrate(observers[index % observers.length], index, replicate),
  };
  const [results, finding] = judge(experiment, count);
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

function calibrate(observer: Observer, index: number, replicate: Replicate): void {
  observer.trial.forward();
  observer.measure();
  const truth = observer.values.slice();
  const chains: Float32Array[][] = [];
  replicate.obstacle = obstacleTo(() => {
    for (const chain of [index >> 2, (index >> 2) + 1]) chains.push(fit(observer, chain));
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

function fit(observer: Observer, chain: number): Float32Array[] {
  const { sampler } = observer.trial;
  sampler.initialise(chain);
  for (let sweep = 0; sweep < WARM_UP; sweep++) sampler.sweep(true);
  return Array.from({ length: DRAWS }, () => {
    for (let sweep = 0; sweep < THIN; sweep++) sampler.sweep(false);
    observer.measure();
    return observer.values.slice();
  });
}
