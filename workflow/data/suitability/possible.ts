import {
  between,
  EVERYTHING,
  hull,
  rangeOfOperation,
  type Interval,
} from "../../../runtime/arithmetic/intervals.js";
import { OPERATIONS, type Operation } from "../../../runtime/arithmetic/operations.js";

/** A number that the data fix, or bounds on whatever the parameters can make it, NaN aside. */
export type Possible = number | Interval;

/** Of a test: it may be true. One that cannot be is 0. */
export const UNDECIDED: Interval = { low: 0, high: 1 };

export function boundsOf(value: Possible): Interval {
  return typeof value === "number" ? between(value, value) : value;
}

export function either(a: Possible, b: Possible): Possible {
  return Object.is(a, b) ? a : hull(boundsOf(a), boundsOf(b));
}

/** Bounds can show that a comparison fails, but not that it holds, since a NaN would fail it. */
function compare(operation: Operation, a: Interval, b: Interval): Possible {
  const mayHold = {
    "<": a.low < b.high,
    "<=": a.low <= b.high,
    ">": a.high > b.low,
    ">=": a.high >= b.low,
    "==": a.low <= b.high && a.high >= b.low,
  }[operation as string];
  return mayHold === false ? 0 : UNDECIDED;
}

function applyToBounds(operation: Operation, first: Possible, second: Possible = 0): Possible {
  const [a, b] = [boundsOf(first), boundsOf(second)];
  const hasNaN = Number.isNaN(first) || Number.isNaN(second);
  if (OPERATIONS[operation].result === "boolean")
    return hasNaN ? Number(operation === "!=") : compare(operation, a, b);
  if (hasNaN) return operation === "pow" && b.low <= 0 && b.high >= 0 ? EVERYTHING : NaN;
  if (operation === "pow" && first === 0 && b.low > 0) return between(0, 0);
  if (operation === "abs") return between(Math.max(0, a.low, -a.high), Math.max(-a.low, a.high));
  if (["sqrt", "log"].includes(operation) && a.high < 0) return NaN;
  return operation === "/" ? quotient(a, b) : rangeOfOperation(operation, [a, b]);
}

/** Divides as the sampler does, since multiplying by a reciprocal would round differently. */
function quotient(a: Interval, b: Interval): Interval {
  const corners = [a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high];
  if (b.low === 0 && b.high === 0) return a.low > 0 || a.high < 0 ? hullOf(corners) : EVERYTHING;
  if (b.low <= 0 && b.high >= 0) return rangeOfOperation("/", [a, b]);
  // Infinity over infinity lies between the other corners.
  return hullOf(corners.filter((corner) => !Number.isNaN(corner)));
}

function hullOf(values: number[]): Interval {
  return values.length > 0 ? between(Math.min(...values), Math.max(...values)) : EVERYTHING;
}

/** An operation of one or two arguments. */
export function apply(operation: Operation, first: Possible, second?: Possible): Possible {
  const { evaluate } = OPERATIONS[operation];
  if (!evaluate) return EVERYTHING;
  if (typeof first !== "number" || typeof second === "object")
    return applyToBounds(operation, first, second);
  return second === undefined ? evaluate(first) : evaluate(first, second);
}
