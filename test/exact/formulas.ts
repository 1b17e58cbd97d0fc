// Densities and marginal likelihoods written from their textbook forms, sharing no code with the
// runtime. Normals take a variance, gammas a rate, and labels count from 1.
import { between, integral } from "./domains.js";

const { exp, log, sqrt, PI } = Math;

export function product<T>(items: readonly T[], f: (item: T, i: number) => number): number {
  return items.reduce((result, item, i) => result * f(item, i), 1);
}

export function sum(values: readonly number[]): number {
  return values.reduce((a, b) => a + b, 0);
}

/** Stirling's series, after shifting the argument to where it is accurate. */
export function gammaFunction(x: number): number {
  if (x < 12) return gammaFunction(x + 1) / x;
  const series = 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5);
  return sqrt(2 * PI) * exp((x - 0.5) * log(x) - x + series);
}

export const betaFunction = (a, b) => (gammaFunction(a) * gammaFunction(b)) / gammaFunction(a + b);
export const logistic = (x) => 1 / (1 + exp(-x));
export const normal = (x, mean, v) => exp(-((x - mean) ** 2) / (2 * v)) / sqrt(2 * PI * v);
export const gamma = (x, a, rate) => (rate ** a * x ** (a - 1) * exp(-rate * x)) / gammaFunction(a);
export const inverseGamma = (x, a, scale) => gamma(1 / x, a, scale) / (x * x);
export const beta = (x, a, b) => (x ** (a - 1) * (1 - x) ** (b - 1)) / betaFunction(a, b);
export const poisson = (n, mean) => (mean ** n * exp(-mean)) / gammaFunction(n + 1);
export const bernoulli = (x, p) => (x ? p : 1 - p);
export const binomial = (x, n, p) => beta(p, x + 1, n - x + 1) / (n + 1);
export const student = (x, centre, df, scale) =>
  (1 + ((x - centre) / scale) ** 2 / df) ** (-(df + 1) / 2) /
  (scale * sqrt(df) * betaFunction(0.5, df / 2));
export const negativeBinomial = (n, mean, size) =>
  (gammaFunction(n + size) / gammaFunction(size) / gammaFunction(n + 1)) *
  (size / (size + mean)) ** size *
  (mean / (size + mean)) ** n;

const UNIT = between(0, 1, 24);

/** The probability that a normal falls in an interval, which is cut at 7 standard deviations. */
export function normalMass(low: number, high: number, mean: number, v: number): number {
  const standard = (x: number) => Math.max(-7, Math.min(7, (x - mean) / sqrt(v)));
  const fromZero = (z: number) => z * integral(UNIT, (u) => normal(z * u, 0, 1));
  return fromZero(standard(high)) - fromZero(standard(low));
}

/** The density of data that share a mean, which is normal about `centre` with variance `spread`. */
export function sharedMean(y: number[], v: number, centre: number, spread: number): number {
  return product(y, (x) => {
    const density = normal(x, centre, spread + v);
    centre += (spread / (spread + v)) * (x - centre);
    spread = (spread * v) / (spread + v);
    return density;
  });
}

/** The probability of counts that share a Poisson mean with a gamma prior. */
export function sharedRate(counts: number[], shape: number, rate: number): number {
  return product(counts, (n, i) => {
    const size = shape + sum(counts.slice(0, i));
    return negativeBinomial(n, size / (rate + i), size);
  });
}

/** The probability of labels drawn from weights with a Dirichlet prior of these masses. */
export function urn(labels: number[], masses: number[]): number {
  const balls = [...masses];
  return product(labels, (label, i) => balls[label - 1]++ / (sum(masses) + i));
}

/** The observed values under each label that the path uses. */
export function groups<T>(path: number[], y: T[]): T[][] {
  return [...new Set(path)].map((label) => under(label, path, y));
}

export function under<T>(label: number, path: number[], y: T[]): T[] {
  return y.filter((x, t) => path[t] === label && !Number.isNaN(x));
}

/** The labels that follow a given one. */
export const after = (label: number, path: number[]) => under(label, path, path.slice(1));

/** The probability of a partition under a Dirichlet process. */
export function restaurant(path: number[], mass: number): number {
  return franchise(path, [], { eta: mass, alpha: 0 });
}

/**
 * The probability of a partition under a sticky hierarchical Dirichlet process, summed over the
 * seatings of Teh et al. (2006). Row t draws from the weights numbered `sources[t]`, or from the
 * shared stick if that is undefined. With a finite `size`, it is that of one labelled path.
 */
export function franchise(
  path: number[],
  sources: (number | undefined)[],
  { eta, alpha, kappa = 0, size = Infinity },
): number {
  const from = (t: number, tables: number[]): number => {
    if (t === path.length) return 1;
    const label = path[t];
    const served = tables.filter((dish) => dish === label).length;
    const share = size < Infinity ? served + eta / size : path.indexOf(label) < t ? served : eta;
    const fromStick = (share / (tables.length + eta)) * from(t + 1, [...tables, label]);
    if (sources[t] === undefined) return fromStick;
    const earlier = path.filter((_, u) => u < t && sources[u] === sources[t]);
    const own = earlier.filter((x) => x === label).length + (label === sources[t] ? kappa : 0);
    return (
      (alpha * fromStick + (own && own * from(t + 1, tables))) / (earlier.length + alpha + kappa)
    );
  };
  return from(0, []);
}

export const previous = (path: number[]) => path.map((_, t) => path[t - 1]);

/** The probability of these very labels under stick-breaking weights. */
export function stick(labels: number[], eta: number): number {
  let probability = 1;
  for (let k = 1, left = labels.length; left > 0; k++) {
    const here = labels.filter((label) => label === k).length;
    const rest = left - here;
    for (let i = 0; i < here; i++) probability *= (1 + i) / (1 + eta + rest + i);
    probability *= eta / (eta + rest);
    left = rest;
  }
  return probability;
}

/** For each pair of rows, whether they share a label. */
export function together(path: number[]): boolean[] {
  const pairs: boolean[] = [];
  for (let t = 1; t < path.length; t++) for (let u = 0; u < t; u++) pairs.push(path[t] === path[u]);
  return pairs;
}

export function patterns([a, b, c]: number[]): boolean[] {
  return [
    a === b && b === c,
    a === b && b !== c,
    a !== b && a === c,
    a !== b && b === c,
    a !== b && b !== c && a !== c,
  ];
}

/** Whether the path uses 1, 2, ... up to `most` labels. */
export function labelCounts(path: number[], most: number): boolean[] {
  const used = new Set(path).size;
  return Array.from({ length: most }, (_, i) => used === i + 1);
}

export const breaksOf = (path: number[]) => path.slice(1).map((label, t) => label !== path[t]);
