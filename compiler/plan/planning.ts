import { casesOf } from "../analyse/cases.js";
import type { LabelSet } from "../analyse/label-sets.js";
import { REQUIREMENT, nameOf } from "../distributions/structured.js";
import { blanketOf, inputsBehind, recursionsFedBy } from "../graph/dependence.js";
import { type Factor, type Graph, inputsOf, termsOf } from "../graph/graph.js";
import type { Variable } from "../term/term.js";
import { mentions } from "../term/traverse.js";
import type { Bounds } from "./step.js";

/** The specialised rules. Each can be switched off, which leaves a slower but valid sampler. */
export const RULE_NAMES = [
  "normal",
  "blocks",
  "normal-gaps",
  "kronecker",
  "nested-blocks",
  "unused-regimes",
  "refit-breaks",
  "gamma",
  "beta",
  "wishart",
  "matrix-form",
  "row-tables",
  "metropolis",
  "screened",
  "hamiltonian",
  "recursion-blocks",
  "recursion-breaks",
  "joint-scale",
  "dirichlet",
  "failed-jumps",
  "holding-times",
  "corrected",
  "ordered",
  "probit",
  "through-recursions",
  "intervals",
  "held-quantiles",
  "selection",
  "scale-mixtures",
  "rejection",
  "idle-paths",
  "ffbs",
  "lagged-ffbs",
  "surrogate-ffbs",
  "local-breaks",
  "beam",
  "stick-filter",
  "redraws",
  "leave-one-out",
  "allocation",
  "local-labels",
  "log-variance",
  "level-shift",
  "banded",
  "indicators",
  "path-marginal",
  "laplace",
  "transport",
  "particle",
  "capped-slice",
  "relaxation",
  "split-merge",
  "collapsed",
  "grouped",
  "segments",
  "runs",
  "ages",
  "keyed-rows",
  "stay-counts",
  "label-swaps",
  "learning",
] as const;

export type RuleName = (typeof RULE_NAMES)[number];

export interface Planning {
  graph: Graph;
  sets: LabelSet[];
  off: ReadonlySet<RuleName>;
}

/** A rule's answer when it does not apply. */
export class Refusal {
  constructor(readonly reason: string) {}
}

export function readsOf(graph: Graph, factors: readonly Factor[]): Variable[] {
  return [...inputsBehind(graph, factors.flatMap(termsOf))].filter(
    ({ role }) => role !== "recursion",
  );
}

export function recursionRefusal(
  graph: Graph,
  variables: readonly Variable[],
): Refusal | undefined {
  const [recursion] = recursionsFedBy(graph, variables);
  return recursion && new Refusal(`it feeds the recursion of ${recursion.name}`);
}

interface ConjugateBlanket {
  /** Every factor but requirements, cut into cases. */
  cases: Factor[];
  bounds: Bounds[];
  isConstrained: boolean;
  reads: Variable[];
}

/** The part of conjugacy that is the same for every pair. `prepare` may rewrite each factor. */
export function conjugateBlanket(
  graph: Graph,
  block: readonly Variable[],
  prepare: (factor: Factor) => Factor = (factor) => factor,
): ConjugateBlanket | Refusal {
  const refusal = recursionRefusal(graph, block);
  if (refusal) return refusal;
  const blanket = blanketOf(graph, block);
  const cases: Factor[] = [];
  const bounds: Bounds[] = [];
  for (const factor of blanket.filter(({ family }) => family !== REQUIREMENT)) {
    const { truncation, variable, binders, guard } = factor;
    if (truncation && inputsOf(factor).some((term) => mentions(term, block))) {
      return new Refusal(`the normaliser of the truncated ${nameOf(factor)} depends on it`);
    }
    if (truncation && variable) bounds.push({ variable, binders, guard, ...truncation });
    const own = casesOf(prepare(factor), block);
    if (!own) return new Refusal(`it enters ${nameOf(factor)} under too many conditions`);
    cases.push(...own);
  }
  const isConstrained = blanket.some(({ family }) => family === REQUIREMENT);
  return { cases, bounds, isConstrained, reads: readsOf(graph, blanket) };
}
