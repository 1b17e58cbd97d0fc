import { conditionalOf } from "../../../analyse/blanket.js";
import { REQUIREMENT, collapsedFamily } from "../../../distributions/structured.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import { type Factor, inputsOf, priorsOf } from "../../../graph/graph.js";
import { read } from "../../../term/algebra.js";
import { type Dimension, type Variable, plateOf, spansSet } from "../../../term/term.js";
import { mentions, readsIn } from "../../../term/traverse.js";
import { type Planning, readsOf } from "../../planning.js";
import type { AllocationStep, ChainStep, SplitMergeStep, Step, WeightsStep } from "../../step.js";
import { genericStep } from "../generic.js";
import { labelStep } from "./labels.js";
import { isWeightsOver } from "../parameters/rejected.js";

/** Whether a step draws each element's parameters apart, from a density that it can state. */
export function canPropose(step: Step, set: Dimension): boolean {
  if (step.kind === "count") return step.integratesOut.length === 0;
  if (!step.writes.every(({ axes }) => axes[0] === set)) return false;
  switch (step.kind) {
    case "normal":
      return (
        step.audited &&
        step.bounds.length === 0 &&
        step.members.every(({ keyAxes }) => keyAxes[0] === 0)
      );
    case "scalar":
    case "wishart":
      return !step.collapses || canPropose(step.collapses, set);
    case "weights":
      return step.integratesOut.length === 0 && !step.isTilted;
    default:
      return false;
  }
}

/** A step for each of the elements' parameters: its Gibbs step, or else a slice's density to climb. */
function updatesOf(
  { graph }: Planning,
  set: Dimension,
  atoms: readonly Variable[],
  earlier: readonly Step[],
): Step[] | undefined {
  const isAtomCount = (step: Step): boolean =>
    step.kind === "count" &&
    earlier.some(
      (other) =>
        other.kind === "weights" && other.counts === step.counts && atoms.includes(other.variable),
    );
  const gibbs = earlier.filter(
    (step) =>
      (isAtomCount(step) || step.writes.some((one) => atoms.includes(one))) &&
      canPropose(step, set),
  );
  const others = atoms.filter((atom) => !gibbs.some(({ writes }) => writes.includes(atom)));
  const canClimb = (atom: Variable): boolean =>
    ["real", "matrix"].includes(atom.domain) && plateOf(atom)[0] === set;
  return others.every(canClimb)
    ? [...others.map((atom) => genericStep(graph, [atom], undefined)), ...gibbs]
    : undefined;
}

/**
 * Split-merge moves for the one label variable of an exchangeable set with sticks. They integrate out
 * the weights built on its sticks, so they stand just before the steps that draw those.
 */
export function splitMergeStep(
  planning: Planning,
  variable: Variable,
  earlier: readonly Step[],
  later: readonly Step[],
): SplitMergeStep | undefined {
  const { graph, sets, off } = planning;
  const {
    dimension: set,
    dimensions,
    exchangeable,
    labels,
  } = sets.find((one) => one.labels.includes(variable)) ?? {};
  if (
    off.has("split-merge") ||
    !set ||
    dimensions?.length !== 1 ||
    !exchangeable ||
    labels?.length !== 1
  )
    return undefined;
  const scorer = labelStep(planning, variable);
  const isScored = (step: unknown): step is ChainStep | AllocationStep =>
    (step as Step | undefined)?.kind === "chain" ||
    (step as AllocationStep | undefined)?.scattered?.length === 0;
  if (!isScored(scorer)) return undefined;

  const members = graph.latents.filter(({ axes }) => spansSet(axes, set));
  const atoms = members.filter((member) => !isWeightsOver(member, set));
  const draws = earlier.filter(
    (step): step is WeightsStep => step.kind === "weights" && isWeightsOver(step.variable, set),
  );
  const root = draws.find(({ priors: [prior] }) => prior.isStick && prior.binders.length === 0);
  const rows = draws.filter((step) => step !== root);
  const isPlain = (atom: Variable): boolean =>
    atom.axes[0] === set && atom.axes.slice(1).every(({ kind }) => kind === "finite");
  if (!root || atoms.length + draws.length !== members.length || !atoms.every(isPlain))
    return undefined;
  if (
    draws.some(({ isTilted }) => isTilted) ||
    rows.some(({ integratesOut }) => integratesOut.length > 0) ||
    recursionsFedBy(graph, members).length > 0
  )
    return undefined;
  if (blanketOf(graph, [variable, ...members]).some(({ family }) => family === REQUIREMENT))
    return undefined;
  const updates = updatesOf(planning, set, atoms, earlier);
  if (!updates) return undefined;

  const collapsed = rows.map((step) => step.variable);
  const moving = [variable, root.variable, ...atoms];
  const collapse = (factor: Factor): Factor[] => {
    const own = rows.find((step) => step.variable === factor.variable);
    if (own)
      return [
        {
          ...factor,
          family: collapsedFamily(factor.family),
          value: { ...factor.value, body: read(own.counts, factor.value.body.args) },
        },
      ];
    return factor.variable === root.variable ? [] : [factor];
  };
  const blanket = blanketOf(graph, [...moving, ...collapsed]).flatMap(collapse);
  const readsRows = (factor: Factor): boolean =>
    readsIn(inputsOf(factor)).some((one) => collapsed.includes(one.variable));
  // The counts stand for a label's factor only if its probabilities are the weights and no more.
  if (
    blanket.some((factor) => readsRows(factor) && factor.args.probabilities?.body.kind !== "read")
  )
    return undefined;
  const factors = blanket.filter((factor) => !readsRows(factor));
  const counts = earlier.filter(
    (step) => step.kind === "count" && rows.some((row) => row.counts === step.counts),
  );
  const own = counts.flatMap(({ writes }) => writes);
  const prior = priorsOf(graph, root.variable)[0];
  return {
    kind: "split-merge",
    subjects: [variable.name],
    kernel: `split-merge moves, proposed by ${updates.some(({ kind }) => kind === "slice") ? "Newton steps and " : ""}restricted Gibbs scans`,
    reads: readsOf(graph, [...factors, prior]).filter((input) => !own.includes(input)),
    writes: moving,
    integratesOut: collapsed,
    audited: false,
    // A collapsed allocation already opens and closes small clusters at far less cost.
    mostOften: later.some(
      (step) => step.kind === "collapsed allocation" && step.variable === variable,
    )
      ? 0.1
      : 1,
    // The launch must forget the current state, and so may not see the pair's weights.
    scorer: {
      ...scorer,
      scores: scorer.scores.filter(
        ({ term }) =>
          !mentions(
            term,
            draws.map((step) => step.variable),
          ),
      ),
    },
    sticks: root.variable,
    mass: (prior.args.concentration ?? prior.args.mass).body,
    density: conditionalOf(graph, factors, [...moving, ...own], []),
    counts,
    updates,
  };
}
