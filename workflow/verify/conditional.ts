import type { StepDescription } from "../../runtime/description.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import { figure, plural } from "../base/text.js";
import { type Check, type CheckOptions, verdict } from "./check.js";
import { fragility } from "./precision.js";
import { obstacleTo, type Trial } from "./trial.js";
import { forwardTrials, startedTrials } from "./trials.js";

const NAME = "conditionals";
const STARTS = 1000;
const FEWEST_STARTS = 40;
const SWEEPS_A_START = 3;
const TOLERANCE = 1e-6;
/** Beyond this a log density has too few digits left for its changes to be compared. */
const LARGEST_DENSITY = 1e7;
const MOST_FRAGILITY = 1e-5;
/** A claim that rounding may have moved by more than this is no evidence either way. */
const MOST_ROUNDING = 1e-3;
/** A wild draw of a vague prior can lose every digit. A wrong formula is wrong far more often. */
const EXCUSED_SHARE = 0.01;
const EXCUSED_COUNT = 2;
const FEWEST_MOVES = 10;

interface Audit {
  step: StepDescription;
  moves: number;
  mismatches: { claimed: number; actual: number }[];
}

/** Holds the change in log density that each step claims against the change in `logDensity`. */
export function conditionalCheck(module: SamplerModule, options: CheckOptions = {}): Check {
  const { steps } = module.description;
  if (!steps.some(({ audited }) => audited))
    return verdict(NAME, "not tested", "No step states a conditional of the whole joint density.");

  const forward = forwardTrials(module, options, "conditional");
  const isForward = forward.trials.length > 0;
  const { trials, obstacle } = isForward ? forward : startedTrials(module, options, "conditional");
  if (trials.length === 0) return verdict(NAME, "not tested", obstacle as string);

  const audits = steps.map((step): Audit => ({ step, moves: 0, mismatches: [] }));
  const starts = Math.max(FEWEST_STARTS, STARTS * (options.effort ?? 1));
  let stop: string | undefined;
  for (let start = 0; start < starts || (start < STARTS && audits.some(isIdle)); start++) {
    const trial = trials[start % trials.length];
    const stopped = obstacleTo(() => {
      if (isForward) trial.forward();
      else trial.sampler.initialise(Math.floor(start / trials.length));
      for (let sweep = 0; sweep < SWEEPS_A_START; sweep++) {
        if (fragility(trial.sampler) > MOST_FRAGILITY) return;
        auditSweep(trial, audits);
      }
    });
    stop = stopped ?? stop;
  }
  return conclude(audits, stop);
}

function isIdle({ step, moves }: Audit): boolean {
  return step.audited && moves < FEWEST_MOVES;
}

function auditSweep({ sampler, hasGaps }: Trial, audits: Audit[]): void {
  audits.forEach((audit, index) => {
    const { audited, integratesOut } = audit.step;
    if (!audited || (hasGaps && integratesOut.length > 0)) return void sampler.auditStep(index);
    const before = sampler.logDensity();
    const claimed = sampler.auditStep(index);
    const after = sampler.logDensity();
    const size = Math.max(Math.abs(before), Number.isFinite(after) ? Math.abs(after) : 0);
    if (!(size < LARGEST_DENSITY) || (claimed === 0 && after === before)) return;
    const rounding = sampler.auditRounding();
    if (rounding > MOST_ROUNDING) return;
    audit.moves++;
    const actual = after - before;
    const allowed = TOLERANCE * (1 + Math.abs(claimed) + size / 1000) + rounding;
    if (!(Math.abs(claimed - actual) <= allowed)) audit.mismatches.push({ claimed, actual });
  });
}

function conclude(audits: Audit[], stop: string | undefined): Check {
  const wrong = audits.filter(
    ({ moves, mismatches }) => mismatches.length > Math.max(EXCUSED_COUNT, EXCUSED_SHARE * moves),
  );
  if (wrong.length > 0) {
    const suspects = wrong.map(({ step }) => step.name);
    return verdict(NAME, "fail", wrong.map(describeMismatch).join(" "), suspects);
  }
  const audited = audits.filter(({ step }) => step.audited);
  const idle = audits.filter(isIdle).map(({ step }) => step.name);
  if (idle.length > 0) {
    const reason = `Too few moves to judge the step for ${idle.join("; ")}.`;
    return verdict(NAME, "not tested", stop ? `${reason} ${stop}` : reason);
  }
  const moves = audited.reduce((total, audit) => total + audit.moves, 0);
  const others = audits.length - audited.length;
  return verdict(
    NAME,
    "pass",
    `${audited.length} of ${plural(audits.length, "step")} held against the joint density, over ` +
      `${plural(moves, "move")}.${others > 0 ? " Only the joint test can judge the rest." : ""}`,
  );
}

function describeMismatch({ step, moves, mismatches }: Audit): string {
  const { claimed, actual } = mismatches[0];
  const gap = Math.abs(claimed - actual);
  const [said, found] = [claimed, actual].map((change) =>
    Number.isFinite(change) ? figure(change, Number.isFinite(gap) ? gap : null) : change,
  );
  return (
    `The step for ${step.name} disagrees with the joint density in ${mismatches.length} of ` +
    `${plural(moves, "move")}: in one it claims a change of ${said} where the density's is ${found}.`
  );
}
