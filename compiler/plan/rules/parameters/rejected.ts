import type { LabelSet } from "../../../analyse/label-sets.js";
import { REQUIREMENT } from "../../../distributions/structured.js";
import { ancestorsOf, inputsBehind } from "../../../graph/dependence.js";
import { type Factor, type Graph, type GraphNode, isOnSet, termsOf } from "../../../graph/graph.js";
import { type Report, mistake } from "../../../mistakes.js";
import { at, call, equal, scalar, sizeOf } from "../../../term/algebra.js";
import { type Dimension, type Term, type Variable, slotsOf, spansSet } from "../../../term/term.js";
import { readsIn } from "../../../term/traverse.js";
import type { RejectedStep, Step } from "../../step.js";

// A requirement on each element of an unbounded set truncates that element's prior, and the
// normaliser depends on the prior's parameters. Conditioning on the draws that a rejection sampler
// would have thrown away cancels it (Rao, Lin and Dunson 2016).

export function requirementsOn(graph: Graph, set: Dimension): Factor[] {
  return graph.factors.filter(
    ({ family, binders }) =>
      family === REQUIREMENT && binders.some(({ dimension }) => dimension === set),
  );
}

export function isWeightsOver({ axes, domain }: Variable, set: Dimension): boolean {
  return axes.at(-1) === slotsOf(set) && (set.kind === "unbounded" || domain === "weights");
}

/** What belongs to one element of a set, weights aside. */
export function isAtomOf(node: GraphNode, set: Dimension): boolean {
  return isOnSet(node, set) && !isWeightsOver(node.variable as Variable, set);
}

/** The terms of a set's requirements, and of the lines on the set that they restrict. */
function restrictedTerms(graph: Graph, set: Dimension): Term[] {
  const requirements = requirementsOn(graph, set);
  const behind = ancestorsOf(
    graph,
    requirements.flatMap(({ value }) => [...value.body.variables]),
  );
  const atoms = [...graph.factors, ...graph.assignments].filter(
    (node) => isAtomOf(node, set) && behind.has(node.variable as Variable),
  );
  return [...atoms, ...requirements].flatMap(termsOf);
}

/** The random parameters of a set's truncated prior. */
function truncatedPriorParameters(graph: Graph, set: Dimension): Variable[] {
  return [...inputsBehind(graph, restrictedTerms(graph, set))].filter(
    (input) => input.role === "latent" && !spansSet(input.axes, set),
  );
}

/** Those of every unbounded set. A step may move them only among rejected elements. */
export function parametersNeedingRejected(graph: Graph, sets: readonly LabelSet[]): Variable[] {
  return sets.flatMap(({ dimension }) =>
    dimension.twin ? truncatedPriorParameters(graph, dimension) : [],
  );
}

export function checkUnboundedRequirements(
  graph: Graph,
  sets: readonly LabelSet[],
  report: Report,
): void {
  for (const { dimension: set, symmetric } of sets) {
    const requirements = set.kind === "unbounded" ? requirementsOn(graph, set) : [];
    if (requirements.length === 0) continue;
    const atoms = [...graph.factors.filter((factor) => isAtomOf(factor, set)), ...requirements];
    const weights = graph.factors.filter(
      (factor) => isOnSet(factor, set) && !isAtomOf(factor, set),
    );
    const parameters = truncatedPriorParameters(graph, set);
    const inWeights = inputsBehind(graph, weights.flatMap(termsOf));
    const isTangled =
      atoms.some(({ binders }) => binders.filter(({ dimension }) => dimension.twin).length > 1) ||
      [...inputsBehind(graph, atoms.flatMap(termsOf))].some(
        (input) => input.axes.at(-1) === set.twin || input.labelsOf === set,
      ) ||
      parameters.some((parameter) => inWeights.has(parameter));
    const comparesElements = !readsOwnElementOnly(restrictedTerms(graph, set), set);
    if (isTangled || comparesElements || (parameters.length > 0 && !symmetric)) {
      report.add(mistake(requirements[0].span, "requirementOnUnbounded", set.name));
    }
  }
}

function readsOwnElementOnly(terms: readonly Term[], set: Dimension): boolean {
  return readsIn(terms).every(({ variable, args }) =>
    variable.axes.every((axis, position) => axis !== set || args[position].kind === "binder"),
  );
}

/** The requirement as it holds with rejected elements present: true of the rest, false of them. */
export function allowingRejected(graph: Graph, factor: Factor): Factor {
  const element = factor.binders.find(({ dimension }) => dimension.kind === "unbounded");
  if (factor.family !== REQUIREMENT || !element) return factor;
  if (truncatedPriorParameters(graph, element.dimension).length === 0) return factor;
  const isAccepted = call("<", at(element), call("firstRejected", sizeOf(element.dimension)));
  return { ...factor, value: scalar(equal(factor.value.body, isAccepted)) };
}

/** Surrounds a step with the making and dropping of rejected elements, where it needs them. */
export function amongRejected(graph: Graph, sets: readonly LabelSet[], step: Step): Step[] {
  return sets.reduce<Step[]>(
    (steps, { dimension: set }) => {
      const parameters = set.kind === "unbounded" ? truncatedPriorParameters(graph, set) : [];
      if (!step.writes.some((variable) => parameters.includes(variable))) return steps;
      const around = (kind: RejectedStep["kind"], kernel: string): RejectedStep => ({
        kind,
        subjects: [`rejected elements of ${set.name}`],
        kernel,
        reads: kind === "reject" ? parameters : [],
        writes: [],
        integratesOut: [],
        audited: false,
        set,
        needsWeights: [...step.reads, ...step.writes].some(({ axes }) =>
          axes.includes(slotsOf(set)),
        ),
      });
      return [
        around(
          "reject",
          "draws from the prior that fail the requirement, which cancel its normaliser",
        ),
        ...steps.map((inner) => ({ ...inner, audited: false })),
        around("drop rejected", "dropped again"),
      ];
    },
    [step],
  );
}
