import type { Contribution } from "../../../analyse/blanket.js";
import type { LabelSet } from "../../../analyse/label-sets.js";
import { logDensityOf } from "../../../distributions/density.js";
import { usesSticks } from "../../../distributions/stick-decisions.js";
import { BREAKS } from "../../../distributions/structured.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import { type Graph, isAllDrawn, priorsOf } from "../../../graph/graph.js";
import { type Dimension, type Term, type Variable, setOf, spansSet } from "../../../term/term.js";
import { subterms } from "../../../term/traverse.js";
import { type Planning, readsOf } from "../../planning.js";
import type { Step, StepBase } from "../../step.js";

export interface LabelSwapStep extends StepBase {
  kind: "label swaps";
  set: Dimension;
  /** How many of the first elements stay in place. */
  fixed: number;
  /** The part of the joint density that a swap can change. */
  density: Contribution[];
  refreshes: Variable[];
}

/** Whether a part of a density meets the set only by subscripting with labels, which a swap renames, or with its own binders, whose terms a swap only reorders. */
function isUnchanged({ binders, guard, term }: Contribution, set: Dimension): boolean {
  const isLabel = (part: Term): boolean =>
    (part.kind === "read" && part.variable.labelsOf === set) ||
    (part.kind === "binder" && part.binder.dimension === set);
  const isBlind = (part: Term): boolean => {
    if (part.kind === "size") return setOf(part.dimension) !== set;
    if ("bound" in part && part.bound.some(({ dimension }) => setOf(dimension) === set))
      return false;
    if (part.kind !== "read") return !part.args.some(isLabel);
    const { axes, role } = part.variable;
    return (
      role !== "recursion" &&
      part.args.every((index, axis) => isLabel(index) === (setOf(axes[axis]) === set))
    );
  };
  return (
    binders.every(({ dimension }) => dimension !== set.twin) &&
    ![guard, term].some(isLabel) &&
    subterms([guard, term]).every(isBlind)
  );
}

function swapStep(graph: Graph, { dimension: set, labels, minimum }: LabelSet): Step[] {
  const isOnSet = ({ axes }: Variable): boolean => spansSet(axes, set);
  const members = graph.latents.filter(isOnSet);
  const hasBreaks = labels.some((label) =>
    priorsOf(graph, label).some(({ family }) => family === BREAKS),
  );
  const hasSticks =
    members.some(({ domain }) => domain === "weights") ||
    labels.some((label) => priorsOf(graph, label).some(usesSticks));
  if (labels.length === 0 || hasBreaks || !hasSticks) return [];
  // Observed labels cannot be renamed, and labels that elements hold decide what exists themselves.
  if (graph.series.some(({ variable }) => variable.labelsOf === set)) return [];
  if (members.some(({ labelsOf }) => labelsOf?.twin)) return [];
  // A position that is defined has no drawn value to exchange.
  const isDrawn = (member: Variable): boolean => isAllDrawn(graph, member);

  const moving = [...labels, ...members];
  const blanket = blanketOf(graph, moving);
  const stored = graph.assignments.map(({ variable }) => variable).filter(isOnSet);
  return [
    {
      kind: "label swaps",
      subjects: labels.map(({ name }) => name),
      kernel: `Metropolis moves that exchange two elements of ${set.name}, whose order matters`,
      reads: readsOf(graph, blanket),
      writes: moving,
      integratesOut: [],
      audited: false,
      set,
      fixed: members.every(isDrawn) ? 0 : minimum,
      density: blanket
        .map((factor) => ({
          binders: factor.binders,
          guard: factor.guard,
          term: logDensityOf(factor),
        }))
        .filter((part) => !isUnchanged(part, set)),
      refreshes: [...new Set([...recursionsFedBy(graph, moving), ...stored])],
    },
  ];
}

/** Sticks favour early elements, and one label at a time cannot move a whole cluster up or down. */
export function labelSwapSteps({ graph, sets, off }: Planning): Step[] {
  if (off.has("label-swaps")) return [];
  return sets
    .filter(({ dimension, exchangeable }) => dimension.kind === "unbounded" && !exchangeable)
    .flatMap((set) => swapStep(graph, set));
}
