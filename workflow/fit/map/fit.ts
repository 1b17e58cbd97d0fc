import { withLock } from "../../folder/lock.js";
import {
  discardReplacedJobs,
  writeInputs,
  writeOutcome,
  type RunInputs,
} from "../../folder/write.js";
import type { SamplerModule } from "../../../runtime/sampler.js";
import { UserError } from "../../base/user-error.js";
import type { Dataset } from "../../data/types.js";
import type { Summary } from "../../summary/types.js";
import { estimateAtMode } from "./estimate.js";

export function fitAtMode(
  module: SamplerModule,
  inputs: RunInputs,
  all?: Dataset,
): Promise<Summary> {
  return withLock(inputs.folder, async (lock) => {
    await discardReplacedJobs(inputs);
    writeInputs(inputs, module.description, lock);
    const { run, summary, rows } = estimateAtMode(module, inputs.dataset, inputs.options, all);
    writeOutcome(inputs.folder, run.posterior, rows, summary, lock);
    return summary;
  });
}

/** `what` is done to a run: "resumed", "updated". */
export function refusalOfPoint(what: string): UserError {
  return new UserError(
    `A fit by --method map cannot be ${what}: it is a point estimate, with no chains to go on from.`,
    "Fit the model again, with --overwrite or another --out. With the same seed, more --restarts repeat the earlier ones.",
  );
}
