import type { ModelDescription } from "../../runtime/description.js";
import { MOST, requireAtMost } from "../base/limits.js";
import { checkedPasses } from "../sequential/effort.js";
import { requireRowOrder } from "../sequential/row-order.js";
import { listed } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import { hasKind } from "./layout.js";
import type { RunOptions } from "./types.js";
import { endOf } from "./windows.js";
import { checkWhole } from "../base/check-whole.js";

const SMALLEST = { chains: 1, warmup: 0, draws: 1, thin: 1, seed: 0, threads: 1 } as const;

export function checkOptions(options: RunOptions, description: ModelDescription): void {
  for (const [name, smallest] of Object.entries(SMALLEST)) {
    checkWhole(name, options[name as keyof typeof SMALLEST], smallest);
  }
  requireAtMost("--chains", options.chains, MOST.chains);
  requireAtMost("--draws", options.draws, MOST.draws);
  requireAtMost("The number of sweeps a chain", endOf(options), MOST.sweeps);
  const { target, warmup, thin } = options;
  if (target) {
    checkWhole("ess", target.ess, 1);
    checkWhole("max-sweeps", target.maxSweeps, 1);
    requireAtMost("--ess", target.ess, MOST.ess);
    requireAtMost("--max-sweeps", target.maxSweeps, MOST.sweeps);
    if (target.maxSweeps < warmup + thin) {
      throw new UserError(
        `--max-sweeps ${target.maxSweeps} leaves no draw after a warm-up of ${warmup} sweeps.`,
        "The limit includes the warm-up: raise it, or shorten --warmup.",
      );
    }
  }
  for (const name of options.save) checkSaved(name, description);
  if (options.smc) {
    checkedPasses(options.smc);
    checkSuitsPass(description);
  }
}

/** Refuses a model that a sequential pass from the prior cannot fit. */
export function checkSuitsPass(description: ModelDescription): void {
  const { name, quantities, series, rowOrder } = description;
  const refusal = (reason: string, hint: string): UserError =>
    new UserError(`${name} cannot be fitted by --method smc, because ${reason}.`, hint);
  if (!series.some(({ modelled }) => modelled))
    throw refusal("it models no data to take in row by row", "Leave --method out.");
  requireRowOrder(description, "fitted by --method smc");
  const improper = quantities.filter((one) => one.improper).map((one) => one.name);
  if (improper.length > 0) {
    throw refusal(
      `a pass starts from the prior, and that of ${listed(improper)} is improper`,
      "Replace Flat() by a proper prior. Or fit the early rows by MCMC with --to, and take in the rest with `stickle update`.",
    );
  }
  if (rowOrder.requirements !== "none") {
    throw refusal(
      "a requirement on a path changes the prior of the early rows whenever one is added",
      "Write the restriction into the path's own distribution, or leave --method out. `stickle evidence` allows for such requirements.",
    );
  }
}

function checkSaved(name: string, description: ModelDescription): void {
  const bounded = description.quantities.filter(
    ({ axes }) => !axes.some((axis) => hasKind(description, axis, "unbounded")),
  );
  if (bounded.some((quantity) => quantity.name === name)) return;
  if (description.quantities.some((quantity) => quantity.name === name)) {
    throw new UserError(
      `--save cannot keep ${name}, which has an unbounded index.`,
      "Leave it out: the draws of each regime's parameters are always written to regimes/ in the run folder.",
    );
  }
  const paths = bounded.filter(({ reported }) => !reported).map((quantity) => quantity.name);
  throw new UserError(
    `--save names ${name}, which the model neither draws nor defines.`,
    paths.length > 0 ? `Choose from ${paths.join(", ")}.` : "Leave it out: the model has no path.",
  );
}
