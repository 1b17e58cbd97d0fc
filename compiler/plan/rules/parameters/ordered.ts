import { REQUIREMENT } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import { type Factor, type Graph, rowBinderOf } from "../../../graph/graph.js";
import {
  FALSE,
  TRUE,
  all,
  at,
  call,
  choose,
  conjuncts,
  equal,
  not,
  number,
  reduce,
} from "../../../term/algebra.js";
import { type Binder, type Term, type Variable, bindersFor, isCall } from "../../../term/term.js";
import { mentions, substitute } from "../../../term/traverse.js";
import type { Planning } from "../../planning.js";
import type { Bounds, NormalStep, ScalarStep, WishartStep } from "../../step.js";

/** At each instance of a requirement, `lesser` lies below `greater`. */
interface Comparison {
  requirement: Factor;
  lesser: Term;
  greater: Term;
}

/** Undefined unless every requirement that reads the variable only compares its bare elements. */
function comparisonsOf(graph: Graph, variable: Variable): Comparison[] | undefined {
  const reads = (term: Term): boolean => mentions(term, [variable]);
  const isBare = (side: Term): boolean =>
    !reads(side) || (side.kind === "read" && !side.args.some(reads));
  const comparisons: Comparison[] = [];
  for (const requirement of blanketOf(graph, [variable])) {
    if (requirement.family !== REQUIREMENT) continue;
    if (rowBinderOf(requirement) || reads(requirement.guard)) return undefined;
    for (const part of conjuncts(requirement.value.body).filter(reads)) {
      if (!isCall(part, "<", "<=", ">", ">=") || !part.args.every(isBare)) return undefined;
      const [lesser, greater] = isCall(part, "<", "<=") ? part.args : part.args.toReversed();
      comparisons.push({ requirement, lesser, greater });
    }
  }
  return comparisons;
}

/** The interval that the comparisons and the prior's own truncation leave one element. */
function boundsOf(
  variable: Variable,
  comparisons: readonly Comparison[],
  truncations: readonly Bounds[],
): Bounds {
  const binders: Binder[] = bindersFor(variable.axes);
  const element = binders.map(at);
  const isElement = (side: Term): Term =>
    side.kind === "read" && side.variable === variable
      ? all(...side.args.map((index, axis) => equal(index, element[axis])))
      : FALSE;
  const endOf = (end: "low" | "high"): Term => {
    const tightest = end === "low" ? "max" : "min";
    const open = number(end === "low" ? -Infinity : Infinity);
    const compared = comparisons.map(({ requirement, lesser, greater }) => {
      const [own, other] = end === "low" ? [greater, lesser] : [lesser, greater];
      const applies = all(requirement.guard, isElement(own), not(isElement(other)));
      return reduce(tightest, requirement.binders, choose(applies, other, open));
    });
    const truncated = truncations.map((one) =>
      substitute(choose(one.guard, one[end], open), one.binders, element),
    );
    return [...compared, ...truncated].reduce((a, b) => call(tightest, a, b), open);
  };
  return { variable, binders, guard: TRUE, low: endOf("low"), high: endOf("high") };
}

/**
 * A step that draws one number at a time, with the requirements turned into bounds on each. These
 * may read its neighbours, as in `mu[1] < mu[2]`, and so are worked out just before each draw.
 */
export function withinOrder(
  { graph, off }: Planning,
  step: NormalStep | ScalarStep | WishartStep,
): NormalStep | ScalarStep | undefined {
  if (off.has("ordered") || step.kind === "wishart" || step.writes.length > 1) return undefined;
  const [variable] = step.writes;
  const isOneByOne =
    step.kind === "scalar"
      ? !step.collapses
      : step.members[0].keyAxes.length === variable.axes.length && step.audited;
  if (!step.isConstrained) return isOneByOne ? step : undefined;
  const comparisons = comparisonsOf(graph, variable);
  if (!isOneByOne || !comparisons || variable.axes.some(({ kind }) => kind !== "finite"))
    return undefined;
  return {
    ...step,
    kernel: `${step.kernel}, between the bounds that the requirements set`,
    bounds: [boundsOf(variable, comparisons, step.bounds)],
  };
}
