import type { RunContext } from "../context.js";
import { labelVariables, regimesOf } from "./labels.js";

export interface RegimeCount {
  /** Such as "regimes of s". */
  subject: string;
  noun: string;
  occupied: { count: number; probability: number }[];
  /** The commonest number in each chain, if they differ. */
  byChain: number[];
}

/** A finite set that every draw fills alike has nothing to show. */
export function buildRegimeCounts(context: RunContext): RegimeCount[] | undefined {
  if (context.summary.map) return undefined;
  const counts = labelVariables(context).flatMap((labels): RegimeCount[] => {
    const { unbounded, occupied, occupied_by_chain } = labels.summary;
    if (occupied.length < (unbounded ? 1 : 2)) return [];
    const byChain = new Set(occupied_by_chain).size > 1 ? occupied_by_chain : [];
    return [{ subject: regimesOf(labels), noun: labels.noun, occupied, byChain }];
  });
  return counts.length > 0 ? counts : undefined;
}
