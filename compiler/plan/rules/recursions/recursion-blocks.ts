import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import type { Factor, Graph } from "../../../graph/graph.js";
import { type Dimension, type Variable, elementCount, plateOf } from "../../../term/term.js";
import { type Planning, readsOf } from "../../planning.js";
import { isWholeAfter } from "../../schedule.js";
import type { SliceStep, Step, StepBase } from "../../step.js";

/** Parameters on an unconstrained scale, with their conditional density. */
export interface ParameterBlock {
  /** Those that belong to no regime come first. */
  members: Variable[];
  /** The sets of regimes that the first axis of some member runs over. */
  sets: Dimension[];
  density: Contribution[];
  refreshes: Variable[];
}

export interface RecursionBlockStep extends StepBase, ParameterBlock {
  kind: "recursion block";
}

/** A fit in more dimensions than this costs more than it saves. */
const MOST_NUMBERS = 120;
/** For a size that only the data can tell. */
const USUAL_SIZE = 3;

/** The set of regimes that has one element of this variable each, if any does. */
export function regimesOf({ sets }: Planning, variable: Variable): Dimension | undefined {
  const [axis] = plateOf(variable);
  return sets.find(({ dimension, labels }) => dimension === axis && labels.length > 0)?.dimension;
}

/** Of the whole variable, or of one regime. */
function sizeInBlock(planning: Planning, variable: Variable): number {
  const axes = variable.axes.slice(regimesOf(planning, variable) ? 1 : 0);
  return axes.every(({ kind }) => kind === "finite") ? elementCount(axes, USUAL_SIZE) : Infinity;
}

export function canJoinBlock(planning: Planning, variable: Variable): boolean {
  return (
    variable.role === "latent" &&
    (variable.domain === "real" || variable.domain === "matrix") &&
    sizeInBlock(planning, variable) <= MOST_NUMBERS
  );
}

/** `alsoMoving` change with the members, and the density covers them too. */
export function parameterBlock(
  planning: Planning,
  variables: readonly Variable[],
  alsoMoving: readonly Variable[] = [],
): ParameterBlock & Pick<StepBase, "reads" | "writes"> {
  const { graph } = planning;
  const isShared = (variable: Variable): boolean => !regimesOf(planning, variable);
  const members = [...variables.filter(isShared), ...variables.filter((one) => !isShared(one))];
  const writes = [...new Set([...alsoMoving, ...members])];
  const blanket = blanketOf(graph, writes);
  return {
    members,
    sets: [...new Set(members.flatMap((member) => regimesOf(planning, member) ?? []))],
    density: conditionalOf(graph, blanket, writes, []),
    refreshes: recursionsFedBy(graph, writes),
    reads: readsOf(graph, blanket),
    writes,
  };
}

/** The lines that read a recursion along the rows which these variables feed. */
function linesFedBy(graph: Graph, variables: readonly Variable[]): Factor[] {
  const along = recursionsFedBy(graph, variables).filter(({ axes }) => axes.includes(graph.rows));
  return along.length > 0 ? blanketOf(graph, along) : [];
}

/** Gathers steps whose variables meet in a line that reads a recursion. */
function groupsOf(graph: Graph, steps: readonly SliceStep[]): SliceStep[][] {
  const fed = steps.flatMap(({ writes }) => linesFedBy(graph, writes));
  const linesOf = ({ writes }: SliceStep): Factor[] =>
    blanketOf(graph, writes).filter((factor) => fed.includes(factor));
  let groups: SliceStep[][] = [];
  for (const step of steps) {
    const lines = linesOf(step);
    if (lines.length === 0) continue;
    const joined = groups.filter((group) => group.flatMap(linesOf).some((l) => lines.includes(l)));
    groups = [...groups.filter((group) => !joined.includes(group)), [...joined.flat(), step]];
  }
  return groups;
}

function blockStep(
  planning: Planning,
  group: readonly SliceStep[],
): RecursionBlockStep | undefined {
  const variables = group.flatMap(({ writes }) => writes);
  if (variables.reduce((sum, one) => sum + sizeInBlock(planning, one), 0) > MOST_NUMBERS)
    return undefined;
  const block = parameterBlock(planning, variables);
  const fit = block.sets.length > 0 ? "fitted by the method of scoring" : "learned in the warm-up";
  return {
    ...block,
    kind: "recursion block",
    subjects: block.members.map(({ name }) => name),
    kernel: `Metropolis moves of the whole block, from a proposal ${fit}, and some slices`,
    reason: `the recursion of ${block.refreshes.map(({ name }) => name).join(", ")} leaves no conjugate pair`,
    integratesOut: [],
    audited: true,
  };
}

/** Replaces the slices of a recursion's parameters, which take several passes a number, by one block. */
export function withRecursionBlocks(planning: Planning, steps: readonly Step[]): Step[] {
  if (planning.off.has("recursion-blocks")) return [...steps];
  const isOnlyStepOf = (variable: Variable): boolean =>
    steps.filter((step) => step.kind === "slice" && step.writes.includes(variable)).length === 1;
  const open = steps.filter(
    (step, index): step is SliceStep =>
      step.kind === "slice" &&
      step.audited &&
      !step.sums &&
      step.integratesOut.length === 0 &&
      step.writes.every((variable) => canJoinBlock(planning, variable) && isOnlyStepOf(variable)) &&
      isWholeAfter(steps.slice(0, index)),
  );
  return groupsOf(planning.graph, open).reduce(
    (changed, group) => {
      const block = blockStep(planning, group);
      if (!block) return changed;
      const isInGroup = (step: Step): boolean => group.some((member) => member === step);
      const first = changed.find(isInGroup);
      return changed.flatMap((step) => (step === first ? [block] : isInGroup(step) ? [] : [step]));
    },
    [...steps],
  );
}
