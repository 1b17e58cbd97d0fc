import { OPERATIONS, type Operation } from "./operations.js";

export interface Interval {
  low: number;
  high: number;
}

export const EVERYTHING: Interval = { low: -Infinity, high: Infinity };

export function hull(...intervals: Interval[]): Interval {
  return {
    low: Math.min(...intervals.map((interval) => interval.low)),
    high: Math.max(...intervals.map((interval) => interval.high)),
  };
}

export function overlap(a: Interval, b: Interval): Interval {
  return { low: Math.max(a.low, b.low), high: Math.min(a.high, b.high) };
}

export function between(low: number, high: number): Interval {
  return { low: Number.isNaN(low) ? -Infinity : low, high: Number.isNaN(high) ? Infinity : high };
}

function product(a: Interval, b: Interval): Interval {
  const corners = [a.low, a.high].flatMap((x) =>
    [b.low, b.high].map((y) => (x === 0 || y === 0 ? 0 : x * y)),
  );
  return between(Math.min(...corners), Math.max(...corners));
}

function reciprocal({ low, high }: Interval): Interval {
  if (low >= 0) return between(1 / high, 1 / Math.abs(low));
  return high <= 0 ? between(-1 / Math.abs(high), 1 / low) : EVERYTHING;
}

function power(base: Interval, exponent: Interval): Interval {
  if (exponent.low !== exponent.high) return base.low >= 0 ? between(0, Infinity) : EVERYTHING;
  const even = exponent.low % 2 === 0;
  if (base.low < 0 && !even) return EVERYTHING;
  const sizes = [Math.abs(base.low), Math.abs(base.high)];
  if (base.low < 0 && base.high > 0) sizes.push(0);
  const ends = sizes.map((size) => size ** exponent.low);
  return between(Math.min(...ends), Math.max(...ends));
}

/** Bounds on an operation's result, given those on its arguments. */
export function rangeOfOperation(operation: Operation, [a, b]: readonly Interval[]): Interval {
  switch (operation) {
    case "+":
      return between(a.low + b.low, a.high + b.high);
    case "-":
      return between(a.low - b.high, a.high - b.low);
    case "*":
      return product(a, b);
    case "/":
      return product(a, reciprocal(b));
    case "negate":
      return between(-a.high, -a.low);
    case "pow":
      return power(a, b);
    case "min":
      return between(Math.min(a.low, b.low), Math.min(a.high, b.high));
    case "max":
      return between(Math.max(a.low, b.low), Math.max(a.high, b.high));
  }
  const { result, bounds, rising, evaluate } = OPERATIONS[operation];
  if (result === "boolean") return between(0, 1);
  const known = bounds ? between(...bounds) : EVERYTHING;
  return rising && evaluate ? overlap(known, between(evaluate(a.low), evaluate(a.high))) : known;
}
