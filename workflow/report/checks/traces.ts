import { concatenate } from "../../diagnostics/estimates.js";
import { listed } from "../../base/text.js";
import { LEAST_ESS, RHAT_LIMIT } from "../../diagnostics/convergence.js";
import type { VariableSummary } from "../../summary/types.js";
import type { RunContext } from "../context.js";
import { drawsOf, isDrawable, mainVariables } from "./draws.js";
import { roundedShare, roundedTo } from "./histogram.js";
import type { Traces } from "./types.js";

const MOST_VARIABLES = 9;
const WORST = 3;
const MOST_CHAINS = 8;
const POINTS_A_CHAIN = 250;
const RANK_BINS = 20;

function leastEss({ ess_bulk, ess_tail }: VariableSummary): number | null {
  const known = [ess_bulk, ess_tail].filter((ess) => ess !== null);
  return known.length > 0 ? Math.min(...known) : null;
}

/** Above 1 where a variable fails a check. One that varies and has no R-hat is stuck. */
function trouble(variable: VariableSummary): number {
  const ess = leastEss(variable);
  if (variable.rhat === null || ess === null) return Number.MAX_VALUE;
  return Math.max((variable.rhat - 1) / (RHAT_LIMIT - 1), LEAST_ESS / ess);
}

/**
 * The rank plot of Vehtari et al. (2021). Tied draws are spread evenly over the ranks that they share,
 * so that chains which agree are flat for a discrete variable too.
 */
export function rankShares(chains: readonly Float64Array[], bins: number): number[][] {
  const sorted = concatenate(chains).sort();
  const perBin = sorted.length / bins;
  const spans = new Map<number, [number, number]>();
  sorted.forEach((value, rank) => spans.set(value, [spans.get(value)?.[0] ?? rank, rank + 1]));
  return chains.map((chain) => {
    const held = new Float64Array(bins);
    for (const value of chain) {
      const [from, to] = spans.get(value) as [number, number];
      for (let bin = Math.floor(from / perBin); bin < bins && bin * perBin < to; bin++)
        held[bin] +=
          (Math.min(to, (bin + 1) * perBin) - Math.max(from, bin * perBin)) / (to - from);
    }
    return Array.from(held, (count) => roundedShare(count / chain.length));
  });
}

export function buildTraces(context: RunContext): Traces | undefined {
  const { summary, description } = context;
  if (summary.map) return undefined;
  const main = mainVariables(summary, description);
  const worst = main
    .toSorted((a, b) => trouble(summary.variables[b]) - trouble(summary.variables[a]))
    .slice(0, WORST);
  const names = [...new Set([...worst, ...main])].slice(0, MOST_VARIABLES);
  const stride = Math.ceil(summary.draws / POINTS_A_CHAIN);
  const variables = names.flatMap((name) => {
    const chains = drawsOf(context, name);
    if (!isDrawable(chains)) return [];
    const figures = summary.variables[name];
    const round = roundedTo(Math.min(figures.sd ?? 0, (figures.q95 ?? 0) - (figures.q05 ?? 0)));
    return {
      name,
      rhat: figures.rhat,
      ess: leastEss(figures),
      draws: chains.slice(0, MOST_CHAINS).map((chain) =>
        Array.from(
          chain.filter((_, draw) => draw % stride === 0),
          round,
        ),
      ),
      ranks: rankShares(chains, RANK_BINS).slice(0, MOST_CHAINS),
    };
  });
  if (variables.length === 0) return undefined;
  const notes = [
    main.length > variables.length &&
      `${variables.length} of the ${main.length} variables that vary are shown, beginning with those that mix worst: ${listed(worst)}.`,
    summary.chains > MOST_CHAINS &&
      `The first ${MOST_CHAINS} of ${summary.chains} chains are drawn; the ranks are among all of them.`,
    summary.smc &&
      "Each chain is a sequential pass, whose draws come in short runs from its particles, so jumps in a trace are expected.",
  ];
  return { variables, stride, notes: notes.filter((note) => typeof note === "string") };
}
