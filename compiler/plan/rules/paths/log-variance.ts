import { interceptOf, slopesOf } from "../../../analyse/affine.js";
import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { gaussianFormOf } from "../../../analyse/conjugacy.js";
import { type ExponentialForm, exponentialFormOf } from "../../../analyse/exponential.js";
import { raise } from "../../../distributions/logarithm.js";
import { blanketOf } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  type Repeated,
  isAllDrawn,
  isFirstRow,
  linksOf,
  modelledVariable,
} from "../../../graph/graph.js";
import {
  ZERO,
  add,
  at,
  call,
  choose,
  log,
  multiply,
  number,
  subtract,
  total,
} from "../../../term/algebra.js";
import {
  type Binder,
  type Term,
  type Variable,
  elementCount,
  newBinder,
} from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import { type Planning, readsOf, recursionRefusal } from "../../planning.js";
import type { GenericStep, Step, StepBase } from "../../step.js";
import { skippingMissing } from "../chains/labels.js";
import { levelShiftSteps } from "./level-shift.js";
import { type PathFactor, lagsIn, pathFactorsOf } from "./path-factors.js";
import { gapsIn, seriesSteps } from "../augmentation/series.js";

/** A random walk in more dimensions than this would gain little in the proposals that it gets. */
const MOST_PARAMETERS = 8;

/** One line of the path: `Normal(intercept + slope * previous, var: variance)`. */
interface Transition {
  guard: Term;
  intercept: Term;
  slope: Term;
  variance: Term;
}

/** A normal child, whose log variance is `offset + slope * path[position]`. */
export interface ScaledChild extends Repeated {
  deviation: Term;
  position: Term;
  offset: Term;
  slope: Term;
  /** Its spread as it was written. */
  spread: ExponentialForm;
  /** What decides where the line holds, and what it is of. */
  frame: Term[];
}

export interface LogVarianceStep extends StepBase {
  kind: "log variance";
  variable: Variable;
  row: Binder;
  transitions: Transition[];
  children: ScaledChild[];
  /** The parameters that move with the path integrated out, and the rest of their density. */
  members: GenericStep["members"];
  density: Contribution[];
}

/** The slope of a term that is affine in a path and reads it at one row. */
function slopeOf(term: Term, path: Variable): Term | undefined {
  const slopes = slopesOf(term, [path]);
  if (!slopes?.every(({ binders }) => binders.length === 0)) return undefined;
  return total(slopes.map(({ guard, value }) => choose(guard, value, ZERO)));
}

function transitionOf(factor: Factor, path: Variable, row: Binder): Transition | undefined {
  const form = factor.family.name === "Normal" ? gaussianFormOf(factor) : undefined;
  if (!form || form.spread.binders.length > 0 || factor.truncation || factor.transform)
    return undefined;
  const { guard, args } = factor;
  const spread = form.spread.body;
  const slope = slopeOf(args.mean.body, path);
  const lags = lagsIn({ ...factor, value: args.mean }, path, row);
  if (!slope || !lags?.every((lag) => lag === 1)) return undefined;
  if ([guard, spread].some((term) => mentions(term, [path]))) return undefined;
  // Squaring would hide that a standard deviation is negative.
  const power = raise(spread, -form.exponent);
  const variance = args.sd ? choose(call(">", spread, ZERO), power, ZERO) : power;
  return { guard, intercept: interceptOf(args.mean.body, [path]), slope, variance };
}

function childOf(
  graph: Graph,
  { factor, lags }: PathFactor,
  path: Variable,
  row: Binder,
): ScaledChild | undefined {
  const form = gaussianFormOf(factor);
  if (!form || form.spread.binders.length > 0 || factor.truncation) return undefined;
  const spread = exponentialFormOf(form.spread.body, path);
  const slope = spread && slopeOf(spread.exponent, path);
  const deviation = form.deviation.body;
  const frame = [factor.guard, deviation, ...linksOf(factor).flatMap(({ operands }) => operands)];
  const [lag, ...others] = lags;
  if (!slope || lag > 1 || others.length > 0 || frame.some((term) => mentions(term, [path])))
    return undefined;
  const toVariance = (term: Term): Term => multiply(number(-form.exponent), term);
  const here = at(row);
  return {
    binders: factor.binders,
    guard: factor.guard,
    deviation,
    // At the first row a lag reads something else, and the slope is zero.
    position: choose(isFirstRow(graph, here), here, subtract(here, number(lag))),
    offset: toVariance(add(log(spread.coefficient), interceptOf(spread.exponent, [path]))),
    slope: toVariance(slope),
    spread,
    frame,
  };
}

/** The variables of the path's steps and exponents that are few enough to walk together. */
function parametersOf(
  graph: Graph,
  transitions: readonly Transition[],
  children: readonly ScaledChild[],
): Variable[] {
  const uses = [
    ...transitions.flatMap(({ intercept, slope, variance }) => [intercept, slope, variance]),
    ...children.map(({ spread }) => spread.exponent),
  ];
  const frames = [
    ...transitions.map(({ guard }) => guard),
    ...children.flatMap((one) => one.frame),
  ];
  const sizeOf = ({ axes }: Variable): number => elementCount(axes, Infinity);
  const candidates = graph.latents.filter(
    (variable) =>
      variable.domain === "real" &&
      uses.some((term) => mentions(term, [variable])) &&
      !frames.some((term) => mentions(term, [variable])) &&
      !recursionRefusal(graph, [variable]) &&
      isAllDrawn(graph, variable),
  );
  let size = 0;
  return candidates
    .toSorted((one, other) => Math.min(sizeOf(one), 1e9) - Math.min(sizeOf(other), 1e9))
    .filter((variable) => (size += sizeOf(variable)) <= MOST_PARAMETERS);
}

/** The steps for a Gaussian path of order one that its children read only as a log variance. */
export function logVarianceSteps(planning: Planning, variable: Variable): Step[] | undefined {
  const { graph, off } = planning;
  const isPath = variable.axes.length === 1 && variable.axes[0] === graph.rows;
  if (off.has("log-variance") || !isPath || variable.eventRank > 0) return undefined;
  const row = newBinder(graph.rows, graph.rows.name);
  const found = pathFactorsOf(graph, variable, row);
  if (!Array.isArray(found)) return undefined;
  const own = found.filter(({ factor }) => factor.variable === variable);
  const others = found.filter((one) => !own.includes(one));
  const transitions = own.flatMap(({ factor }) => transitionOf(factor, variable, row) ?? []);
  const children = others.flatMap(
    ({ factor, lags }) =>
      childOf(graph, { factor: skippingMissing(graph, factor), lags }, variable, row) ?? [],
  );
  if (children.length === 0 || transitions.length + children.length < found.length)
    return undefined;

  const parameters = parametersOf(graph, transitions, children);
  const blanket = blanketOf(graph, [variable]);
  const rest = blanketOf(graph, parameters).filter((factor) => !blanket.includes(factor));
  const gaps = gapsIn(graph, blanket);
  const walk = parameters.length > 0 ? "Metropolis steps with the path integrated out, then " : "";
  const step: LogVarianceStep = {
    kind: "log variance",
    subjects: [...parameters, variable].map(({ name }) => name),
    kernel: `${walk}blocks of the path, from a normal mixture for log chi-square with a Metropolis correction`,
    reads: readsOf(graph, [...blanket, ...rest]),
    writes: [...parameters, variable],
    integratesOut: gaps.map(modelledVariable),
    audited: true,
    variable,
    row,
    transitions,
    children,
    members: parameters.map((parameter) => ({ variable: parameter, range: parameter.range })),
    density: conditionalOf(graph, rest, parameters, []),
  };
  return [
    step,
    ...gaps.map((series) => seriesSteps(graph, series)[0]),
    ...levelShiftSteps(planning, variable, children),
  ];
}
