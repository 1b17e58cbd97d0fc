import type { Sampler } from "../../runtime/sampler.js";
import type { Replicate } from "./experiment.js";
import { obstacleTo } from "./trial.js";

const NUDGE = 1e-12;

/**
 * How far the log density moves when every real number changes in its twelfth digit. Vague priors
 * draw variances so small that rounding decides the density, and no sampler is right there.
 */
export function fragility(sampler: Sampler): number {
  const before = sampler.logDensity();
  const original = sampler.save();
  const nudged = Object.entries(original.values).map(([name, values], variable) => [
    name,
    values.map((value, at) =>
      Number.isInteger(value) ? value : value * (1 + NUDGE * Math.sin(1 + at + 100 * variable)),
    ),
  ]);
  let after = NaN;
  sampler.restore({ ...original, values: Object.fromEntries(nudged) });
  obstacleTo(() => (after = sampler.logDensity()));
  sampler.restore(original);
  const change = Math.abs(after - before) - 10 * NUDGE * Math.abs(before);
  return Number.isNaN(change) ? Infinity : change;
}

/** Gives a replicate up if it starts where rounding, not the sampler, would be tested. */
export function isGivenUp(sampler: Sampler, replicate: Replicate): boolean {
  if (fragility(sampler) < 1) return false;
  replicate.lost = 1;
  replicate.obstacle = "The priors draw values beyond floating-point precision. Try tighter ones.";
  return true;
}
