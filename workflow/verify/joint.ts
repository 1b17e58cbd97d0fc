import type { StepDescription } from "../../runtime/description.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import { percent, plural } from "../base/text.js";
import { type Check, type CheckOptions, verdict } from "./check.js";
import {
  describeFinding,
  FEWEST_REPLICATES,
  judge,
  replicatesToShow,
  Results,
} from "./experiment.js";
import { FORWARD_DRAWS, JointExperiment, SWEEPS } from "./joint-experiment.js";
import { Observer } from "./observer.js";
import { forwardTrials } from "./trials.js";
import { replicatesFor, tuneAndCost } from "./work.js";

const NAME = "joint distribution";
/** The chance of blaming a given block that is right. */
const BLAME_RATE = 0.001;
/** Shares of the chains. Extreme draws of a vague prior stop a few chains, but not most. */
const STOPS_THAT_FAIL = 0.5;
const STOPS_TO_BLAME = 0.1;

/** Holds chains of sweeps and data redraws against forward simulation. */
export function jointCheck(module: SamplerModule, options: CheckOptions = {}): Check {
  const { steps } = module.description;
  if (steps.length === 0) return verdict(NAME, "not tested", "The model has nothing to draw.");
  const { trials, obstacle, yield: kept } = forwardTrials(module, options, "joint");
  if (trials.length === 0) return verdict(NAME, "not tested", obstacle as string);

  const observers = trials.map((trial) => new Observer(trial));
  const { sweep, simulation, observation, discards } = tuneAndCost(observers);
  const cost =
    SWEEPS * (sweep + 2 * simulation + 1.5 * observation) +
    (FORWARD_DRAWS + 1) * (simulation + observation + discards);
  const count = replicatesFor(options.effort ?? 1, cost);
  const experiment = new JointExperiment(observers, (sampler) => sampler.sweep(false));
  const [results, finding] = judge(experiment, count);
  const breakdown = experiment.breakdown(STOPS_THAT_FAIL);
  if (breakdown) {
    const detail = `The sampler stops on most data that the model generates. ${breakdown}`;
    return verdict(NAME, "fail", detail, blame(observers, steps, FEWEST_REPLICATES));
  }
  if (finding) {
    const suspects = blame(observers, steps, replicatesToShow(10, finding.score, count));
    const detail = describeFinding(finding, "what the model implies");
    return verdict(NAME, "fail", detail, suspects);
  }

  if (results.shortfall) return verdict(NAME, "not tested", results.shortfall);
  const { stuck } = experiment.mixing;
  if (stuck) {
    const reason = `Too little mixing: the chains hardly move ${stuck} across the prior.`;
    return verdict(NAME, "not tested", `${reason} Nothing else looks wrong. Try tighter priors.`);
  }
  const notes = [
    `${plural(experiment.comparisons.length, "comparison")} with forward simulation, over ` +
      `${plural(count, "chain")} of ${SWEEPS} sweeps.`,
    kept < 0.9 && `It covers the ${percent(kept)} of simulations that stay in range.`,
    obstacle && !trials.some(({ hasGaps }) => hasGaps) && "Missing cells were not tried.",
  ];
  return verdict(NAME, "pass", notes.filter(Boolean).join(" "));
}

/** Each block keeps the joint distribution on its own, so each can be tested alone. */
function blame(observers: Observer[], steps: StepDescription[], count: number): string[] {
  const blocks: number[][] = [[]];
  steps.forEach(({ endsBlock }, index) => {
    blocks[blocks.length - 1].push(index);
    if (endsBlock && index < steps.length - 1) blocks.push([]);
  });
  const isGuilty = (block: number[], replicates: number): boolean => {
    const alone = new JointExperiment(observers, (sampler) => {
      for (const index of block) sampler.auditStep(index);
    });
    const outliers = new Results(alone, replicates).outliers(BLAME_RATE);
    return outliers.length > 0 || alone.breakdown(STOPS_TO_BLAME) !== undefined;
  };
  let guilty = blocks.length === 1 ? blocks : blocks.filter((block) => isGuilty(block, count));
  // A fault shows less when no other step feeds it back.
  if (guilty.length === 0) guilty = blocks.filter((block) => isGuilty(block, 4 * count));
  return [...new Set(guilty.flat().map((index) => steps[index].name))];
}
