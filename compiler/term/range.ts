import { ZERO, add, negate, subtract } from "./algebra.js";
import { OPERATIONS } from "./operations.js";
import { type Binder, EVERYTHING, type Interval, type Term, fixedSize, isCall } from "./term.js";
import { unchecked } from "./traverse.js";

export function hull(...intervals: Interval[]): Interval {
  return {
    low: Math.min(...intervals.map((interval) => interval.low)),
    high: Math.max(...intervals.map((interval) => interval.high)),
  };
}

export function overlap(a: Interval, b: Interval): Interval {
  return { low: Math.max(a.low, b.low), high: Math.min(a.high, b.high) };
}

function between(low: number, high: number): Interval {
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

function rangeOfCall(term: Term & { kind: "call" }, [a, b]: Interval[]): Interval {
  switch (term.operation) {
    case "+":
      return between(a.low + b.low, a.high + b.high);
    case "-":
      return between(a.low - b.high, a.high - b.low);
    case "*":
      return term.args[0].key === term.args[1].key ? power(a, between(2, 2)) : product(a, b);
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
  const { result, bounds, rising, evaluate } = OPERATIONS[term.operation];
  if (result === "boolean") return between(0, 1);
  const known = bounds ? between(...bounds) : EVERYTHING;
  return rising && evaluate ? overlap(known, between(evaluate(a.low), evaluate(a.high))) : known;
}

/** Bounds that a term's value cannot leave, given its variables' supports. */
export function rangeOf(root: Term): Interval {
  const done = new Map<string, Interval>();
  const compute = (term: Term): Interval => {
    switch (term.kind) {
      case "number":
        return between(term.value, term.value);
      case "binder":
        return between(0, (fixedSize(term.binder.dimension) ?? Infinity) - 1);
      case "size":
        return between(0, Infinity);
      case "read":
        return term.variable.range;
      case "call":
        return rangeOfCall(term, term.args.map(visit));
      case "if":
        return hull(visit(term.args[1]), visit(term.args[2]));
      case "reduce": {
        const body = visit(term.args[0]);
        if (term.reduction === "min" || term.reduction === "max") return body;
        return body.low >= 0 ? between(0, Infinity) : EVERYTHING;
      }
      default:
        return EVERYTHING;
    }
  };
  const visit = (term: Term): Interval => {
    const range = done.get(term.key) ?? compute(term);
    done.set(term.key, range);
    return range;
  };
  return visit(root);
}

/** `term - origin`, if the term is the origin plus or minus things that do not contain it. */
export function offsetFrom(term: Term, isOrigin: (term: Term) => boolean): Term | undefined {
  if (isOrigin(term)) return ZERO;
  if (!isCall(term, "+", "-")) return undefined;
  const [left, right] = term.args;
  const inLeft = offsetFrom(left, isOrigin);
  if (inLeft) return isCall(term, "+") ? add(inLeft, right) : subtract(inLeft, right);
  const inRight = isCall(term, "+") ? offsetFrom(right, isOrigin) : undefined;
  return inRight && add(left, inRight);
}

/** How far before the binder an index points: 1 for `t - 1`. Undefined if it is no such index. */
export function lagBehind(index: Term, binder: Binder): Interval | undefined {
  const isOrigin = (term: Term): boolean => term.kind === "binder" && term.binder === binder;
  const offset = offsetFrom(unchecked(index), isOrigin);
  return offset && !offset.free.has(binder) ? rangeOf(negate(offset)) : undefined;
}
