import { type Factor, type SeriesNode, cellOf, linksOf } from "../graph/graph.js";
import {
  add,
  all,
  call,
  choose,
  number,
  read,
  reduce,
  select,
  subtract,
  total,
} from "../term/algebra.js";
import { overlap } from "../../runtime/arithmetic/intervals.js";
import { rangeOf } from "../term/range.js";
import type { Interval, Term, Variable } from "../term/term.js";

// What follows from a left side such as `log(y[t])`. The factor's value is the transformed term,
// so a rule that only reads the value needs none of this. With a plain left side it all vanishes.

export interface Ends {
  low: Term;
  high: Term;
}

const SMALLEST = 1e-300;

/** The log Jacobian at one cell, in parts. */
export function logSlopesOf(factor: Factor): Term[] {
  return linksOf(factor).map(({ logSlope, argument }) => logSlope(argument));
}

/** The log Jacobian of all the cells that the factor draws, in parts. */
export function logJacobianOf(factor: Factor): Term[] {
  return logSlopesOf(factor).map((slope) => reduce("sum", factor.value.binders, slope));
}

/** Finite just where the cell, and the data that it is combined with, are in the domain. */
export function domainTestOf(factor: Factor): Term {
  return total([factor.value.body, ...logSlopesOf(factor)]);
}

function clamped(term: Term, { low, high }: Interval): Term {
  const raised = low === -Infinity ? term : call("max", term, number(low));
  return high === Infinity ? raised : call("min", raised, number(high));
}

/** The doubles that are strictly inside: `logistic(40)` is 1, which has no logit. */
function interior({ low, high }: Interval): Interval {
  return {
    low: low === 0 ? SMALLEST : low + Number.EPSILON / 2,
    high: high - Number.EPSILON / 2,
  };
}

function isWithin(term: Term, { low, high }: Interval): Term {
  return all(
    ...(low === -Infinity ? [] : [call(">=", term, number(low))]),
    ...(high === Infinity ? [] : [call("<=", term, number(high))]),
  );
}

/** The cell that has this transform, or NaN if none has. */
export function inverseOf(factor: Factor, transformed: Term): Term {
  return linksOf(factor).reduce((result, { invert, domain, image }) => {
    const argument = invert(result);
    const inside = clamped(argument, interior(domain));
    return choose(all(isWithin(result, image), isWithin(argument, domain)), inside, number(NaN));
  }, transformed);
}

/** Where the cells between two ends are taken, leaving out those outside the domain. */
function imageOf(factor: Factor, cells: Ends): Ends {
  const links = linksOf(factor);
  if (links.length === 0) return cells;
  const [a, b] = [cells.low, cells.high].map((end) =>
    links.reduceRight((argument, { apply, domain }) => apply(clamped(argument, domain)), end),
  );
  // Whether the transform rises or falls may depend on the data.
  return { low: call("min", a, b), high: call("max", a, b) };
}

/**
 * Bounds on the cell, given those on its transform, and whether every value between the latter is
 * sure to have an inverse. Undefined if none has.
 */
export function preimageOf(
  factor: Factor,
  support: Interval,
): { range: Interval; isOnto: boolean } | undefined {
  const contains = (outer: Interval, inner: Interval): boolean =>
    outer.low <= inner.low && inner.high <= outer.high;
  let [range, isOnto] = [support, true];
  for (const { invert, domain, image } of linksOf(factor)) {
    const reached = overlap(range, image);
    if (reached.low >= reached.high) return undefined;
    const result = read({ ...(factor.variable as Variable), name: "", range: reached }, []);
    const argument = rangeOf(invert(result));
    isOnto &&= contains(image, range) && contains(domain, argument);
    range = overlap(argument, domain);
  }
  return { range, isOnto };
}

/** The values that round to the one recorded, on the scale of the factor's distribution. */
export function roundsTo(factor: Factor, series: SeriesNode): Ends {
  const recorded = read(series.variable, cellOf(factor).args);
  const cuts = series.exact?.cuts;
  if (cuts) {
    const low = select(recorded, [number(-Infinity), ...cuts]);
    return { low, high: select(recorded, [...cuts, number(Infinity)]) };
  }
  const half = number((series.exact?.step ?? 0) / 2);
  return imageOf(factor, { low: subtract(recorded, half), high: add(recorded, half) });
}
