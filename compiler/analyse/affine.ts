import { ONE, TRUE, ZERO, add, all, divide, multiply, negate, not } from "../term/algebra.js";
import { type Binder, type Read, type Term, type Variable, isCall } from "../term/term.js";
import { mentions, rewriter } from "../term/traverse.js";

/** One term of an affine form: `value * read`, summed over the binders where the guard holds. */
export interface Slope {
  binders: readonly Binder[];
  guard: Term;
  read: Read;
  value: Term;
}

const MOST_SLOPES = 200;

function merged(slopes: readonly Slope[]): Slope[] | undefined {
  const byPlace = new Map<string, Slope>();
  for (const slope of slopes) {
    const place = [slope.read.key, slope.guard.key, ...slope.binders.map(({ id }) => id)].join();
    const earlier = byPlace.get(place);
    byPlace.set(place, earlier ? { ...slope, value: add(earlier.value, slope.value) } : slope);
  }
  return byPlace.size <= MOST_SLOPES ? [...byPlace.values()] : undefined;
}

/** The slopes of a term in some variables, or undefined if it is not affine in them jointly. */
export function slopesOf(root: Term, block: readonly Variable[]): Slope[] | undefined {
  const done = new Map<string, Slope[] | undefined>();
  const isFree = (term: Term): boolean => !mentions(term, block);
  const scaled = (term: Term, change: (value: Term) => Term): Slope[] | undefined =>
    visit(term)?.map((slope) => ({ ...slope, value: change(slope.value) }));
  const guarded = (term: Term, condition: Term): Slope[] | undefined =>
    visit(term)?.map((slope) => ({ ...slope, guard: all(condition, slope.guard) }));
  const joined = (left?: Slope[], right?: Slope[]): Slope[] | undefined =>
    left && right && merged([...left, ...right]);

  const compute = (term: Term): Slope[] | undefined => {
    if (isFree(term)) return [];
    const [first, second, third] = term.args;
    if (term.kind === "read") {
      return term.args.every(isFree)
        ? [{ binders: [], guard: TRUE, read: term, value: ONE }]
        : undefined;
    }
    if (term.kind === "if") {
      return isFree(first) ? joined(guarded(second, first), guarded(third, not(first))) : undefined;
    }
    if (term.kind === "reduce" && term.reduction === "sum") {
      return visit(first)?.map((slope) => ({
        ...slope,
        binders: [...term.bound, ...slope.binders],
      }));
    }
    if (isCall(term, "+")) return joined(visit(first), visit(second));
    if (isCall(term, "-")) return joined(visit(first), scaled(second, negate));
    if (isCall(term, "negate")) return scaled(first, negate);
    if (isCall(term, "*") && isFree(first))
      return scaled(second, (value) => multiply(first, value));
    if (isCall(term, "*") && isFree(second))
      return scaled(first, (value) => multiply(value, second));
    if (isCall(term, "/") && isFree(second)) return scaled(first, (value) => divide(value, second));
    return undefined;
  };
  const visit = (term: Term): Slope[] | undefined => {
    if (!done.has(term.key)) done.set(term.key, compute(term));
    return done.get(term.key);
  };
  return visit(root);
}

/** An affine term's value where the variables are zero. */
export function interceptOf(term: Term, block: readonly Variable[]): Term {
  return rewriter((part) =>
    part.kind === "read" && block.includes(part.variable) ? ZERO : undefined,
  )(term);
}
