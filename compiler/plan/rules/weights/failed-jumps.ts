// Failed jumps (Dawson, Huang and Morrison 2017): with the draws that a tilt turned back counted
// beside those that it kept, tilted weights are conjugate to their counts like any others.
import { type Tilt, isTilt, tiltOf } from "../../../analyse/tilts.js";
import type { Family } from "../../../distributions/family.js";
import { DIRICHLET, nameOf, sideOf } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import type { Factor, Graph } from "../../../graph/graph.js";
import { ONE, array, invoke } from "../../../term/algebra.js";
import type { Variable } from "../../../term/term.js";
import { Refusal, readsOf } from "../../planning.js";
import type { CountStep, CountTally } from "../../step.js";

export function tiltsOn(graph: Graph, weights: Variable): Tilt[] {
  return blanketOf(graph, [weights])
    .map((factor) => tiltOf(factor, weights))
    .filter(isTilt);
}

/** The draws that were kept. Undefined if the line is no normalised product of the weights. */
export function keptTally(factor: Factor, weights: Variable): CountTally | Refusal | undefined {
  const found = tiltOf(factor, weights);
  if (typeof found === "string")
    return new Refusal(`what it is multiplied by in ${nameOf(factor)} ${found}`);
  const { binders, guard, value } = factor;
  return found && { binders, guard, cell: [...found.source, value.body], count: ONE };
}

export function withFailedJumps(graph: Graph, weights: Variable, step: CountStep): CountStep {
  const tilts = tiltsOn(graph, weights);
  if (tilts.length === 0) return step;
  const lines = tilts.map(({ factor }) => factor);
  return {
    ...step,
    kernel: `${step.kernel}, with a Poisson draw of the failed jumps`,
    reads: [...new Set([...step.reads, ...readsOf(graph, lines)])],
    tilts,
  };
}

/** A Dirichlet with its weights integrated out, for a step that holds the counts fixed. */
export const OF_FAILED_JUMPS: Family = {
  ...DIRICHLET,
  logDensity: (factor) =>
    invoke("logMarginalOfMass", array(factor.value), array(factor.args.mass), sideOf(factor)),
};
