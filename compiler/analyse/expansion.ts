// A factor's log density to second order in some real variables, as a sparse gradient and curvature.
import { inSmoothForm, logTermsOf } from "../distributions/density.js";
import { scalarArgs } from "../distributions/family.js";
import type { Factor, Repeated } from "../graph/graph.js";
import {
  ONE,
  ZERO,
  add,
  all,
  array,
  at,
  call,
  divide,
  multiply,
  negate,
  number,
  read,
  reduce,
  square,
  subtract,
  total,
} from "../term/algebra.js";
import { derivativeOf } from "../term/derivative.js";
import {
  type Binder,
  type Read,
  type Term,
  type Variable,
  isNumber,
  newBinder,
} from "../term/term.js";
import { isClosedBy, mentions, replacer, rewriter, substitute } from "../term/traverse.js";
import { type Slope, slopesOf } from "./affine.js";
import { gaussianFormOf, precisionOf } from "./conjugacy.js";

/** Adds `value` to the curvature between two elements. Each pair is listed both ways round. */
interface Bend extends Repeated {
  left: Read;
  right: Read;
  value: Term;
}

/** The curvature stands for minus the Hessian, and is never negative in any direction. */
export interface Expansion {
  gradient: Slope[];
  curvature: Bend[];
}

const MOST_INNER_TERMS = 12;

const fresh = ({ dimension, name }: Binder): Binder => newBinder(dimension, name);

const scaled = (slopes: readonly Slope[], by: Term): Slope[] =>
  isNumber(by, 0) ? [] : slopes.map((slope) => ({ ...slope, value: multiply(by, slope.value) }));

function renamed(slope: Slope, from: readonly Binder[], to: readonly Binder[]): Slope {
  const change = (term: Term): Term => substitute(term, from, to.map(at));
  const { binders, guard, value } = slope;
  return { binders, guard: change(guard), read: change(slope.read) as Read, value: change(value) };
}

function withFreshBinders(slope: Slope): Slope {
  const binders = slope.binders.map(fresh);
  return { ...renamed(slope, slope.binders, binders), binders };
}

function outerProduct(lefts: readonly Slope[], rights: readonly Slope[], weight: Term): Bend[] {
  return scaled(lefts, weight).flatMap((left) =>
    rights.map(withFreshBinders).map((right) => ({
      binders: [...left.binders, ...right.binders],
      guard: all(left.guard, right.guard),
      left: left.read,
      right: right.read,
      value: multiply(left.value, right.value),
    })),
  );
}

/** A term as a function of its largest affine parts, such as a linear predictor or a difference. */
class Composition {
  /** The slopes of each part. */
  readonly parts: Slope[][] = [];
  readonly isWhole: boolean;
  private readonly outer: Term;
  private readonly inner: Term[] = [];
  private readonly holes: Read[] = [];

  constructor(term: Term, block: readonly Variable[], binders: readonly Binder[]) {
    const hole: Variable = { ...block[0], name: "affine part", role: "auxiliary" };
    this.outer = rewriter((part) => {
      if (!mentions(part, block)) return part;
      const slopes = isClosedBy(part, binders) ? slopesOf(part, block) : undefined;
      if (!slopes) return undefined;
      // Multiples of one element are left to share that element as their part.
      const [{ binders: own, guard }] = slopes;
      const isMultiple = slopes.length === 1 && own.length === 0 && isNumber(guard, 1);
      if (isMultiple && part.kind !== "read") return undefined;
      this.parts.push(slopes);
      this.inner.push(part);
      this.holes.push(read(hole, [number(this.holes.length)]) as Read);
      return this.holes.at(-1);
    })(term);
    this.isWhole = !mentions(this.outer, block) && this.parts.length <= MOST_INNER_TERMS;
  }

  /** The derivative in the parts with these numbers, one after the other. */
  derivative(...parts: number[]): Term | undefined {
    const result = parts.reduce<Term | undefined>(
      (term, part) => term && derivativeOf(term, this.holes[part]),
      this.isWhole ? this.outer : undefined,
    );
    return result && replacer(this.holes, this.inner)(result);
  }

  gradient(): Slope[] | undefined {
    if (!this.isWhole) return undefined;
    const each = this.parts.map((slopes, part) => {
      const derivative = this.derivative(part);
      return derivative && scaled(slopes, derivative);
    });
    return each.every((slopes) => slopes !== undefined) ? each.flat() : undefined;
  }
}

function gradientOf(
  term: Term,
  block: readonly Variable[],
  binders: readonly Binder[],
): Slope[] | undefined {
  return slopesOf(term, block) ?? new Composition(term, block, binders).gradient();
}

/** Exact where the mean is affine, and otherwise Gauss-Newton. The spread must stand still. */
function normalExpansion(factor: Factor, block: readonly Variable[]): Expansion | undefined {
  const form = gaussianFormOf(factor);
  if (!form || factor.truncation || mentions(form.spread.body, block)) return undefined;
  const { deviation } = form;
  const slopes = gradientOf(deviation.body, block, [...factor.binders, ...deviation.binders]);
  if (!slopes) return undefined;
  const precision = precisionOf(form);
  if (deviation.binders.length === 0) {
    return {
      gradient: scaled(slopes, negate(multiply(precision, deviation.body))),
      curvature: outerProduct(slopes, slopes, precision),
    };
  }
  const [i, j] = [fresh(deviation.binders[0]), fresh(deviation.binders[0])];
  const slopesAt = (component: Binder): Slope[] =>
    slopes.map((slope) => renamed(withFreshBinders(slope), deviation.binders, [component]));
  const weight = call("entry", precision, at(i), at(j));
  const pull = reduce("sum", [j], multiply(weight, call("entry", array(deviation), at(j))));
  return {
    gradient: scaled(slopesAt(i), negate(pull)).map((slope) => ({
      ...slope,
      binders: [i, ...slope.binders],
    })),
    curvature: outerProduct(slopesAt(i), slopesAt(j), weight).map((bend) => ({
      ...bend,
      binders: [i, j, ...bend.binders],
    })),
  };
}

/** Whether a factor's log density is exactly quadratic in the block. */
export function isQuadratic(factor: Factor, block: readonly Variable[]): boolean {
  const form = gaussianFormOf(factor);
  if (!form || factor.truncation || mentions(form.spread.body, block)) return false;
  return slopesOf(form.deviation.body, block) !== undefined;
}

/** The log density in a form that can be differentiated, less what only the value decides. */
function smoothTermOf(factor: Factor, block: readonly Variable[]): Term {
  return total(logTermsOf(inSmoothForm(factor)).filter((term) => mentions(term, block)));
}

/** Fisher's information for the location of a family whose own curvature is negative or zero in the tails. */
function locationInformation(factor: Factor, block: readonly Variable[]): Term | undefined {
  const { scale, df = ONE } = scalarArgs(factor);
  const { name } = factor.family;
  if (!["StudentT", "Cauchy", "Laplace"].includes(name)) return undefined;
  if (mentions(scale, block) || mentions(df, block)) return undefined;
  return divide(name === "Laplace" ? ONE : divide(add(df, ONE), add(df, number(3))), square(scale));
}

/** Minus the Hessian, with its diagonal raised to zero and the rest cut until the diagonal dominates. */
function clippedCurvature(composition: Composition): Bend[] | undefined {
  const { parts } = composition;
  const second = parts.map((_, a) =>
    parts.map((_, b) => composition.derivative(Math.min(a, b), Math.max(a, b))),
  );
  if (second.flat().includes(undefined)) return undefined;
  const entry = (a: number, b: number): Term => negate(second[a][b] as Term);
  const diagonal = parts.map((_, a) => call("max", entry(a, a), ZERO));
  const weight = (a: number, b: number): Term => {
    if (a === b) return diagonal[a];
    if (isNumber(entry(a, b), 0)) return ZERO;
    const product = multiply(diagonal[Math.min(a, b)], diagonal[Math.max(a, b)]);
    const most = divide(call("sqrt", product), number(parts.length - 1));
    return call("max", negate(most), call("min", most, entry(a, b)));
  };
  return parts.flatMap((lefts, a) =>
    parts.flatMap((rights, b) => outerProduct(lefts, rights, weight(a, b))),
  );
}

/** Undefined if some function in the factor has no derivative. */
export function expansionOf(factor: Factor, block: readonly Variable[]): Expansion | undefined {
  const normal = normalExpansion(factor, block);
  if (normal) return normal;
  const composition = new Composition(smoothTermOf(factor, block), block, factor.binders);
  const gradient = composition.gradient();
  if (!gradient) return undefined;
  const information = locationInformation(factor, block);
  const slopes =
    information &&
    gradientOf(subtract(factor.value.body, factor.args.location.body), block, factor.binders);
  const curvature = slopes
    ? outerProduct(slopes, slopes, information)
    : clippedCurvature(composition);
  return curvature && { gradient, curvature };
}
