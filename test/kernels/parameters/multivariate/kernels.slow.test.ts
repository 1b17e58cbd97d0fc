import { expect, test } from "vitest";
import { emitJavaScript } from "../../../../compiler/emit/index.js";
import { planModel } from "../../../../compiler/index.js";
import {
  type Domain,
  breakPaths,
  evenly,
  integral,
  partitions,
  paths,
  positive,
  vector,
} from "../../../exact/domains.js";
import {
  breaksOf,
  franchise,
  gamma,
  gammaFunction,
  groups,
  inverseGamma,
  labelCounts,
  normal,
  previous,
  product,
  restaurant,
  sum,
  together,
} from "../../../exact/formulas.js";
import { type Case, holdToExact } from "../../../exact/harness.js";
import {
  BREAK_VAR,
  type Matrix,
  NOISE,
  type Solved,
  Y,
  pathPrior,
  range,
  solve,
  solveBreakVar,
} from "./linear-gaussian.js";

/** Coefficients and products of them: within a regime, between regimes, and with the shared ones. */
function momentsOf(values: number[], cov?: Matrix): number[] {
  const last = values.length - 1;
  return values.flatMap((value, a) => [
    value,
    ...[a, (a + 1) % values.length, (a + 6) % values.length, last - a].map(
      (b) => value * values[b] + (cov?.[a][b] ?? 0),
    ),
  ]);
}

const exactMoments = ({ mean, cov }: Solved): number[] => momentsOf(mean, cov);

const breakVar: Case = {
  model: BREAK_VAR,
  data: { y: Y },
  over: { s: breakPaths(5, 3) },
  weight: ({ s }) => pathPrior(s, 1, 2) * solveBreakVar(s).evidence,
  report: ({ s, b, b0 }) => [...breaksOf(s), ...momentsOf([...b, ...b0])],
  given: ({ s }) => [...breaksOf(s), ...exactMoments(solveBreakVar(s))],
  sweeps: 8000,
};

/** Four shared slopes, then two intercepts for each regime. */
function solveSharedSlopes(
  path: number[],
  regimes: number,
  noiseOf: (k: number) => Matrix,
): Solved {
  const places = range(4 + 2 * regimes);
  return solve(
    places.map((a) => places.map((b) => (a === b ? (a < 4 ? 0.5 : 2) : 0))),
    path.map((k, t) => ({
      y: Y[t + 1],
      design: range(2).map((i) =>
        places.map((at) => (at >> 1 === i ? Y[t][at & 1] : Number(at === 2 * (k + 1) + i))),
      ),
      noise: noiseOf(k),
    })),
  );
}

const SHARED_SLOPES = `index i, j in 1..2\n data y[t]: vector
  a[k, i] ~ Normal(0, var: 2)
  A[i, j] ~ Normal(0, var: 0.5)
  m[t, i] = a[s[t], i] + sum(A[i, j] * y[t-1, j] for j)`;

const inverse = ([[a, b], [, d]]: Matrix): Matrix =>
  [
    [d, -b],
    [-b, a],
  ].map((row) => row.map((x) => x / (a * d - b * b)));

const solveChain = (path: number[]): Solved => solveSharedSlopes(path, 2, (k) => NOISE[k - 1]);

const sharedSlopes: Case = {
  model: `index k in 1..2\n ${SHARED_SLOPES}
    Q = ${JSON.stringify(NOISE.slice(0, 2).map(inverse))}
    P = [[0.7, 0.3], [0.3, 0.7]]
    s[first] ~ Categorical([0.5, 0.5]) over k
    s[t] ~ Categorical(P[s[t-1]]) over k
    y[t] ~ Normal(m[t], precision: Q[s[t]])`,
  data: { y: Y },
  over: { s: paths(2, 5) },
  weight: ({ s }) => product(breaksOf(s), (moved) => (moved ? 0.3 : 0.7)) * solveChain(s).evidence,
  report: ({ s, a, A }) => [...s, ...momentsOf([...A, ...a])],
  given: ({ s }) => [...s, ...exactMoments(solveChain(s))],
};

const solveMixture = (path: number[]): Solved => solveSharedSlopes(path, 5, () => NOISE[0]);

const unboundedIntercepts: Case = {
  model: `index k in 1..\n ${SHARED_SLOPES}
    g ~ Stick(1) over k
    s[t] ~ Categorical(g)
    y[t] ~ Normal(m[t], cov: ${JSON.stringify(NOISE[0])})`,
  data: { y: Y },
  over: { s: partitions(5) },
  weight: ({ s }) => restaurant(s, 1) * solveMixture(s).evidence,
  report: ({ s, A }) => [...together(s), ...momentsOf(A)],
  given: ({ s }) => {
    const { mean, cov } = solveMixture(s);
    return [...together(s), ...momentsOf(mean.slice(0, 4), cov)];
  },
};

/** Of pairs about a known mean, whose covariance is inverse Wishart with scale `scale` × identity. */
function wishartEvidence(rows: Matrix, [m0, m1]: number[], df: number, scale: number): number {
  const cross = (f: (u: number, v: number) => number) =>
    sum(rows.map(([u, v]) => f(u - m0, v - m1)));
  const determinant =
    (scale + cross((u) => u * u)) * (scale + cross((_, v) => v * v)) - cross((u, v) => u * v) ** 2;
  const gammas = (n: number): number => gammaFunction(n / 2) * gammaFunction((n - 1) / 2);
  const n = rows.length;
  return (
    (gammas(df + n) * scale ** df) / (gammas(df) * Math.PI ** n * determinant ** ((df + n) / 2))
  );
}

const MEANS = vector(evenly(-4.5, 4.5, 36), evenly(-4.5, 4.5, 36));
const known = new Map<string, number>();

function segmentEvidence(rows: Matrix): number {
  const key = String(rows);
  const density = (mu: number[]): number =>
    normal(mu[0], 0, 1) * normal(mu[1], 0, 1) * wishartEvidence(rows, mu, 5, 2);
  if (!known.has(key)) known.set(key, integral(MEANS, density));
  return known.get(key)!;
}

/** The mean and the covariance are not conjugate together, so a proposal depends on its launch. */
const refitted = (requirement: string): Case => ({
  model: `index k in 1..3\n index i in 1..size(y)\n data y[t]: vector
    c ~ Gamma(shape: 4, rate: 4)
    hazard[k] ~ Beta(c, 2)
    mu[k, i] ~ Normal(0, var: 1)
    Sigma[k] ~ InverseWishart(df: 5, scale: 2 * identity(size(y)))
    s[t] ~ Breaks(hazard[s[t-1]]) over k
    y[t] ~ Normal(mu[s[t]], cov: Sigma[s[t]])
    ${requirement}`,
  data: { y: Y },
  over: { c: positive(0.02, 8, 24), s: breakPaths(6, 3) },
  weight: ({ c, s }) =>
    Number(!requirement || s[5] > 1) *
    gamma(c, 4, 4) *
    pathPrior(s, c, 2) *
    product(groups(s, Y), segmentEvidence),
  report: ({ c, s }) => [c, c * c, ...breaksOf(s), ...labelCounts(s, 3)],
});

const sharedShift: Case = {
  model: `${refitted("").model.replace("mu[s[t]],", "mu[s[t]] + d,")}\n d ~ Normal(0, var: 0.5)`,
  data: { y: Y },
  over: { d: evenly(-3, 3, 12), c: positive(0.02, 8, 24), s: breakPaths(6, 3) },
  weight: ({ d, c, s }) =>
    normal(d, 0, 0.5) *
    gamma(c, 4, 4) *
    pathPrior(s, c, 2) *
    product(groups(s, Y), (rows) => segmentEvidence(rows.map(([u, v]) => [u - d, v - d]))),
  report: ({ d, s }) => [d, d * d, ...breaksOf(s)],
  sweeps: 40_000,
};

const learnedScale: Case = {
  model: `index k in 1..3\n data y[t]: vector
    w ~ Gamma(shape: 4, rate: 2)
    Sigma[k] ~ InverseWishart(df: 5, scale: w * identity(size(y)))
    s[t] ~ Breaks(0.2) over k
    y[t] ~ Normal([0, 0], cov: Sigma[s[t]])`,
  data: { y: Y },
  over: { w: positive(0.05, 20, 30), s: breakPaths(6, 3) },
  weight: ({ w, s }) =>
    gamma(w, 4, 2) *
    product(breaksOf(s), (moved, t) => (s[t] === 3 ? 1 : moved ? 0.2 : 0.8)) *
    product(groups(s, Y), (rows) => wishartEvidence(rows, [0, 0], 5, w)),
  report: ({ w, s }) => [w, w * w, ...breaksOf(s)],
  sweeps: 8000,
};

/** Each partition of three rows, with a variance for each of its regimes. */
const SCALED_PARTITIONS: Domain = partitions(3).flatMap(([z]) =>
  vector(...range(Math.max(...z)).map(() => positive(0.12, 30, 12))).map(
    ([v, measure]): Domain[0] => [{ z, v }, measure],
  ),
);
const sticky = (path: number[], alpha: number, kappa: number): number =>
  franchise(path, previous(path), { eta: 1, alpha, kappa });
const THREE_ROWS = Y.slice(2, 5);
const THREE_MEANS = range(6).map((a) =>
  range(6).map((b) => Number(a % 2 === b % 2) + (a === b ? 2 : 0)),
);

const twoChains: Case = {
  model: `index k in 1..\n index r in 1..\n index i in 1..2\n data y[t]: vector
    g ~ Stick(1) over k
    h ~ Stick(1) over r
    P[k] ~ DP(g + onehot(k))
    R[r] ~ DP(2 * h + 0.5 * onehot(r))
    b0[i] ~ Normal(0, var: 1)
    b[k] ~ Normal(b0, cov: 2 * identity(2))
    v[r] ~ InverseGamma(shape: 3, scale: 3)
    s[t] ~ Categorical(P[s[t-1]])
    z[t] ~ Categorical(R[z[t-1]])
    y[t] ~ Normal(b[s[t]], cov: v[z[t]] * ${JSON.stringify(NOISE[0])})`,
  data: { y: THREE_ROWS },
  over: { s: partitions(3), scaled: SCALED_PARTITIONS },
  weight: ({ s, scaled: { z, v } }) =>
    sticky(s, 1, 1) *
    sticky(z, 2, 0.5) *
    product<number>(v, (own) => inverseGamma(own, 3, 3)) *
    solve(
      THREE_MEANS,
      THREE_ROWS.map((y, t) => ({
        y,
        design: range(2).map((i) => range(6).map((at) => Number(at === 2 * (s[t] - 1) + i))),
        noise: NOISE[0].map((row) => row.map((x) => x * v[z[t] - 1])),
      })),
    ).evidence,
  report: ({ s, z }) => pairsOf(s, z),
  given: ({ s, scaled }) => pairsOf(s, scaled.z),
  sweeps: 8000,
};

function pairsOf(s: number[], z: number[]): boolean[] {
  const [first, second] = [s, z].map(together);
  return [...first, ...second, ...first.map((same, at) => same && second[at])];
}

const ALONE = /add, remove and relocate/;

holdToExact({
  "a VAR with breaks about a learned centre": breakVar,
  "switching intercepts beside shared slopes": sharedSlopes,
  "unboundedly many intercepts beside shared slopes": unboundedIntercepts,
  "a covariance's learned scale, with regimes that may go unused": learnedScale,
  "breaks moved by refitting alone": { ...refitted(""), alone: ALONE, sweeps: 60_000 },
  "refitting beside a shared coefficient": { ...sharedShift, alone: ALONE },
  "refitting under a requirement": { ...refitted("require s[last] > 1"), alone: ALONE },
  "a mean and a variance on separate chains": twoChains,
});

test.each([
  [breakVar, ["CrossProducts", "NestedRegressions", "setCovariance", "logPriorOfUnused"]],
  [sharedSlopes, ["CrossProducts", "setPrecision"]],
  [unboundedIntercepts, ["CrossProducts", "NestedRegressions"]],
  [learnedScale, ["RefitBreaks", "logPriorOfUnused"]],
  [twoChains, ["NestedRegressions", "setCovariance"]],
])("case %# runs the kernels that it is meant to test", ({ model }, kernels) => {
  const code = emitJavaScript(planModel(`index t in rows\n${model}\n`, { name: "model" }));
  expect(kernels.filter((kernel) => !code.includes(kernel))).toEqual([]);
});
