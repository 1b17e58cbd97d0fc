// Given latent values, cut points can move only between the nearest two, and a scale hardly at all.
// These steps hold each value's quantile within its interval instead, as the simulator of Geweke,
// Hajivassiliou and Keane does. Where the values are independent, that integrates them out.
import { slopesOf } from "../../../analyse/affine.js";
import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  inputsOf,
  isAllDrawn,
  priorsOf,
  seriesOf,
} from "../../../graph/graph.js";
import { lagBehind } from "../../../term/range.js";
import type { Term, Variable } from "../../../term/term.js";
import { mentions, readsIn } from "../../../term/traverse.js";
import { type Planning, readsOf } from "../../planning.js";
import type { Step, StepBase } from "../../step.js";
import type { IntervalLatent } from "./intervals.js";
import { hasNormalPrior } from "../parameters/normal.js";
import type { Piece, SelectionStep } from "../parameters/selection.js";

/** Each costs about six passes over the rows. */
const MOST_SCALARS = 6;

/** Metropolis proposals of another value for each element of a discrete variable. */
export interface Jumps extends Pick<SelectionStep, "variable" | "element" | "low" | "values"> {
  /** Half of the proposals also negate the element's coefficient, which may differ in sign by lag. */
  negated?: Piece;
}

export interface HeldQuantilesStep extends StepBase {
  kind: "held quantiles";
  latent: IntervalLatent;
  /** The latent variable's own lines. */
  priors: Factor[];
  members: Variable[];
  /** Whether the members are all multiplied by one factor, and not moved each its own way. */
  isRescaling: boolean;
  /** These take the place of the slice. */
  jumps?: Jumps;
  /** Of every other line that changes. */
  density: Contribution[];
}

function isWrittenForward(variable: Variable, prior: Factor): boolean {
  const isEarlier = (index: Term): boolean => (lagBehind(index, prior.binders[0])?.low ?? 0) >= 1;
  return (
    prior.family.name === "Normal" &&
    !prior.family.own &&
    !prior.truncation &&
    readsIn(inputsOf(prior), variable).every(({ args }) => isEarlier(args[0]))
  );
}

function isFreeToMove(graph: Graph, variable: Variable): boolean {
  return isAllDrawn(graph, variable) && recursionsFedBy(graph, [variable]).length === 0;
}

/** The real parameters that these terms read. */
function parametersIn(graph: Graph, terms: readonly Term[]): Variable[] {
  return graph.latents.filter(
    (variable) =>
      terms.some((term) => term.variables.has(variable)) &&
      variable.domain === "real" &&
      variable.axes.every(({ kind }) => kind === "finite") &&
      isFreeToMove(graph, variable),
  );
}

function staysValidIfRescaled({ range }: Variable): boolean {
  return [range.low, range.high].every((end) => end === 0 || !Number.isFinite(end));
}

/**
 * Latent values remember the column that they were drawn with, and so hold a lag in place. An
 * inclusion indicator needs no jumps, since its coefficient can shrink to zero by degrees.
 */
function jumpsOf(step: Step, latent: Variable, priors: readonly Factor[]): Jumps[] {
  if (step.kind !== "selection" || step.variable.domain === "binary" || step.values < 2) return [];
  const { variable, element, low, values, designs } = step;
  if (!priors.flatMap(inputsOf).some((term) => mentions(term, [variable]))) return [];
  // The way back must negate the same coefficient.
  const isSettled = ({ owner, guard, coefficient }: Piece): boolean =>
    owner !== undefined &&
    [guard, ...owner.args, ...coefficient.args].every(
      (term) => !mentions(term, [latent, ...step.writes]),
    );
  const negated = designs.flatMap(({ pieces }) => pieces).find(isSettled);
  return [{ variable, element, low, values, negated }];
}

export function heldQuantileSteps(
  { graph, off }: Planning,
  latent: IntervalLatent,
  sweep: readonly Step[],
): HeldQuantilesStep[] {
  const { variable, lines, loose, isLeaf } = latent;
  const priors = priorsOf(graph, variable);
  if (off.has("held-quantiles") || variable.axes.length > 1 || !isFreeToMove(graph, variable))
    return [];
  if (!priors.every((prior) => isWrittenForward(variable, prior))) return [];

  const own = [...priors, ...lines.map(({ factor }) => factor)];
  // What other data pin down is not held back by the latent values.
  const isUnpinned = (one: Variable): boolean =>
    blanketOf(graph, [one]).every((factor) => own.includes(factor) || !seriesOf(graph, factor));
  const ofBounds = parametersIn(
    graph,
    lines.flatMap(({ cuts, offset }) => [cuts.body, offset]),
  );
  const ofLine = parametersIn(graph, priors.flatMap(inputsOf)).filter(
    (one) => !ofBounds.includes(one) && isUnpinned(one),
  );
  const isCoefficient = (one: Variable): boolean =>
    hasNormalPrior(graph, one) &&
    priors.every(({ args: { mean, ...spread } }) => {
      const slopes = slopesOf(mean.body, [one]);
      return (
        slopes?.every(({ value }) => !mentions(value, [variable])) &&
        !Object.values(spread).some(({ body }) => mentions(body, [one]))
      );
    });
  const coefficients = ofLine.filter(isCoefficient);
  const scalars = ofLine.filter(({ axes }) => axes.length === 0).slice(0, MOST_SCALARS);

  const how = isLeaf
    ? `with ${variable.name} integrated out`
    : `with ${variable.name} held at its quantiles within each interval`;
  const stepFor = (members: Variable[], isRescaling: boolean): HeldQuantilesStep => {
    const moving = [...members, variable];
    const blanket = blanketOf(graph, moving);
    const others = blanket.filter((factor) => !own.includes(factor));
    return {
      kind: "held quantiles",
      subjects: members.map(({ name }) => name),
      kernel: `slice sampling${isRescaling ? " of a common scale" : ""}, ${how}`,
      reads: readsOf(graph, blanket),
      writes: [...moving, ...new Set(loose.map(({ factor }) => factor.variable as Variable))],
      integratesOut: [],
      audited: false,
      latent,
      priors,
      members,
      isRescaling,
      density: conditionalOf(graph, others, moving, []),
    };
  };
  const moved = [...ofBounds, ...scalars];
  const rescaled = [...ofBounds, ...coefficients].filter(staysValidIfRescaled);
  const jumpStep = (jumps: Jumps): HeldQuantilesStep => {
    const signs = jumps.negated ? [jumps.negated.coefficient.variable] : [];
    const step = stepFor([jumps.variable, ...signs], false);
    const kernel = `Metropolis jumps${signs.length > 0 ? " and changes of sign" : ""}, ${how}`;
    return { ...step, kernel, jumps };
  };
  return [
    ...sweep.flatMap((step) => jumpsOf(step, variable, priors)).map(jumpStep),
    ...(moved.length > 0 ? [stepFor(moved, false)] : []),
    ...(rescaled.some((one) => !moved.includes(one)) ? [stepFor(rescaled, true)] : []),
  ];
}
