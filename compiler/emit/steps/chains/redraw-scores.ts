import { type RedrawStep, logMarginalOf } from "../../../plan/rules/chains/redraws.js";
import type { CollapsedPair } from "../../../plan/rules/chains/redraw-collapse.js";
import type { Tally } from "../../../plan/step.js";
import { ONE, add, choose, divide, multiply, read } from "../../../term/algebra.js";
import { type Term, isNumber } from "../../../term/term.js";
import { substitute } from "../../../term/traverse.js";
import { sumOf } from "../../sums.js";

/** A pair's two parameters given the other chains, at the element that a tally adds to. */
function posteriorAt({ prior, statistics }: CollapsedPair, { key }: Tally): Term[] {
  return [prior.first, prior.second].map((parameter, which) =>
    add(substitute(parameter, prior.binders, key), read(statistics[which], key)),
  );
}

/** The predictive probability of a beta pair's single outcome, which needs no logarithm. */
function plainLikelihoodOf(pair: CollapsedPair): Term | undefined {
  const isOutcome = ({ binders, first, second }: Tally): boolean =>
    binders.length === 0 &&
    isNumber(first) &&
    isNumber(second) &&
    first.value + second.value === 1 &&
    first.value * second.value === 0;
  if (pair.draw.posterior !== "Beta" || !pair.tallies.every(isOutcome)) return undefined;
  // The tallies are the cases of one line, so at most one of them holds.
  return pair.tallies.reduce((otherwise, tally) => {
    const [successes, failures] = posteriorAt(pair, tally);
    const own = isNumber(tally.first, 1) ? successes : failures;
    return choose(tally.guard, divide(own, add(successes, failures)), otherwise);
  }, ONE);
}

/** The weight that a site's children give to `state`, or its log. */
export function scoreOf({ pairs, scores }: RedrawStep): { score: Term; isLog: boolean } {
  const plain = pairs.map(plainLikelihoodOf);
  if (scores.length === 0 && plain.every((term) => term !== undefined))
    return { score: plain.reduce(multiply, ONE), isLog: false };
  const predictive = pairs.flatMap((pair) =>
    pair.tallies.map((tally) => ({
      ...tally,
      term: logMarginalOf(pair.draw, posteriorAt(pair, tally), [tally.first, tally.second]),
    })),
  );
  return { score: sumOf([...scores, ...predictive]), isLog: true };
}
