import { drawOf } from "../record/ragged.js";
import { sitesSlot, type LabelPlan } from "./plan.js";
import type { LabelRecord } from "./recorder.js";

/** One draw of a label set, with the regime that each of its labels stands for. */
export interface NamedDraw {
  chain: number;
  draw: number;
  entries: Float64Array;
  /** By label, from 0. No two are alike; those from `Naming.regimes` on are pooled as "other". */
  regimeOf: Int32Array;
}

/** Names for a set's regimes that hold across draws and chains. */
export interface Naming {
  regimes: number;
  /** Every draw, except that an unbounded set may have thinned its partitions. */
  draws: NamedDraw[];
  /** By regime, then "other" for an unbounded set, and then by site. Lag rows hold 0. */
  probabilities: Float64Array[];
}

export function namedDraw(
  records: readonly LabelRecord[],
  chain: number,
  draw: number,
  regimeOf: Int32Array,
): NamedDraw {
  return { chain, draw, entries: drawOf(records[chain].entries, draw), regimeOf };
}

/** The number of sites that a label holds, over all the set's variables. */
export function heldSites(plan: LabelPlan, entries: Float64Array, label: number): number {
  let total = 0;
  for (let variable = 0; variable < plan.variables.length; variable++) {
    total += entries[label * plan.entryWidth + sitesSlot(plan, variable)];
  }
  return total;
}

/**
 * Renumbers the regimes of the draws, in place, by the rising posterior mean of the first
 * parameter, or by falling share if there is none. Returns the old number of each regime.
 */
export function sortRegimes(plan: LabelPlan, draws: NamedDraw[], regimes: number): number[] {
  const byParameter = plan.set.parameters.length > 0;
  const totals = new Float64Array(regimes);
  const seen = new Float64Array(regimes);
  for (const { entries, regimeOf } of draws) {
    regimeOf.forEach((regime, label) => {
      if (regime >= regimes) return;
      totals[regime] += byParameter
        ? entries[label * plan.entryWidth]
        : -heldSites(plan, entries, label);
      seen[regime]++;
    });
  }
  const keys = totals.map((total, regime) => {
    if (Number.isNaN(total)) return Infinity;
    return byParameter ? total / seen[regime] : total;
  });
  const order = [...keys.keys()].sort((a, b) => keys[a] - keys[b] || a - b);
  for (const { regimeOf } of draws) {
    regimeOf.forEach((regime, label) => {
      if (regime < regimes) regimeOf[label] = order.indexOf(regime);
    });
  }
  return order;
}
