// Marginal likelihoods and break probabilities from their textbook forms.
import { gammaFunction, poisson, product, student, sum } from "../../exact/formulas.js";

/** Of a regression with precision ~ Gamma(shape, rate) and coefficients ~ N(0, 1 / precision). */
export function normalGamma(y: number[], x: number[][], shape: number, rate: number): number {
  const mean = x[0].map(() => 0);
  const spread = x[0].map((_, i) => x[0].map((_, j) => Number(i === j)));
  return product(y, (value, t) => {
    const dot = (u: number[]) => sum(u.map((own, i) => own * x[t][i]));
    const gain = spread.map(dot);
    const [width, error] = [1 + dot(gain), value - dot(mean)];
    const density = student(error, 0, 2 * shape, Math.sqrt((width * rate) / shape));
    gain.forEach((own, i) => {
      mean[i] += (own * error) / width;
      gain.forEach((other, j) => (spread[i][j] -= (own * other) / width));
    });
    shape += 0.5;
    rate += error ** 2 / width / 2;
    return density;
  });
}

/** Of values around 0 whose precision is Gamma(shape, rate). */
export function sharedPrecision(y: number[], shape: number, rate: number): number {
  const [half, squares] = [y.length / 2, sum(y.map((value) => value ** 2))];
  const normaliser = gammaFunction(shape + half) / gammaFunction(shape) / (2 * Math.PI) ** half;
  return (normaliser * rate ** shape) / (rate + squares / 2) ** (shape + half);
}

/** Of pairs with covariance ~ InverseWishart(df, I) and mean ~ N(0, covariance). */
export function normalInverseWishart(y: number[][], df: number): number {
  const n = y.length;
  const scatter = (i: number, j: number) =>
    Number(i === j) +
    sum(y.map((row) => row[i] * row[j])) -
    (sum(y.map((row) => row[i])) * sum(y.map((row) => row[j]))) / (n + 1);
  const determinant = scatter(0, 0) * scatter(1, 1) - scatter(0, 1) ** 2;
  const gamma2 = (a: number) => gammaFunction(a / 2) * gammaFunction((a - 1) / 2);
  return gamma2(df + n) / gamma2(df) / Math.PI ** n / (n + 1) / determinant ** ((df + n) / 2);
}

/** The prior of a path whose regimes last 1 + Poisson(mean) rows, the last at least as long as seen. */
export function poissonDurations(path: number[], mean: number): number {
  const lengths = [...new Set(path)].map((label) => path.filter((own) => own === label).length);
  const shorter = Array.from({ length: lengths.pop()! - 1 }, (_, n) => poisson(n, mean));
  return product(lengths, (length) => poisson(length - 1, mean)) * (1 - sum(shorter));
}

/** The evidence, and P(a break at row t) for t from 1, by summing over all pairs of boundaries. */
export function overBoundaries(
  rows: number,
  marginal: (start: number, end: number) => number,
  hazard: (row: number, age: number) => number,
): { evidence: number; breaks: number[] } {
  const weights = Array.from({ length: rows }, (_, start) => {
    const own = Array<number>(rows + 1).fill(0);
    for (let end = start + 1, lasts = 1; end <= rows; end++) {
      const ends = end < rows ? hazard(end, end - start) : 1;
      own[end] = lasts * ends * marginal(start, end);
      lasts *= 1 - ends;
    }
    return own;
  });
  const before = [1];
  for (let end = 1; end <= rows; end++)
    before.push(sum(before.map((weight, start) => weight * weights[start][end])));
  const after = Array<number>(rows + 1).fill(0);
  after[rows] = 1;
  for (let start = rows - 1; start > 0; start--)
    after[start] = sum(weights[start].map((weight, end) => weight * after[end]));
  const breaks = before.slice(1, rows).map((weight, t) => (weight * after[t + 1]) / before[rows]);
  return { evidence: before[rows], breaks };
}
