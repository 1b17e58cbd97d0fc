import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { casesOf } from "../../../analyse/cases.js";
import { CATEGORICAL, DIRICHLET, nameOf } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  inputsOf,
  isFirstRow,
  rowBinderOf,
} from "../../../graph/graph.js";
import { at, conjuncts } from "../../../term/algebra.js";
import type { Variable } from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import { type Planning, readsOf, recursionRefusal } from "../../planning.js";
import type { CountTally, Step, StepBase } from "../../step.js";
import { byOutcome } from "./conjugate.js";
import { genericStep } from "../generic.js";
import { outcomeTally } from "../weights/weights.js";

/** Not a `WeightsStep`, since no other step may integrate these weights out. */
export interface CorrectedWeightsStep extends StepBase {
  kind: "corrected weights";
  variable: Variable;
  priors: Factor[];
  tallies: CountTally[];
  /** The log density of the factors that break the pair. */
  correction: Contribution[];
}

function talliesOf(factor: Factor, weights: Variable): CountTally[] | undefined {
  if (factor.family !== CATEGORICAL || factor.truncation) return undefined;
  const tallies = casesOf(byOutcome(factor), [weights])?.map((one) =>
    outcomeTally(one, weights, []),
  );
  return tallies?.every((tally) => tally !== undefined) ? tallies : undefined;
}

/** Whether a factor does not grow with the length of the series, as the counts do. */
function isSlight(graph: Graph, factor: Factor): boolean {
  const row = rowBinderOf(factor);
  if (!row) return true;
  const isFirst = isFirstRow(graph, at(row));
  return conjuncts(factor.guard).some(({ key }) => key === isFirst.key);
}

/** One label's probability is bounded, and so cannot hold the chain in the proposal's tail. */
function isOneLabel(graph: Graph, factor: Factor): boolean {
  return (
    factor.family === CATEGORICAL &&
    factor.binders.every(({ dimension }) => dimension.kind === "rows" && !graph.sequenceColumn)
  );
}

/**
 * For finite weights that would be conjugate but for a few factors, such as a stationary start: the
 * conjugate draw as a Metropolis proposal.
 */
export function correctedWeightsSteps({ graph, off }: Planning, weights: Variable): Step[] {
  if (off.has("dirichlet") || off.has("corrected") || weights.domain !== "weights") return [];
  if (weights.axes.some(({ kind }) => kind !== "finite") || recursionRefusal(graph, [weights]))
    return [];
  const blanket = blanketOf(graph, [weights]);
  const priors = blanket.filter(({ variable }) => variable === weights);
  const isPlain = (prior: Factor): boolean =>
    prior.family === DIRICHLET && !inputsOf(prior).some((term) => mentions(term, [weights]));
  const children = blanket.filter((factor) => !priors.includes(factor));
  const tallies = children.flatMap((child) => talliesOf(child, weights) ?? []);
  const others = children.filter((child) => !talliesOf(child, weights));
  if (!priors.every(isPlain) || tallies.length === 0) return [];
  if (!others.every((factor) => isSlight(graph, factor))) return [];

  const names = [...new Set(others.map(nameOf))].join(", ");
  const step: CorrectedWeightsStep = {
    kind: "corrected weights",
    subjects: [weights.name],
    kernel: `proposal from the conjugate Dirichlet, with a Metropolis correction for ${names}`,
    pair: "Dirichlet with Categorical",
    reads: readsOf(graph, blanket),
    writes: [weights],
    integratesOut: [],
    audited: true,
    variable: weights,
    priors,
    tallies,
    correction: conditionalOf(graph, others, [weights], []),
  };
  if (others.length === 1 && isOneLabel(graph, others[0])) return [step];
  const reason = "it keeps the chain moving where the correction rejects most proposals";
  return [step, genericStep(graph, [weights], reason)];
}
