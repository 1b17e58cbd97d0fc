// A marginal likelihood by optimisation and importance sampling, which owes nothing to a sampler.
import { cholesky, inverse, logGamma } from "../runtime/math/index.js";
import type { Random } from "../runtime/random.js";
import { dot } from "./numbers.js";

/** The log of prior times likelihood, on an unconstrained scale. */
export type LogDensity = (point: number[]) => number;

export interface Integral {
  value: number;
  error: number;
}

const STEP = 1e-5;
const MOST_ITERATIONS = 300;
const TAIL_DF = 6;
const DRAWS = [2000, 2000, 6000];

const along = (point: number[], direction: number[], distance: number): number[] =>
  point.map((x, i) => x + distance * direction[i]);

function gradient(f: LogDensity, point: number[], height: number): number[] {
  return point.map((x, i) => (f(point.with(i, x + STEP)) - height) / STEP);
}

/** BFGS with a halving line search. */
export function climb(f: LogDensity, start: number[]): number[] {
  let [point, height] = [start, f(start)];
  let slope = gradient(f, point, height);
  let metric: number[][] = point.map((_, i) => point.map((_, j) => (i === j ? 0.003 : 0)));
  for (let iteration = 0, stalled = 0; iteration < MOST_ITERATIONS && stalled < 4; iteration++) {
    const direction = metric.map((row) => dot(row, slope));
    let distance = 1;
    while (distance > 1e-8 && !(f(along(point, direction, distance)) > height)) distance /= 2;
    if (distance <= 1e-8) break;
    point = along(point, direction, distance);
    const higher = f(point);
    stalled = higher - height < 1e-3 ? stalled + 1 : 0;
    height = higher;
    const newSlope = gradient(f, point, height);
    const move = direction.map((x) => x * distance);
    const change = along(slope, newSlope, -1);
    slope = newSlope;
    const curvature = dot(move, change);
    if (!(curvature > 0)) continue;
    const bent = metric.map((row) => dot(row, change));
    const scale = (1 + dot(change, bent) / curvature) / curvature;
    metric = metric.map((row, i) =>
      row.map(
        (x, j) =>
          x + scale * move[i] * move[j] - (bent[i] * move[j] + move[i] * bent[j]) / curvature,
      ),
    );
  }
  return point;
}

function laplaceCovariance(f: LogDensity, peak: number[]): Float64Array {
  const size = peak.length;
  const step = 0.01;
  const at = (i: number, a: number, j: number, b: number): number =>
    f(peak.map((x, k) => x + step * (Number(k === i) * a + Number(k === j) * b)));
  const curvature = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const second = at(i, 1, j, -1) + at(i, -1, j, 1) - at(i, 1, j, 1) - at(i, -1, j, -1);
      curvature[i * size + j] = curvature[j * size + i] = second / (4 * step * step);
    }
  }
  return inverse(new Float64Array(size * size), curvature, size);
}

/**
 * Around one peak, from Student t proposals whose moments each round refits. The integrand is `f`,
 * or else `estimate`, which may be random, and to which `f` is then a guide.
 */
export function integrate(
  f: LogDensity,
  peak: number[],
  random: Random,
  estimate: LogDensity = f,
): Integral {
  const size = peak.length;
  const height = f(peak);
  let [centre, covariance] = [peak, laplaceCovariance(f, peak)];
  let result = { value: NaN, error: NaN };
  for (const count of DRAWS) {
    const factor = cholesky(new Float64Array(size * size), covariance, size);
    const constant =
      logGamma((TAIL_DF + size) / 2) -
      logGamma(TAIL_DF / 2) -
      (size / 2) * Math.log(TAIL_DF * Math.PI) -
      peak.reduce((sum, _, i) => sum + Math.log(factor[i * size + i]), 0);
    const draws = Array.from({ length: count }, () => {
      const stretch = Math.sqrt(TAIL_DF / 2 / random.gamma(TAIL_DF / 2));
      const noise = peak.map(() => stretch * random.normal());
      const point = centre.map((x, i) =>
        noise.reduce((sum, z, j) => (j <= i ? sum + factor[i * size + j] * z : sum), x),
      );
      const proposal = constant - ((TAIL_DF + size) / 2) * Math.log1p(dot(noise, noise) / TAIL_DF);
      return { point, weight: Math.exp(estimate(point) - height - proposal) || 0 };
    });
    const total = draws.reduce((sum, { weight }) => sum + weight, 0);
    const mean = (of: (point: number[]) => number): number =>
      draws.reduce((sum, { point, weight }) => sum + weight * of(point), 0) / total;
    const squares = draws.reduce((sum, { weight }) => sum + (weight / total) ** 2, 0);
    result = { value: height + Math.log(total / count), error: Math.sqrt(squares - 1 / count) };
    // With few effective draws the old moments count for more.
    const trust = 1 / (1 + 2 * size * squares);
    const old = centre;
    centre = old.map((x, i) => x + trust * (mean((point) => point[i]) - x));
    covariance = covariance.map((x, cell) => {
      const [i, j] = [Math.floor(cell / size), cell % size];
      return x + trust * (mean((point) => (point[i] - centre[i]) * (point[j] - centre[j])) - x);
    });
  }
  return result;
}
