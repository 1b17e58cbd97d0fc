import { ONE, ZERO, call, divide, log, multiply, number } from "../term/algebra.js";
import { rangeOf } from "../term/range.js";
import { type Term, isCall, isNumber } from "../term/term.js";

const MOST_FACTORS = 16;

/** `term ^ exponent` for a term known to be positive, with roots and quotients cancelled. */
export function raise(term: Term, exponent: number): Term {
  const [left, right] = term.args;
  if (exponent === 1) return term;
  if (isCall(term, "sqrt")) return raise(left, exponent / 2);
  if (exponent === -1 && isCall(term, "/")) return divide(right, left);
  if (exponent < 0) return divide(ONE, raise(term, -exponent));
  return exponent === 2 ? multiply(term, term) : call("pow", term, number(exponent));
}

/**
 * `weight * log(term)` as a sum. Only factors known to be positive are split off, so that a
 * negative product still comes out as NaN.
 */
export function logParts(term: Term, weight: number): Term[] {
  const parts: Term[] = [];
  const scaled = (by: number, value: Term): number => parts.push(multiply(number(by), value));
  const isPositive = (factor: Term): boolean => rangeOf(factor).low >= 0;
  let splits = 0;
  const visit = (factor: Term, by: number): void => {
    const [left, right] = factor.args;
    const mayGoOn = splits++ < MOST_FACTORS;
    if (isCall(factor, "exp")) scaled(by, left);
    else if (isCall(factor, "sqrt")) visit(left, by / 2);
    else if (isCall(factor, "pow") && isNumber(right) && isPositive(left)) {
      visit(left, by * right.value);
    } else if (mayGoOn && isCall(factor, "*", "/") && factor.args.some(isPositive)) {
      visit(left, by);
      visit(right, isCall(factor, "*") ? by : -by);
    } else scaled(by, log(factor));
  };
  visit(term, weight);
  return parts.filter((part) => part.key !== ZERO.key);
}
