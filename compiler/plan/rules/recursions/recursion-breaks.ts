import { POINT_MASS } from "../../../distributions/structured.js";
import { recursionsFedBy } from "../../../graph/dependence.js";
import { isAllDrawn, priorsOf } from "../../../graph/graph.js";
import {
  type Dimension,
  type Variable,
  fixedSize,
  isNumber,
  spansSet,
} from "../../../term/term.js";
import type { Planning } from "../../planning.js";
import type { BreakMovesStep, Step, StepBase } from "../../step.js";
import {
  type ParameterBlock,
  canJoinBlock,
  parameterBlock,
  regimesOf,
} from "./recursion-blocks.js";

export interface RecursionBreaksStep extends StepBase, ParameterBlock {
  kind: "recursion breaks";
  variable: Variable;
  fixed: number;
  /** Whether a birth or death draws the block's members afresh. */
  hasJumps: boolean;
}

export function canBreakRecursion(step: Step): boolean {
  const set = step.kind === "recursion breaks" && step.variable.labelsOf;
  return !!set && fixedSize(set) !== 1;
}

/** The regimes' own parameters, and the shared ones that move in a block with any of those. */
function refitted(planning: Planning, moves: BreakMovesStep, steps: readonly Step[]): Variable[] {
  const set = moves.variable.labelsOf as Dimension;
  const atoms = moves.writes.filter(
    (one) =>
      canJoinBlock(planning, one) &&
      regimesOf(planning, one) === set &&
      !spansSet(one.axes.slice(1), set) &&
      isAllDrawn(planning.graph, one),
  );
  const shared = steps
    .filter(
      ({ kind, writes }) => kind === "recursion block" && writes.some((w) => atoms.includes(w)),
    )
    .flatMap(({ writes }) => writes)
    .filter((one) => !regimesOf(planning, one) && !spansSet(one.axes, set));
  return atoms.length > 0 ? [...shared, ...atoms] : [];
}

function breaksStep(
  planning: Planning,
  moves: BreakMovesStep,
  steps: readonly Step[],
): RecursionBreaksStep | undefined {
  const { graph } = planning;
  const { variable, fixed } = moves;
  const fed = recursionsFedBy(graph, [variable]);
  const startsAtFirst = priorsOf(graph, variable).some(
    ({ family, args }) => family === POINT_MASS && isNumber(args.point.body, 0),
  );
  if (fed.length === 0 || !startsAtFirst || priorsOf(graph, variable).length > 2) return undefined;
  const members = graph.sequenceColumn || fixed > 0 ? [] : refitted(planning, moves, steps);
  const names = members.map(({ name }) => name).join(", ");
  return {
    ...parameterBlock(planning, members, moves.writes),
    kind: "recursion breaks",
    subjects: moves.subjects,
    kernel: `Metropolis moves that shift, add and remove breaks${names && `, with ${names} refitted`}`,
    reason: `it feeds the recursion of ${fed[0].name}, so each row's value affects all later rows`,
    integratesOut: [],
    audited: moves.audited,
    variable,
    fixed,
    hasJumps: members.length > 0,
  };
}

/** Replaces the row-by-row draw of a `Breaks` path that feeds a recursion, which is quadratic in the rows. */
export function withRecursionBreaks(planning: Planning, steps: readonly Step[]): Step[] {
  const changed = [...steps];
  if (planning.off.has("recursion-breaks")) return changed;
  for (let index = 0; index + 1 < changed.length; index++) {
    const [moves, draw] = changed.slice(index);
    const isPair =
      moves.kind === "break moves" &&
      draw.kind === "enumeration" &&
      draw.writes[0] === moves.variable;
    const step = isPair && breaksStep(planning, moves, changed);
    if (step) changed.splice(index, 2, step);
  }
  return changed;
}
