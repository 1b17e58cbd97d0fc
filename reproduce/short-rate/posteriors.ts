// The finite-state and GARCH posteriors written out by hand, sharing no code with the compiler.
import { logGamma, normalCdf } from "../../runtime/math/index.js";
import type { Random } from "../../runtime/random.js";
import type { LogDensity } from "../importance.js";
import type { Entry } from "./entries.js";

const { exp, log, sqrt, PI } = Math;

/** Coefficients are held in these units, so that all coordinates have posterior spreads alike. */
const [INTERCEPT, SLOPE] = [0.03, 0.01];
const LOG_UNITS = log(INTERCEPT * SLOPE);
const STEP = 0.01;

export interface Posterior {
  logDensity: LogDensity;
  start(random: Random): number[];
}

const logNormal = (x: number, variance: number): number =>
  -0.5 * (log(2 * PI * variance) + (x * x) / variance);

/** Of the log of a gamma variable. */
const logOfGamma = (logX: number, shape: number, rate: number): number =>
  shape * (log(rate) + logX) - rate * exp(logX) - logGamma(shape);

const fixedCoefficients = (intercept: number, slope: number): number =>
  logNormal(intercept * INTERCEPT, 25) + logNormal(slope * SLOPE, 1) + LOG_UNITS;

function garch(y: number[], power: number): Posterior {
  const scales = y.map((rate) => rate ** (2 * power));
  return {
    start: (random) => [0, 0, -8, -1.5, -0.3, -3].map((x) => x + 0.3 * random.normal()),
    logDensity([intercept, slope, ...logs]) {
      const [w0, w1, w2, first] = logs.map(exp);
      let total = fixedCoefficients(intercept, slope);
      for (const logW of logs) total += log(2) + logNormal(exp(logW), 1) + logW;
      for (let t = 1, h = first; t < y.length; t++) {
        const error = y[t] - y[t - 1] * (1 + slope * SLOPE) - intercept * INTERCEPT;
        total += logNormal(error, h * scales[t - 1]);
        h = w0 + (w1 * error * error) / scales[t - 1] + w2 * h;
      }
      return total;
    },
  };
}

/** A regime is an intercept, a slope and a log precision. */
function fixedBase(regimes: number[][]): number {
  return regimes.reduce(
    (sum, [a, b, logPrecision]) => sum + fixedCoefficients(a, b) + logOfGamma(logPrecision, 2, 0.5),
    0,
  );
}

/** The Wishart precision is integrated out, which leaves the centre and the gamma's two logs. */
function learnedBase(regimes: number[][], [first, second, logShape, logRate]: number[]): number {
  const count = regimes.length;
  const scatter = [1, 0, 1];
  let total =
    logNormal(first, 1) +
    logNormal(second, 1) +
    logOfGamma(logShape, 1, 1) +
    logOfGamma(logRate, 1, 1);
  for (const [a, b, logPrecision] of regimes) {
    const [u, v] = [a * INTERCEPT - first, b * SLOPE - second];
    [u * u, u * v, v * v].forEach((product, at) => (scatter[at] += product));
    total += logOfGamma(logPrecision, exp(logShape), exp(logRate)) + LOG_UNITS;
  }
  const twoGammas = (df: number): number => logGamma(df / 2) + logGamma((df - 1) / 2);
  const determinant = scatter[0] * scatter[2] - scatter[1] ** 2;
  return (
    total +
    twoGammas(2 + count) -
    twoGammas(2) -
    count * log(PI) -
    (1 + count / 2) * log(determinant)
  );
}

function switching(y: number[], power: number, count: number, isLearned: boolean): Posterior {
  const labels = [...Array(count).keys()];
  const scales = y.map((rate) => rate ** power);
  const density = (error: number, sd: number): number => {
    if (!isLearned) return exp(-0.5 * (error / sd) ** 2) / (sd * sqrt(2 * PI));
    const gap = Math.abs(error);
    return (normalCdf((STEP / 2 - gap) / sd) - normalCdf((-STEP / 2 - gap) / sd)) / STEP;
  };
  return {
    start: (random) => [
      ...labels.flatMap(() => [0, 0, 1 + 8 * random.uniform()]),
      ...new Array(count * (count - 1)).fill(-3),
      ...(isLearned ? [0, 0, -0.5, -6] : []),
    ],
    logDensity(point) {
      const rest = [...point];
      const regimes = labels.map(() => rest.splice(0, 3));
      const moves = labels.map((from) => {
        const odds = rest
          .splice(0, count - 1)
          .map(exp)
          .toSpliced(from, 0, 1);
        const sum = odds.reduce((a, b) => a + b);
        return odds.map((one) => one / sum);
      });
      let total = isLearned ? learnedBase(regimes, rest) : fixedBase(regimes);
      total += moves.flat().reduce((sum, p) => sum + log(p), count * logGamma(count));
      const sds = regimes.map((regime) => exp(-regime[2] / 2));
      const ahead = labels.map(() => 1 / count);
      const now = [...ahead];
      for (let t = 1; t < y.length; t++) {
        let sum = 0;
        for (let k = 0; k < count; k++) {
          const error = y[t] - y[t - 1] * (1 + regimes[k][1] * SLOPE) - regimes[k][0] * INTERCEPT;
          sum += now[k] = ahead[k] * density(error, sds[k] * scales[t - 1]);
        }
        total += log(sum);
        ahead.fill(0);
        for (let j = 0; j < count; j++)
          for (let k = 0; k < count; k++) ahead[k] += (now[j] / sum) * moves[j][k];
      }
      return total;
    },
  };
}

export function posteriorOf({ model, set, isRounded }: Entry, y: number[]): Posterior {
  return model.endsWith("garch") ? garch(y, set.x) : switching(y, set.x, set.K, isRounded);
}
