// Regularised incomplete gamma and beta functions. They work in logs throughout, because those of
// stdlib underflow in the far tails where truncated draws need them.
import { logComplement } from "./elementary.js";
import { logBetaKernel, logGamma, logGammaKernel } from "./gamma.js";

const TOLERANCE = 2 * Number.EPSILON;
/** Enough for shapes up to about 1e12. An expansion that needs more gives NaN. */
const MOST_TERMS = 1e7;

/** log P(X <= x) for X ~ Gamma(shape, 1). */
export function logGammaLower(x: number, shape: number): number {
  if (!(shape > 0 && shape < Infinity) || Number.isNaN(x)) return NaN;
  if (x <= 0) return -Infinity;
  if (x >= shape + 1) return logComplement(gammaUpperByFraction(x, shape));
  return shape < 1 ? gammaLowerForSmallShape(x, shape) : gammaLowerBySeries(x, shape);
}

/** log P(X > x) for X ~ Gamma(shape, 1). */
export function logGammaUpper(x: number, shape: number): number {
  if (shape > 0 && shape < Infinity && x >= shape + 1) return gammaUpperByFraction(x, shape);
  return logComplement(logGammaLower(x, shape));
}

/** log P(X <= x) for X ~ Beta(a, b). Give `rest`, which is 1 - x, if it is known more exactly. */
export function logBetaLower(x: number, a: number, b: number, rest = 1 - x): number {
  if (!(a > 0 && b > 0 && a + b < Infinity) || Number.isNaN(x)) return NaN;
  if (x <= 0) return -Infinity;
  if (rest <= 0) return 0;
  if (x * (b + 1) < rest * (a + 1)) return betaLowerByFraction(x, rest, a, b);
  return logComplement(betaLowerByFraction(rest, x, b, a));
}

/** log P(X > x) for X ~ Beta(a, b). */
export function logBetaUpper(x: number, a: number, b: number, rest = 1 - x): number {
  return logBetaLower(rest, b, a, x);
}

function gammaLowerBySeries(x: number, shape: number): number {
  let term = 1;
  let sum = 1;
  for (let index = 1; index < MOST_TERMS; index++) {
    term *= x / (shape + index);
    sum += term;
    if (term < 1e-17 * sum) return logGammaKernel(x, shape) + Math.log(sum / shape);
  }
  return NaN;
}

/** Every term is of the order of the shape, so the complement keeps its digits too. */
function gammaLowerForSmallShape(x: number, shape: number): number {
  let power = 1;
  let sum = 0;
  for (let index = 1; Math.abs(power) > 1e-17; index++) {
    power *= -x / index;
    sum += power / (shape + index);
  }
  return shape * Math.log(x) - logGammaOfOnePlus(shape) + Math.log1p(shape * sum);
}

function logGammaOfOnePlus(x: number): number {
  if (x > 5e-4) return logGamma(1 + x);
  // Taylor's series: Euler's constant, then ζ(k) / k.
  const rest = 0.8224670334241132 - x * (0.4006856343865314 - x * 0.2705808084277845);
  return x * (x * rest - 0.5772156649015329);
}

/** Legendre's continued fraction, by Lentz's method. */
function gammaUpperByFraction(x: number, shape: number): number {
  if (x === Infinity) return -Infinity;
  let value = x - shape + 1;
  let upper = value;
  let lower = Infinity;
  for (let index = 1; index < MOST_TERMS; index++) {
    const numerator = index * (shape - index);
    const denominator = x - shape + 1 + 2 * index;
    upper = denominator + numerator / upper;
    lower = denominator + numerator / lower;
    const change = upper / lower;
    value *= change;
    if (!(Math.abs(change - 1) > TOLERANCE)) return logGammaKernel(x, shape) - Math.log(value);
  }
  return NaN;
}

/** The continued fraction of DiDonato and Morris (1992), by Lentz's method. */
function betaLowerByFraction(x: number, rest: number, a: number, b: number): number {
  const distance = a * rest - b * x + 1;
  let value = (a / (a + 1)) * distance;
  let upper = value;
  let lower = Infinity;
  for (let index = 1; index < MOST_TERMS; index++) {
    const shifted = a + (index - 1);
    const span = shifted + index;
    const shared = (index * (b - index) * x) / span;
    const numerator = (shifted / span) * (shifted + b) * x * shared;
    const denominator =
      index + shared + ((a + index) / (span + 2)) * (distance + index * (1 + rest));
    upper = denominator + numerator / upper;
    lower = denominator + numerator / lower;
    const change = upper / lower;
    value *= change;
    if (!(Math.abs(change - 1) > TOLERANCE)) {
      return Math.min(0, logBetaKernel(x, rest, a, b) - Math.log(value));
    }
  }
  return NaN;
}
