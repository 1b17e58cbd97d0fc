import { conditionalOf } from "../../../analyse/blanket.js";
import { isMatrixWork } from "../../../analyse/row-terms.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import { type Graph, isAllDrawn } from "../../../graph/graph.js";
import { TRUE } from "../../../term/algebra.js";
import { type Term, type Variable, elementCount } from "../../../term/term.js";
import { mentions, subterms } from "../../../term/traverse.js";
import { type Planning, readsOf } from "../../planning.js";
import type { SliceStep } from "../../step.js";

/** A random walk in more dimensions than this cannot learn its shape in a warm-up. */
const MOST_ELEMENTS = 100;
/** Up to this many lengths of a window cost no more to enumerate. */
const MOST_ENUMERATED = 16;

/** Whether trying a value means new matrix work on every row, or choosing among many windows. */
function isCostly(graph: Graph, variable: Variable): boolean {
  const moving = [variable, ...recursionsFedBy(graph, [variable])];
  const differsByRow = ({ variables, free }: Term): boolean =>
    [...free].some(({ dimension }) => dimension.kind === "rows") &&
    [...variables].some(({ axes, labelsOf }) => axes.includes(graph.rows) && !labelsOf);
  const hasManyValues =
    variable.domain === "integer" && variable.range.high - variable.range.low >= MOST_ENUMERATED;
  const endsWindow = ({ kind, args: [body] }: Term): boolean =>
    kind === "reduce" && body.kind === "if" && body.args[0].variables.has(variable);
  const density = conditionalOf(graph, blanketOf(graph, [variable]), [variable], []);
  return subterms(density.map(({ term }) => term)).some(
    (term) =>
      mentions(term, moving) &&
      differsByRow(term) &&
      (isMatrixWork(term) || (hasManyValues && endsWindow(term))),
  );
}

function canWalk({ graph, sets }: Planning, variable: Variable): boolean {
  const { domain, range, axes } = variable;
  const isPerState = sets.some(({ dimensions }) => dimensions.some((set) => axes.includes(set)));
  return (
    (domain === "real" || (domain === "integer" && Number.isFinite(range.high - range.low))) &&
    axes.every(({ kind }) => kind === "finite") &&
    !isPerState &&
    isAllDrawn(graph, variable)
  );
}

/** One step for all the variables whose slices would each take several costly passes over the rows. */
export function metropolisSteps(planning: Planning, open: readonly Variable[]): SliceStep[] {
  const { graph, off } = planning;
  if (off.has("metropolis")) return [];
  const block = open.filter((one) => canWalk(planning, one) && isCostly(graph, one));
  const elements = block
    .map(({ axes }) => elementCount(axes, 1))
    .reduce((sum, count) => sum + count, 0);
  if (block.length === 0 || elements > MOST_ELEMENTS) return [];
  const blanket = blanketOf(graph, block);
  const moves = [
    ["real", "a joint proposal learned in the warm-up"],
    ["integer", "a random walk for each integer"],
  ].flatMap(([kind, move]) => (block.some(({ domain }) => domain === kind) ? [move] : []));
  return [
    {
      kind: "slice",
      isMetropolis: true,
      subjects: block.map(({ name }) => name),
      kernel: `Metropolis steps, by ${moves.join(" and ")}`,
      reads: readsOf(graph, blanket),
      writes: block,
      integratesOut: [],
      audited: true,
      members: block.map((variable) => ({ variable, range: variable.range })),
      element: { binders: [], guard: TRUE },
      density: conditionalOf(graph, blanket, block, []),
      refreshes: recursionsFedBy(graph, block),
    },
  ];
}
