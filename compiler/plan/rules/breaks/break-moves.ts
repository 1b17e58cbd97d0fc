import { conditionalOf } from "../../../analyse/blanket.js";
import { BREAKS } from "../../../distributions/structured.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import { drawnWhere, priorsOf } from "../../../graph/graph.js";
import { at } from "../../../term/algebra.js";
import { type Variable, isNumber, newBinder, spansSet } from "../../../term/term.js";
import { type Planning, readsOf } from "../../planning.js";
import type { BreakMovesStep } from "../../step.js";

/** Moves that add, remove and shift a break anywhere, which no filter over fixed regimes can. */
export function breakMovesStep(
  { graph, sets }: Planning,
  variable: Variable,
): BreakMovesStep | undefined {
  const set = variable.labelsOf;
  if (
    !set ||
    variable.axes.length !== 1 ||
    !priorsOf(graph, variable).some(({ family }) => family === BREAKS)
  )
    return undefined;
  if (!isNumber(drawnWhere(graph, variable, [at(newBinder(graph.rows))]), 1)) return undefined;
  const moving = [variable, ...graph.latents.filter(({ axes }) => spansSet(axes, set))];
  if (moving.some(({ axes }) => axes.at(-1)?.kind === "slots")) return undefined;
  const blanket = blanketOf(graph, moving);
  const isPartlyDefined = moving.some(({ name }) =>
    graph.definitions.some((one) => one.name === name),
  );
  return {
    kind: "break moves",
    subjects: [variable.name],
    kernel: "Metropolis moves that add, remove and shift a break",
    reads: readsOf(graph, blanket),
    writes: moving,
    integratesOut: [],
    audited: set.kind === "finite",
    variable,
    fixed: isPartlyDefined
      ? (sets.find(({ labels }) => labels.includes(variable))?.minimum ?? 0)
      : 0,
    density: conditionalOf(graph, blanket, moving, []),
    refreshes: recursionsFedBy(graph, moving),
  };
}
