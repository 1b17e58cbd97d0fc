import { Random } from "../../../runtime/random.js";
import type { SamplerModule } from "../../../runtime/sampler.js";
import type { Stepper } from "../../../runtime/methods/sequential/stepper.js";
import { finiteOrNull, sum } from "../../diagnostics/estimates.js";
import type { Window } from "../../data/window.js";
import { UserError } from "../../base/user-error.js";
import type { Dataset } from "../../data/types.js";
import type { HeldOutSummary } from "../../summary/types.js";
import type { Optimum } from "./search.js";

const refusal = (reason: string, hint: string): UserError =>
  new UserError(`--score-from cannot hold rows out of this fit, because ${reason}.`, hint);

/** The rows before `scoreFrom`, which are all that is fitted. `read` takes a narrower window of `all`. */
export function rowsBefore(
  { description, createSampler }: SamplerModule,
  all: Dataset,
  scoreFrom: string | number,
  read: (window: Window) => Dataset,
): Dataset {
  const isMixture = description.labelSets[0]?.labels[0].kind === "mixture";
  if (
    !isMixture ||
    all.data.sequenceStarts.length > 1 ||
    !createSampler(all.data, new Random(0)).learner
  ) {
    throw refusal(
      "the held-out density needs one mixture over the rows of one sequence, with every cluster's parameters conjugate together",
      "Score the model with `stickle compare`, which samples the posterior.",
    );
  }
  const fitted = all.data.rows - read({ from: scoreFrom }).data.rows;
  if (fitted <= description.lagRows) throw refusal("it leaves none to fit", "Give a later row.");
  const early = read({ to: all.rowNames[fitted - 1] });
  for (const [name, { size }] of Object.entries(all.data.series)) {
    if (early.data.series[name].size === size) continue;
    throw refusal(
      `${name} has a level that only those rows hold`,
      "Give a later row, or shuffle the file.",
    );
  }
  return early;
}

export function scoreHeldOut(
  module: SamplerModule,
  early: Dataset,
  all: Dataset,
  { state }: Optimum,
): HeldOutSummary {
  const fitted = module.createSampler(early.data, new Random(0));
  fitted.restore(state);
  // A prior that is scaled to the data must not see the rows that are scored.
  const whole = module.createSampler({ ...all.data, summaries: fitted.summaries() }, new Random(0));
  (whole.stepper as Stepper).loadParameters((fitted.stepper as Stepper).saveParameters());
  const densities =
    whole.heldOut?.(fitted.read(module.description.labelSets[0].labels[0].name)) ?? [];
  return {
    first_row: all.rowNames[early.data.rows],
    last_row: all.rowNames[all.data.rows - 1],
    rows: densities.length,
    log_score: finiteOrNull(sum(densities)),
  };
}
