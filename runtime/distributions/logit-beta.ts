// The log odds of a beta variable. With tiny shapes nearly all of a beta's mass is nearer to 0 or 1
// than a double can say, and its distribution function is flat to the last digit.
import { logAddExp, logLogistic, logistic, logit } from "../math/elementary.js";
import { logBeta } from "../math/gamma.js";
import type { Random } from "../random.js";
import { Beta, drawBetaLogOdds } from "./bounded.js";
import { type FamilyOf, HUGE, type ScalarFamily, isPositive, orImpossible } from "./family.js";
import { drawBetween } from "./interval-draw.js";
import { logMass } from "./interval-mass.js";

/** The log odds below which (1 - v)^(b - 1) is near enough to 1 for a short series. */
const edgeOf = (b: number): number => (b <= 4 ? 0 : logit(2 / b));

/** The log integral of v^(a - 1) (1 - v)^(b - 1) between two log odds below the edge. */
function logEdgeIntegral(low: number, high: number, a: number, b: number): number {
  if (!(low < high)) return -Infinity;
  const logTop = logLogistic(high);
  const top = Math.exp(logTop);
  const logRatio = logRatioOf(low, high);
  const step = -Math.expm1(logRatio);
  // The share of each power's integral from 0 that lies inside, without a subtraction.
  let inside = -Math.expm1(a * logRatio);
  let sum = inside / a;
  for (let power = 1, coefficient = 1; Math.abs(coefficient) > 1e-17; power++) {
    coefficient *= ((power - b) / power) * top;
    inside += (1 - inside) * step;
    sum += (coefficient * inside) / (a + power);
  }
  return a * logTop + Math.log(sum);
}

/** log(logistic(low) / logistic(high)), which keeps its digits where the two are close. */
function logRatioOf(low: number, high: number): number {
  return low - high - Math.log1p(logistic(high) * Math.expm1(low - high));
}

/** Rejection from the power v^(a - 1), which accepts at least one draw in eight. */
function drawInEdge(random: Random, low: number, high: number, a: number, b: number): number {
  const logTop = logLogistic(high);
  const inside = -Math.expm1(a * logRatioOf(low, high));
  const logBound = (b - 1) * logLogistic(b < 1 ? -high : -low);
  for (;;) {
    const logValue = logTop + Math.log1p(-inside * random.uniform()) / a;
    const logRest = Math.log1p(-Math.exp(logValue));
    if (Math.log(random.uniform()) <= (b - 1) * logRest - logBound) return logValue - logRest;
  }
}

/** The log probability of what lies between the edge and 0, where a beta's own functions serve. */
function logInnerMass(low: number, high: number, a: number, b: number): number {
  const [from, to] = [Math.max(low, edgeOf(b)), Math.min(high, 0)];
  return from < to ? logMass(Beta, logistic(from), logistic(to), a, b) : -Infinity;
}

/** The log probability of an interval's part below 0. */
function logLowerMass(low: number, high: number, a: number, b: number, logScale: number): number {
  const edge = logEdgeIntegral(low, Math.min(high, edgeOf(b)), a, b) - logScale;
  return b <= 4 ? edge : logAddExp(edge, logInnerMass(low, high, a, b));
}

function logMassBetween(low: number, high: number, a: number, b: number): number {
  if (!(isPositive(a) && isPositive(b)) || Number.isNaN(low) || Number.isNaN(high)) return NaN;
  if (low === -Infinity && high === Infinity) return 0;
  const logScale = logBeta(a, b);
  return logAddExp(
    logLowerMass(low, high, a, b, logScale),
    logLowerMass(-high, -low, b, a, logScale),
  );
}

function drawBelowZero(random: Random, low: number, high: number, a: number, b: number): number {
  const [edge, top] = [edgeOf(b), Math.min(high, 0)];
  const logOdds =
    logEdgeIntegral(low, Math.min(top, edge), a, b) - logBeta(a, b) - logInnerMass(low, top, a, b);
  if (random.uniform() < logistic(logOdds))
    return drawInEdge(random, low, Math.min(top, edge), a, b);
  return logit(drawBetween(random, Beta, logistic(Math.max(low, edge)), logistic(top), a, b));
}

export const LogitBeta: FamilyOf<[a: number, b: number]> & Pick<ScalarFamily, "between"> = {
  discrete: false,
  smallest: -HUGE,
  largest: HUGE,
  logDensity(x, a, b) {
    if (!(isPositive(a) && isPositive(b))) return -Infinity;
    return orImpossible(a * logLogistic(x) + b * logLogistic(-x) - logBeta(a, b));
  },
  logCdf: (x, a, b) => Math.min(0, logMassBetween(-Infinity, x, a, b)),
  logTail: (x, a, b) => Math.min(0, logMassBetween(x, Infinity, a, b)),
  draw(random, a, b) {
    if (!(isPositive(a) && isPositive(b))) return NaN;
    return Math.max(-HUGE, Math.min(HUGE, drawBetaLogOdds(random, a, b)));
  },
  between: {
    logMass: logMassBetween,
    draw(random, low, high, a, b) {
      const logWhole = logMassBetween(low, high, a, b);
      if (!(logWhole > -Infinity)) return NaN;
      const isBelow =
        Math.log(random.uniform()) < logLowerMass(low, high, a, b, logBeta(a, b)) - logWhole;
      const x = isBelow
        ? drawBelowZero(random, low, high, a, b)
        : -drawBelowZero(random, -high, -low, b, a);
      return Math.max(low, -HUGE, Math.min(high, HUGE, x));
    },
  },
};
