import type { HazardInput } from "../../../../runtime/kernels/breaks/segments/hazards.js";
import { BREAKS, POINT_MASS } from "../../../distributions/structured.js";
import { AGES, ageOf } from "../../../graph/ages.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  drawnWhere,
  modelledVariable,
  priorsOf,
  termsOf,
} from "../../../graph/graph.js";
import { settler } from "../../../settle/reach.js";
import { listOf } from "../../../messages/index.js";
import { ONE, add, at, divide, read, subtract } from "../../../term/algebra.js";
import {
  type Binder,
  type Term,
  type Variable,
  isCall,
  isNumber,
  newBinder,
  spansSet,
} from "../../../term/term.js";
import { mentions, replacer } from "../../../term/traverse.js";
import { parameterSteps } from "../../parameter-steps.js";
import { type Planning, readsOf } from "../../planning.js";
import type { Step, StepBase } from "../../step.js";
import { type CollapsedGroup, clusterGroups, hasProperPrior } from "../mixtures/collapsed.js";
import { skippingMissing } from "../chains/labels.js";
import { amongRejected } from "../parameters/rejected.js";
import { canSkipGaps } from "../augmentation/series.js";

export interface SegmentsStep extends StepBase {
  kind: "segments";
  variable: Variable;
  groups: CollapsedGroup[];
  /** Of a break at `row`, when the regime of the row before has lasted `age` rows. */
  hazard: Term;
  row: Binder;
  age: Binder;
  input: HazardInput;
  refreshes: Variable[];
  /** The priors of the hazard's parameters that also move with the path integrated out. */
  jumps: Factor[];
}

/** The one line that moves a path on from label 1, at every row after its first. */
function movesOf(graph: Graph, path: Variable): Factor | undefined {
  const [start, moves, ...others] = priorsOf(graph, path).toSorted(
    (a, b) => Number(a.family === BREAKS) - Number(b.family === BREAKS),
  );
  if (others.length > 0 || moves?.family !== BREAKS || start.family !== POINT_MASS)
    return undefined;
  const isDrawn = isNumber(drawnWhere(graph, path, moves.binders.map(at)), 1);
  return isDrawn && isNumber(start.args.point.body, 0) ? moves : undefined;
}

/** A hazard that is each regime's own beta variable, or one minus it, as a function of the age. */
function ownHazardOf(
  graph: Graph,
  moves: Factor,
  age: Term,
): { variable: Variable; marginal: Term } | undefined {
  const { body } = moves.args.hazard;
  const isComplement = isCall(body, "-") && isNumber(body.args[0], 1);
  const own = isComplement ? body.args[1] : body;
  if (own.kind !== "read" || own.args.length !== 1) return undefined;
  if (own.args[0].key !== moves.args.previous.body.key) return undefined;
  const { variable } = own;
  const [prior, ...others] = blanketOf(graph, [variable]).filter((factor) => factor !== moves);
  if (others.length > 0 || prior?.variable !== variable) return undefined;
  if (prior.family.name !== "Beta" || prior.truncation) return undefined;
  const [a, b] = [prior.args.a.body, prior.args.b.body];
  if (a.free.size + b.free.size > 0) return undefined;
  return { variable, marginal: divide(isComplement ? b : a, add(add(a, b), subtract(age, ONE))) };
}

/**
 * A law of durations may be so tight that its parameters and the number of breaks hold each other
 * in place. These are the priors of the single numbers that nothing but such a hazard reads.
 */
function jumpsOf(graph: Graph, moves: Factor): Factor[] {
  return graph.latents.flatMap((variable) => {
    if (variable.axes.length > 0 || !moves.args.hazard.body.variables.has(variable)) return [];
    const [prior, ...others] = blanketOf(graph, [variable]).filter((factor) => factor !== moves);
    const isAlone = others.length === 0 && recursionsFedBy(graph, [variable]).length === 0;
    return isAlone && hasProperPrior(graph, variable) ? [prior] : [];
  });
}

function inputOf({ free }: Term, row: Binder, age: Binder): HazardInput {
  if (free.has(row)) return free.has(age) ? "row and age" : "row";
  return free.has(age) ? "age" : "nothing";
}

/** The redraws read only the observed cells of these series, and the last leaves the rest stale. */
export function leavingOut(skipped: readonly Variable[], steps: readonly Step[]): Step[] {
  if (skipped.length === 0) return [...steps];
  return steps.map((step, index) => ({
    ...step,
    audited: false,
    reads: step.reads.filter((variable) => !skipped.includes(variable)),
    integratesOut: [...step.integratesOut, ...(index === steps.length - 1 ? skipped : [])],
  }));
}

/**
 * For an unbounded path of breaks whose regimes can all be integrated out: the step that draws the
 * path without them, and their fresh draws. Several sequences share their regimes, and so their
 * segments are not independent.
 */
export function segmentsSteps(planning: Planning, variable: Variable): Step[] | undefined {
  const { graph, sets, off } = planning;
  const set = sets.find(({ labels }) => labels.includes(variable));
  if (off.has("segments") || graph.sequenceColumn || variable.axes.length !== 1) return undefined;
  const moves = set?.dimension.twin && set.labels.length === 1 && movesOf(graph, variable);
  if (!moves) return undefined;

  const refreshes = recursionsFedBy(graph, [variable]);
  const children = blanketOf(graph, [variable]).filter((factor) => factor.variable !== variable);
  if (refreshes.some((recursion) => recursion !== ageOf(graph, variable))) return undefined;
  if (children.flatMap(termsOf).some((term) => mentions(term, refreshes))) return undefined;

  const [row] = moves.binders;
  const age = newBinder(AGES, "age");
  const own = ownHazardOf(graph, moves, at(age));
  const ages = refreshes.map((recursion) => read(recursion, [subtract(at(row), ONE)]));
  const later = settler(graph.lagRows, graph.lagRows + 1, row)(moves.args.hazard.body);
  const hazard = own?.marginal ?? replacer(ages, [at(age)])(later);
  const parameters = graph.latents.filter(({ axes }) => spansSet(axes, set.dimension));
  if (mentions(hazard, [variable, ...refreshes, ...parameters])) return undefined;
  if (!parameters.every((parameter) => hasProperPrior(graph, parameter))) return undefined;

  // A gap would otherwise be filled from the regimes as they are, and hold them in place.
  const factors = graph.factors.map((factor) =>
    children.includes(factor) ? skippingMissing(graph, factor) : factor,
  );
  const observed = { ...graph, factors };
  const skipped = graph.series
    .filter((series) => canSkipGaps(graph, series))
    .map(modelledVariable)
    .filter((series) => children.some((child) => child.variable === series));
  const { others, weights } = parameterSteps({ ...planning, graph: observed }, parameters);
  const apart = own ? [own.variable] : [];
  const groups = clusterGroups(observed, set, variable, [...others, ...weights], apart);
  const ownRedraws = others.filter(({ writes }) => apart.includes(writes[0]));
  if (!groups || ownRedraws.some(({ kind }) => kind !== "scalar")) return undefined;
  const redraws = [...ownRedraws, ...groups.flatMap((group) => group.redraws)];
  if (redraws.some((step) => amongRejected(graph, sets, step).length > 1)) return undefined;

  const wordings = [...groups.map(({ wording }) => wording), ...apart.map(() => "a beta hazard")];
  const jumps = refreshes.length > 0 ? jumpsOf(graph, moves) : [];
  const jumping = jumps.map((prior) => prior.variable as Variable);
  const names = listOf(jumping.map(({ name }) => name));
  const jump = jumps.length > 0 ? `, and a Metropolis jump of ${names} with them summed out` : "";
  const step: SegmentsStep = {
    kind: "segments",
    subjects: [variable.name],
    kernel: `a draw of all the breaks, by a filter over the ages of whole segments${jump}`,
    pair: [...new Set(wordings)].join("; ") || undefined,
    reads: readsOf(graph, blanketOf(graph, [variable, ...parameters, ...jumping])),
    writes: [variable, ...jumping],
    integratesOut: parameters,
    audited: false,
    variable,
    groups,
    hazard,
    row,
    age,
    input: inputOf(hazard, row, age),
    refreshes,
    jumps,
  };
  return leavingOut(skipped, [step, ...redraws]);
}
