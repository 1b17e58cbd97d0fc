import type { SamplerModule } from "../../runtime/sampler.js";
import { plural } from "../base/text.js";
import { type Check, type CheckOptions, verdict } from "./check.js";
import { describeFinding, type Experiment, judge, type Replicate } from "./experiment.js";
import { Mixing } from "./mixing.js";
import { Observer } from "./observer.js";
import { isGivenUp } from "./precision.js";
import { obstacleTo, Trial } from "./trial.js";
import { forwardTrials } from "./trials.js";
import { replicatesFor, tuneAndCost } from "./work.js";

const NAME = "generic sampler";
const SWEEPS = 10;

/** Runs two samplers of one model on the same data, each from the values that generated it. */
export function genericCheck(
  module: SamplerModule,
  generic: SamplerModule,
  options: CheckOptions = {},
): Check {
  const [steps, genericSteps] = [module, generic].map((one) =>
    JSON.stringify(one.description.steps),
  );
  if (steps === genericSteps)
    return verdict(NAME, "not tested", "The sampler uses generic kernels only.");
  const { trials, obstacle } = forwardTrials(module, options, "generic");
  if (trials.length === 0) return verdict(NAME, "not tested", obstacle as string);

  const observers = trials.map((trial) => new Observer(trial));
  const rivals = observers.map((observer) => {
    const trial = new Trial(generic, observer.trial.frame, observer.trial.random);
    trial.yield = observer.trial.yield;
    trial.rejection = observer.trial.rejection;
    return new Observer(trial, observer);
  });
  const cost = [observers, rivals]
    .map(tuneAndCost)
    .reduce((sum, one) => sum + SWEEPS * (one.sweep + one.observation) + one.simulation, 0);
  const count = replicatesFor(options.effort ?? 1, cost);
  const mixing = new Mixing(observers[0].statistics);
  const experiment: Experiment = {
    comparisons: observers[0].momentNames(),
    run(index, replicate) {
      const [observer, rival] = [observers, rivals].map((all) => all[index % all.length]);
      observer.trial.forward();
      if (isGivenUp(observer.trial.sampler, replicate)) return;
      observer.observe();
      const start = observer.ranks.slice();
      rival.trial.sampler.restore(observer.trial.sampler.save());
      rival.observe();
      average(observer, 1, replicate);
      average(rival, -1, replicate);
      mixing.add(start, rival.ranks, observer.ranks);
    },
  };
  const [results, finding] = judge(experiment, count);
  if (finding) return verdict(NAME, "fail", describeFinding(finding, "the generic sampler's"));
  if (results.shortfall) return verdict(NAME, "not tested", results.shortfall);
  if (mixing.stuck) {
    const reason = `Too little mixing: the generic sampler hardly moves ${mixing.stuck}.`;
    return verdict(NAME, "not tested", `${reason} Nothing else looks wrong.`);
  }
  return verdict(NAME, "pass", `The two samplers agree on ${plural(count, "data set")}.`);
}

function average(observer: Observer, sign: number, replicate: Replicate): void {
  let sweeps = 0;
  const obstacle = obstacleTo(() => {
    for (; sweeps < SWEEPS; sweeps++) {
      observer.trial.sampler.sweep(false);
      observer.observe();
      observer.addMoments(replicate.gaps, sign / SWEEPS);
    }
  });
  if (obstacle === undefined) return;
  const lost = 1 - sweeps / SWEEPS;
  observer.addMoments(replicate.gaps, sign * lost);
  replicate.lost = Math.max(replicate.lost, lost);
  replicate.obstacle = obstacle;
}
