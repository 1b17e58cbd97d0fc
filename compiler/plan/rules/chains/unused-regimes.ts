import type { LabelSet } from "../../../analyse/label-sets.js";
import { canTurnInvalid } from "../../../analyse/validity.js";
import { POSITIVE } from "../../../distributions/family.js";
import { FLAT, REQUIREMENT } from "../../../distributions/structured.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  inputsOf,
  isAllDrawn,
  isOnSet,
  readAt,
  termsOf,
} from "../../../graph/graph.js";
import { ONE, TRUE, ZERO, all, at, call, read } from "../../../term/algebra.js";
import { type Dimension, type Variable, bindersFor, isBinder } from "../../../term/term.js";
import { readsIn } from "../../../term/traverse.js";
import { type Planning, Refusal } from "../../planning.js";
import { isWholeAfter } from "../../schedule.js";
import type { CountStep, Step, StepBase } from "../../step.js";
import { scalarStep, wishartStep } from "../parameters/conjugate.js";
import { genericStep } from "../generic.js";
import { normalStep } from "../parameters/normal.js";
import { isAtomOf } from "../parameters/rejected.js";

// The elements of a finite set that no label points to are draws from the prior and no more. A step
// for the prior's parameters that conditions on them moves the less, the more of them there are.

/** A step with the unused elements of a set integrated out, and then their draw from the prior. */
export interface AmongUsedStep extends StepBase {
  kind: "among used";
  set: Dimension;
  /** How many labels point to each element. */
  counts: Variable;
  /** The count, and the step itself. */
  steps: [CountStep, Step];
  /** The priors of the elements' parameters. */
  priors: Factor[];
}

/** The priors of a set's parameters, if an element's are read only by each other and through labels. */
export function separablePriors(
  graph: Graph,
  { dimension: set, labels }: LabelSet,
): Factor[] | undefined {
  const priors = graph.factors.filter((factor) => isAtomOf(factor, set));
  const atoms = [...new Set(priors.map(({ variable }) => variable as Variable))];
  const isPlainAtom = (atom: Variable): boolean =>
    atom.role === "latent" &&
    !atom.labelsOf &&
    atom.axes[0] === set &&
    atom.axes.slice(1).every((axis) => axis.kind === "finite" && axis !== set);
  const isPlainLabel = ({ axes, labelsOf }: Variable): boolean =>
    labelsOf === set && axes.every(({ twin }) => !twin);
  const readsUsedOnly = (factor: Factor): boolean =>
    factor.family !== REQUIREMENT &&
    atoms
      .flatMap((atom) => readsIn(termsOf(factor), atom))
      .every(({ args: [element] }) =>
        priors.includes(factor)
          ? isBinder(element, factor.binders[0])
          : element.kind === "read" && labels.includes(element.variable),
      );
  const isSeparable =
    atoms.every(isPlainAtom) &&
    labels.every(isPlainLabel) &&
    [...atoms, ...labels].every((variable) => isAllDrawn(graph, variable)) &&
    priors.every(({ family, binders }) => family !== FLAT && binders[0]?.dimension === set) &&
    !graph.assignments.some((line) => isOnSet(line, set)) &&
    recursionsFedBy(graph, atoms).length === 0 &&
    blanketOf(graph, atoms).every(readsUsedOnly);
  return isSeparable ? priors : undefined;
}

function countOf({ dimension: set, labels }: LabelSet): CountStep {
  const name = `uses of ${set.name}`;
  const counts: Variable = {
    name,
    role: "auxiliary",
    axes: [set],
    eventRank: 0,
    domain: "real",
    range: POSITIVE,
    span: labels[0].span,
  };
  const tallies = labels.map((label) => {
    const binders = bindersFor(label.axes);
    return { binders, guard: TRUE, cell: [readAt(label, binders)], count: ONE };
  });
  return {
    kind: "count",
    subjects: [name],
    kernel: "counting",
    reads: labels,
    writes: [counts],
    integratesOut: [],
    audited: false,
    counts,
    tallies,
  };
}

/** The same kind of step for another graph. */
function planAgain(planning: Planning, step: Step): Step | Refusal | undefined {
  switch (step.kind) {
    case "normal":
      return normalStep(planning, step.writes);
    case "scalar":
      return scalarStep(planning, step.variable);
    case "wishart":
      return wishartStep(planning, step.variable);
    case "slice":
      return step.series ? undefined : genericStep(planning.graph, step.writes, step.reason);
    default:
      return undefined;
  }
}

/** Whether an unused element may rule out values that the elements in use allow. */
function canRuleOut(prior: Factor): boolean {
  const differs = inputsOf(prior).some(({ free }) => free.has(prior.binders[0]));
  return differs && canTurnInvalid(prior);
}

function amongUsed(planning: Planning, steps: readonly Step[], labelSet: LabelSet): Step[] {
  const { graph } = planning;
  const { dimension: set, labels } = labelSet;
  const priors = separablePriors(graph, labelSet) ?? [];
  if (priors.some(canRuleOut)) return [...steps];
  const atoms = [...new Set(priors.map(({ variable }) => variable as Variable))];
  const count = countOf(labelSet);
  const factors = graph.factors.map((factor) => {
    if (!priors.includes(factor)) return factor;
    const isUsed = call(">", read(count.counts, [at(factor.binders[0])]), ZERO);
    return { ...factor, guard: all(isUsed, factor.guard) };
  });
  return steps.map((step, index): Step => {
    const isOfPrior =
      step.writes.every(({ axes, role }) => role === "latent" && !axes.includes(set)) &&
      blanketOf(graph, step.writes).some((factor) => priors.includes(factor));
    const standsAlone = isWholeAfter(steps.slice(0, index)) && step.integratesOut.length === 0;
    if (!isOfPrior || !standsAlone || step.isRelaxed) return step;
    const inner = planAgain({ ...planning, graph: { ...graph, factors } }, step);
    if (!inner || inner instanceof Refusal) return step;
    return {
      kind: "among used",
      subjects: step.subjects,
      kernel: `${step.kernel}, given the elements of ${set.name} in use; the others are then drawn from their prior`,
      pair: step.pair,
      reason: step.reason,
      reads: [...new Set([...step.reads, ...labels])],
      writes: [...step.writes, ...atoms],
      integratesOut: [],
      audited: step.audited,
      set,
      counts: count.counts,
      steps: [count, { ...inner, subjects: [`${step.subjects.join(", ")} given used`] }],
      priors,
    };
  });
}

/** Frees the parameters of a finite set's prior from the elements that no label points to. */
export function withoutUnusedRegimes(planning: Planning, steps: readonly Step[]): Step[] {
  return planning.sets
    .filter(({ dimension, labels }) => dimension.kind === "finite" && labels.length > 0)
    .filter(() => !planning.off.has("unused-regimes"))
    .reduce((changed, set) => amongUsed(planning, changed, set), [...steps]);
}
