import type { Operation } from "../../runtime/arithmetic/operations.js";
import {
  HALF,
  ONE,
  ZERO,
  add,
  call,
  choose,
  divide,
  log,
  multiply,
  negate,
  number,
  reduce,
  square,
  subtract,
} from "./algebra.js";
import { type Read, type Term, type Variable, isNumber } from "./term.js";
import { mentions } from "./traverse.js";

/** The derivatives of a call in each of its arguments. */
type Partials = (value: Term, ...args: Term[]) => Term[];

const normalDensity = (x: Term): Term =>
  multiply(number(1 / Math.sqrt(2 * Math.PI)), call("exp", multiply(number(-0.5), square(x))));

function powerPartials(value: Term, base: Term, exponent: Term): Term[] {
  const lowered = call("pow", base, subtract(exponent, ONE));
  return [multiply(exponent, lowered), multiply(value, log(base))];
}

const whichever = (isLeft: Term): Term[] => [choose(isLeft, ONE, ZERO), choose(isLeft, ZERO, ONE)];

export const PARTIALS: Partial<Record<Operation, Partials>> = {
  "+": () => [ONE, ONE],
  "-": () => [ONE, number(-1)],
  "*": (_, left, right) => [right, left],
  "/": (value, _, right) => [divide(ONE, right), negate(divide(value, right))],
  negate: () => [number(-1)],
  pow: powerPartials,
  exp: (value) => [value],
  expm1: (value) => [add(value, ONE)],
  log: (_, x) => [divide(ONE, x)],
  log1p: (_, x) => [divide(ONE, add(ONE, x))],
  sqrt: (value) => [divide(HALF, value)],
  abs: (_, x) => [choose(call("<", x, ZERO), number(-1), ONE)],
  sin: (_, x) => [call("cos", x)],
  cos: (_, x) => [negate(call("sin", x))],
  tan: (value) => [add(ONE, square(value))],
  tanh: (value) => [subtract(ONE, square(value))],
  min: (_, left, right) => whichever(call("<", left, right)),
  max: (_, left, right) => whichever(call(">", left, right)),
  logistic: (value) => [multiply(value, subtract(ONE, value))],
  softplus: (_, x) => [call("logistic", x)],
  logit: (_, p) => [divide(ONE, multiply(p, subtract(ONE, p)))],
  normalCdf: (_, x) => [normalDensity(x)],
  normalQuantile: (value) => [divide(ONE, normalDensity(value))],
  xLogY: (_, x, y) => [log(y), divide(x, y)],
  asProbability: () => [ONE],
};

/**
 * A function that differentiates terms, given the derivative of each read of `moving`. It answers
 * undefined where it has no rule. Kinks and steps are passed over, so use the result only to
 * shape a proposal.
 */
function differentiator(
  moving: readonly Variable[],
  slopeOfRead: (read: Read) => Term,
): (term: Term) => Term | undefined {
  const done = new Map<string, Term | undefined>();

  const compute = (term: Term): Term | undefined => {
    if (term.integer || !mentions(term, moving)) return ZERO;
    if (term.kind === "read") return moving.includes(term.variable) ? slopeOfRead(term) : ZERO;
    if (term.kind === "if") {
      const [then, otherwise] = term.args.slice(1).map(visit);
      return then && otherwise && choose(term.args[0], then, otherwise);
    }
    if (term.kind === "reduce" && term.reduction === "sum") {
      const inner = visit(term.args[0]);
      return inner && (isNumber(inner, 0) ? ZERO : reduce("sum", term.bound, inner));
    }
    const partials = term.kind === "call" && PARTIALS[term.operation]?.(term, ...term.args);
    let sum = ZERO;
    for (const [index, slope] of term.args.map(visit).entries()) {
      if (slope && isNumber(slope, 0)) continue;
      if (!slope || !partials) return undefined;
      sum = add(sum, multiply(partials[index], slope));
    }
    return sum;
  };
  const visit = (term: Term): Term | undefined => {
    if (!done.has(term.key)) done.set(term.key, compute(term));
    return done.get(term.key);
  };
  return visit;
}

/** The derivative in one read. Reads written differently are taken to be of other elements. */
export function derivativeOf(term: Term, by: Read): Term | undefined {
  return differentiator([by.variable], (read) => (read.key === by.key ? ONE : ZERO))(term);
}
