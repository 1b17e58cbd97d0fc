import { normal, product } from "../../../exact/formulas.js";

/** The data of the two enumerations of switching ARMA(1,1) models. The first is conditioned on. */
export const SEVEN = [0, 0.5, -0.3, 1.8, 2.4, 0.9, -0.6];

export const TWO = [
  [0.8, 0.2],
  [0.3, 0.7],
];
export const THREE = [
  [0.85, 0.1, 0.05],
  [0.3, 0.7, 0],
  [0.05, 0.15, 0.8],
];

export const chain = (P: number[][]): string => `
  index k in 1..${P.length}
  data y[t]
  P = ${JSON.stringify(P)}
  s[t] ~ Categorical(P[s[t-1]]) over k`;

export const moves = (P: number[][], s: number[], starts = [0]): number =>
  product(s, (label, t) => (starts.includes(t) ? 1 : P[s[t - 1] - 1][label - 1]));

/** The density of data whose residuals are `y[t] - mean(t, earlier residuals)`. */
export function residualDensity(
  y: number[],
  variance: number,
  mean: (t: number, e: number[]) => number,
): number {
  const e: number[] = [];
  return product(y, (value, t) => normal((e[t] = value - mean(t, e)), 0, variance));
}

/** A zero-mean normal density, by conditioning on one coordinate at a time. */
export function jointNormal(x: number[], covariance: (t: number, u: number) => number): number {
  const cov = x.map((_, t) => x.map((_, u) => covariance(t, u)));
  const left = [...x];
  return product(x, (_, t) => {
    for (let u = t + 1; u < x.length; u++) {
      const slope = cov[u][t] / cov[t][t];
      left[u] -= slope * left[t];
      for (let v = t + 1; v < x.length; v++) cov[u][v] -= slope * cov[t][v];
    }
    return normal(left[t], 0, cov[t][t]);
  });
}

/** Bauwens, Carpantier and Dufays (2015), with every parameter known. */
export const SWITCHING_DYNAMICS = `${chain([
  [0.9, 0.1],
  [0.2, 0.8],
])}
  psi = [[0, 0.2, 0.6], [1, 0.5, -0.7]]
  e[before] = 0
  m[t] = dot(psi[s[t]], [1, y[t-1], e[t-1]])
  e[t] = y[t] - m[t]
  y[t] ~ Normal(m[t], var: 0.5)`;

/** Billio, Monfort and Robert (1999), likewise. */
export const SWITCHING_LEVELS = `${chain(TWO)}
  g = [1, -0.5]
  sigma = [1.2, 0.5]
  s[before] ~ Categorical(stationary(P))
  e[before] = 0
  m[t] = g[s[t]] + 0.5 * (y[t-1] - g[s[t-1]]) + 0.6 * e[t-1]
  e[t] = y[t] - m[t]
  y[t] ~ Normal(m[t], sd: sigma[s[t]])`;
