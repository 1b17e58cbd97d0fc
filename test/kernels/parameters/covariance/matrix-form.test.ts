import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, Random } from "../../../exact/compile.js";
import { holdToExact } from "../../../exact/harness.js";
import { dataOf } from "../../../support/sampler.js";
import * as dense from "./dense.js";

const { build, days, meanOf, scaled, transpose, turn } = dense;
const FACTOR_MODEL = readFileSync("models/covariance/realized-covariance-hdp.stk", "utf8");

test("the factor model's blocks give the dense density, in any order of the assets", () => {
  const module = compile(FACTOR_MODEL, { set: { longest: 9 } });
  const b = [
    [0.3, 0.4],
    [0.6, 0.5],
    [0.5, 0.7],
  ];
  const [windows, nu, C] = [[1, 3, 8], 11, 0.7];
  const A = [
    [1.2, 0.3],
    [0.3, 0.8],
  ];
  const totals = ["012", "201", "102"].map((order) => {
    const S = days(20, 3).map((day) => build(3, 3, (i, j) => day[order[i]][order[j]]));
    const axes = dense.principalAxes(meanOf(S));
    const X = S.map((day) => turn(axes, day));
    let exact = 0;
    for (let t = 9; t < S.length; t++) {
      const V = build(2, 2, (i, j) =>
        windows.reduce(
          (sum, l, n) =>
            sum + b[n][i] * b[n][j] * (meanOf(X.slice(t - l, t))[i][j] - meanOf(X)[i][j]),
          meanOf(X)[i][j],
        ),
      );
      const L = [
        [Math.sqrt(V[0][0]), 0],
        [V[1][0] / Math.sqrt(V[0][0]), Math.sqrt(dense.determinant(V) / V[0][0])],
      ];
      const blocks = [...turn(L, A).map((row) => [...row, 0]), [0, 0, C]];
      const scale = scaled(nu - 4, turn(transpose(axes), blocks));
      exact += dense.inverseWishartLogDensity(S[t], nu, scale);
    }

    const sampler = module.createSampler(dataOf({ S }), new Random(1, 0));
    sampler.initialise(1);
    // Every regime gets the same values.
    const state = sampler.save();
    const point = {
      b: b.flat(),
      l2: [windows[1]],
      l3: [windows[2]],
      nu: [nu],
      A: A.flat(),
      C: [C],
    };
    for (const [name, values] of Object.entries(point))
      state.values[name] = state.values[name].map((_, at) => values[at % values.length]);
    sampler.restore(state);
    expect(Math.abs(sampler.logLikelihood() - exact)).toBeLessThan(1e-10);
    expect(Math.abs(sampler.logDensity("quick") - sampler.logDensity())).toBeLessThan(1e-10);
    return exact;
  });
  for (const total of totals) expect(total).toBeCloseTo(totals[0], 9);
});

const SCALES = [
  "a * M",
  "R @ (M / a) @ transpose(R)",
  "transpose(chol(S[t-1])) @ inverse(a * M) @ chol(S[t-1])",
  "inverse(R @ blockdiag(a, M[1..2, 1..2]) @ transpose(R))",
  "transpose(eigenvectors(M)) @ blockdiag(a, 2, M[3, 3]) @ eigenvectors(M)",
  "R[1..3, 1..2] @ M[1..2, 1..2] @ transpose(R[1..3, 1..2]) + a * S[t-1]",
];

test.each(["Wishart", "InverseWishart"])("a %s has one density in both forms", (family) => {
  const names = SCALES.map((_, at) => (at ? `S${at}` : "S"));
  const module = compile(`index t in rows
    ${names.map((name) => `data ${name}[t]: matrix`).join("\n")}
    R = [[1, 0.5, 0], [2, -1, 0.3], [0.2, 0.1, 1.5]]
    a ~ Gamma(shape: 3, rate: 3)
    M ~ Wishart(df: 8, scale: identity(3) / 8)
    ${SCALES.map((scale, at) => `${names[at]}[t] ~ ${family}(df: 6 + a, scale: ${scale})`).join("\n")}`);
  const data = dataOf(Object.fromEntries(names.map((name, at) => [name, days(5, 3, at)])));
  const sampler = module.createSampler(data, new Random(1, 0));
  sampler.initialise(0);
  expect(sampler.logDensity("quick") / sampler.logDensity()).toBeCloseTo(1, 11);
});

const single = days(12, 1);
const ratios = single
  .slice(1)
  .reduce((sum, [[x]], t) => sum + (0.3 + 0.6 * single[t][0][0]) / x, 0);
const [shape, rate] = [(2 + 11 * 7) / 2, (2 + (7 - 2) * ratios) / 2];

const pairs = days(8, 2);
const R = [
  [1, 0.5],
  [-0.4, 2],
];
const inverses = meanOf(pairs.map((day) => turn(transpose(R), dense.inverse(day))));
const posteriorScale = dense.inverse(
  build(2, 2, (i, j) => 3 * Number(i === j) + 2 * pairs.length * inverses[i][j]),
);

holdToExact({
  "one asset's multiplier is the gamma of Jin, Maheu and Yang's model": {
    model: `data S[t]: matrix
      def L(t) = chol(0.3 * identity(1) + 0.6 * S[t-1])
      A ~ Wishart(df: 2, scale: identity(1) / 2)
      S[t] ~ InverseWishart(df: 7, scale: (7 - 2) * L(t) @ A @ transpose(L(t)))`,
    data: { S: single },
    report: ({ A: [a] }) => [a, a * a, 1 / a],
    exact: [shape / rate, (shape * (shape + 1)) / rate ** 2, rate / (shape - 1)],
  },
  "a Wishart between a matrix and its transpose": {
    model: `data S[t]: matrix
      R = ${JSON.stringify(R)}
      A ~ Wishart(df: 3, scale: identity(2) / 3)
      S[t] ~ InverseWishart(df: 5, scale: 2 * R @ A @ transpose(R))`,
    data: { S: pairs },
    report: ({ A }) => A,
    exact: scaled(3 + 5 * pairs.length, posteriorScale).flat(),
  },
});
