import { keysOf } from "../../../analyse/cases.js";
import { type Addends, SCALAR_PAIRS, wishartAddends } from "../../../analyse/conjugacy.js";
import { byDecision } from "../../../distributions/stick-decisions.js";
import { BREAKS, CATEGORICAL, nameOf, probabilityOf } from "../../../distributions/structured.js";
import { type Factor, priorsOf } from "../../../graph/graph.js";
import { scalar } from "../../../term/algebra.js";
import type { Variable } from "../../../term/term.js";
import { type Planning, Refusal, conjugateBlanket } from "../../planning.js";
import type { ScalarStep, Tally, WishartStep } from "../../step.js";

/** A factor of labels reduced to the probability of its outcome, so that cases split on that too. */
export function byOutcome(factor: Factor): Factor {
  const { family, value } = factor;
  if (family !== CATEGORICAL && family !== BREAKS && family.name !== "Bernoulli") return factor;
  return { ...factor, args: { outcome: scalar(probabilityOf(factor, value.body)) } };
}

function talliesOf<Second>(
  cases: readonly Factor[],
  variable: Variable,
  needs: string,
  addendsOf: (factor: Factor) => Addends<Second> | undefined,
): Tally<Second>[] | Refusal {
  const tallies: Tally<Second>[] = [];
  for (const factor of cases) {
    const addends = addendsOf(factor);
    if (!addends) return new Refusal(`in ${nameOf(factor)} it is not simply ${needs}`);
    const key = keysOf(factor, variable);
    if (!key) return new Refusal(`${nameOf(factor)} reads several of its elements at once`);
    tallies.push({ binders: factor.binders, guard: factor.guard, key, ...addends });
  }
  return tallies;
}

/** A Gibbs draw from the table's gamma, inverse gamma or beta entry. Undefined for other priors. */
export function scalarStep(
  { graph, off }: Planning,
  variable: Variable,
): ScalarStep | Refusal | undefined {
  const priors = priorsOf(graph, variable);
  const pair = SCALAR_PAIRS.find(({ prior }) => priors.every(prior));
  if (!pair || off.has(pair.posterior === "Beta" ? "beta" : "gamma")) return undefined;
  const blanket = conjugateBlanket(graph, [variable], (factor) => byOutcome(byDecision(factor)));
  if (blanket instanceof Refusal) return blanket;
  const { cases, bounds, isConstrained, reads } = blanket;
  const tallies = talliesOf(cases, variable, pair.needs, (factor) =>
    factor.variable === variable ? pair.prior(factor) : pair.child(factor, variable),
  );
  if (tallies instanceof Refusal) return tallies;
  const children = cases
    .filter((factor) => factor.variable !== variable)
    .map(({ family }) => family.name);
  const childWording =
    [...new Set(children)].join(", ").replace("NormalVector", "Normal") || "no children";
  return {
    kind: "scalar",
    subjects: [variable.name],
    kernel: `Gibbs draw from ${bounds.length > 0 ? "a truncated" : pair.wording[0] === "i" ? "an" : "a"} ${pair.wording}`,
    pair: `${pair.wording} with ${childWording}`,
    reads,
    writes: [variable],
    integratesOut: [],
    audited: true,
    variable,
    posterior: pair.posterior,
    tallies,
    bounds,
    isConstrained,
  };
}

export function wishartStep(
  { graph, off }: Planning,
  variable: Variable,
): WishartStep | Refusal | undefined {
  if (off.has("wishart")) return undefined;
  const isInverse = priorsOf(graph, variable)[0].family.name === "InverseWishart";
  const blanket = conjugateBlanket(graph, [variable]);
  if (blanket instanceof Refusal) return blanket;
  const needs = `a multiple of ${isInverse ? "a covariance" : "a precision"} matrix`;
  const tallies = talliesOf(blanket.cases, variable, needs, (factor) =>
    wishartAddends(factor, variable, isInverse ? -1 : 1),
  );
  if (tallies instanceof Refusal) return tallies;
  return {
    kind: "wishart",
    subjects: [variable.name],
    kernel: `Gibbs draw from ${isInverse ? "an inverse" : "a"} Wishart`,
    pair: isInverse ? "inverse Wishart, on a covariance" : "Wishart, on a precision",
    reads: blanket.reads,
    writes: [variable],
    integratesOut: [],
    audited: true,
    variable,
    isInverse,
    tallies,
    isConstrained: blanket.isConstrained,
  };
}
