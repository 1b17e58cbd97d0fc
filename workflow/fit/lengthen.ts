import type { ModelData } from "../../runtime/sampler.js";
import { DEFAULTS, withDefaults, type SamplingOptions } from "../run/sampling-options.js";
import { UserError } from "../base/user-error.js";
import type { StoredOptions } from "../run/checkpoint.js";
import type { RunOptions, Window } from "../run/types.js";
import { endOf } from "../run/windows.js";

export function changesLength({ draws, target }: StoredOptions, given: SamplingOptions): boolean {
  return (
    (given.draws ?? draws) !== draws ||
    (given.ess ?? target?.ess) !== target?.ess ||
    (given.maxSweeps ?? target?.maxSweeps) !== target?.maxSweeps
  );
}

function requireNoLess(name: string, given: number | undefined, least: number): void {
  if (given === undefined || given >= least) return;
  throw new UserError(
    `--${name} ${given} would shorten the run, which is at ${least} already.`,
    `Leave --${name} out to go on as planned, or give more. A shorter run needs another --out.`,
  );
}

/**
 * The options of a run that has been given a new length. `kept` is the window that it has reached
 * or is heading for, if it has one yet.
 */
export function lengthened(
  stored: RunOptions,
  given: SamplingOptions,
  kept: Window | undefined,
  data: ModelData,
): RunOptions {
  const { target, smc, warmup, thin } = stored;
  const { draws = stored.draws, ess, maxSweeps } = given;
  requireNoLess(
    "draws",
    given.draws === stored.draws ? undefined : given.draws,
    kept?.draws ?? stored.draws,
  );
  requireNoLess("ess", ess, target?.ess ?? 0);
  requireNoLess("max-sweeps", maxSweeps, target?.maxSweeps ?? (kept ? endOf(kept) : 0));
  const lengthenedFrom = kept && { warmup: kept.warmup, draws: kept.draws, thin: kept.thin };
  if (ess === undefined && maxSweeps === undefined) {
    const isAsFresh = !kept || (kept.warmup === warmup && kept.thin === thin);
    return {
      ...stored,
      draws,
      target: undefined,
      lengthenedFrom: isAsFresh ? undefined : lengthenedFrom,
    };
  }
  const wanted = ess ?? target?.ess ?? DEFAULTS.ess;
  const method = smc ? "smc" : "mcmc";
  const usual = withDefaults({ ...stored, draws, method, ess: wanted }, 1, data).target;
  // The default limit leaves room to double.
  const room = kept ? endOf({ ...kept, draws: Math.max(draws, 2 * kept.draws) }) : 0;
  const limit = maxSweeps ?? Math.max(usual?.maxSweeps ?? 0, target?.maxSweeps ?? 0, room);
  return { ...stored, draws, target: { ess: wanted, maxSweeps: limit }, lengthenedFrom };
}
