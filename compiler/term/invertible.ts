import {
  ZERO,
  add,
  call,
  divide,
  log,
  multiply,
  negate,
  number,
  square,
  subtract,
} from "./algebra.js";
import type { Operation } from "../../runtime/arithmetic/operations.js";
import { rangeOf } from "./range.js";
import { EVERYTHING, type Interval, type Term, isNumber } from "./term.js";
import { subterms } from "./traverse.js";

/** An operation in one of its arguments: monotone from an open `domain` into an open `image`. */
interface Mapping {
  domain?: Interval;
  image?: Interval;
  /** Outside the image it may give anything. */
  invert(result: Term): Term;
  /** The log of its derivative's size. NaN outside the domain, unless the result is. */
  logSlope(argument: Term): Term;
}

/** One of the operations that lead from a cell to a transform of it. */
export interface Link extends Required<Mapping> {
  argument: Term;
  /** Its other argument, if it has two. */
  operands: Term[];
  apply(argument: Term): Term;
}

/** Why a term cannot be solved for a cell. */
type Obstacle = "repeated" | "not invertible";

const POSITIVE: Interval = { low: 0, high: Infinity };
const UNIT: Interval = { low: 0, high: 1 };
const ABOVE_MINUS_ONE: Interval = { low: -1, high: Infinity };

const logSize = (term: Term): Term => log(call("abs", term));
const logOddsSlope = (p: Term): Term => negate(add(log(p), call("log1p", negate(p))));
const undoneBy =
  (operation: Operation) =>
  (result: Term): Term =>
    call(operation, result);

const OF_ONE_ARGUMENT: Partial<Record<Operation, Mapping>> = {
  negate: { invert: negate, logSlope: () => ZERO },
  log: { domain: POSITIVE, invert: undoneBy("exp"), logSlope: (x) => negate(log(x)) },
  log1p: {
    domain: ABOVE_MINUS_ONE,
    invert: undoneBy("expm1"),
    logSlope: (x) => negate(call("log1p", x)),
  },
  exp: { image: POSITIVE, invert: log, logSlope: (x) => x },
  expm1: { image: ABOVE_MINUS_ONE, invert: undoneBy("log1p"), logSlope: (x) => x },
  sqrt: { ...power(0.5), invert: square },
  logit: { domain: UNIT, invert: undoneBy("logistic"), logSlope: logOddsSlope },
};

function power(exponent: number): Mapping {
  return {
    domain: POSITIVE,
    image: POSITIVE,
    invert: (result) => call("pow", result, number(1 / exponent)),
    logSlope: (x) =>
      add(number(Math.log(Math.abs(exponent))), multiply(number(exponent - 1), log(x))),
  };
}

/** `numerator / x`. Only positive `x`, so that an interval stays in one piece. */
function reciprocal(numerator: Term): Mapping {
  const { low, high } = rangeOf(numerator);
  return {
    domain: POSITIVE,
    image: { low: low >= 0 ? 0 : -Infinity, high: high <= 0 ? 0 : Infinity },
    invert: (result) => divide(numerator, result),
    logSlope: (x) => subtract(logSize(numerator), multiply(number(2), log(x))),
  };
}

function mappingOf(operation: Operation, isLeft: boolean, other?: Term): Mapping | undefined {
  if (!other) return OF_ONE_ARGUMENT[operation];
  if (operation === "+") return { invert: (z) => subtract(z, other), logSlope: () => ZERO };
  if (operation === "-")
    return { invert: (z) => (isLeft ? add(z, other) : subtract(other, z)), logSlope: () => ZERO };
  if (isNumber(other) && (other.value === 0 || !Number.isFinite(other.value))) return undefined;
  if (operation === "*") return { invert: (z) => divide(z, other), logSlope: () => logSize(other) };
  if (operation === "/" && !isLeft) return reciprocal(other);
  if (operation === "/")
    return { invert: (z) => multiply(z, other), logSlope: () => negate(logSize(other)) };
  return operation === "pow" && isLeft && isNumber(other) ? power(other.value) : undefined;
}

/** The operations that make a term of a cell, the outermost first. */
export function linksTo(cell: Term, whole: Term): Link[] | Obstacle {
  const holdsCell = (term: Term): boolean => subterms([term]).some(({ key }) => key === cell.key);
  const links: Link[] = [];
  for (let term = whole; term.key !== cell.key;) {
    const [argument, ...more] = term.args.filter(holdsCell);
    if (more.length > 0) return "repeated";
    if (!argument || term.kind !== "call") return "not invertible";
    const { operation, args } = term;
    const operands = args.filter((arg) => arg !== argument);
    const mapping = mappingOf(operation, args[0] === argument, operands[0]);
    if (!mapping) return "not invertible";
    const apply = (x: Term): Term => call(operation, ...args.map((a) => (a === argument ? x : a)));
    links.push({ domain: EVERYTHING, image: EVERYTHING, ...mapping, argument, operands, apply });
    term = argument;
  }
  return links;
}
