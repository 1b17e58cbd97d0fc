import { describe, expect, test } from "vitest";
import { planOf } from "../compiler/model-text.js";
import { dataOf } from "../support/sampler.js";
import { Random, compile } from "./compile.js";
import { between, evenly, paths, positive, vector } from "./domains.js";
import { gamma, inverseGamma, normal, normalMass, product, student } from "./formulas.js";
import { type Case, holdToExact } from "./harness.js";

const { abs, exp, expm1, log, log1p, sqrt } = Math;
const logit = (p) => log(p / (1 - p));
const logNormal = (y, mean, v) => normal(log(y), mean, v) / y;
const slopeOf = (f, y) => abs(f(y + 1e-6) - f(y - 1e-6)) / 2e-6;

function started(model, data) {
  const module = compile(`index t in rows\n${model}\n`);
  const sampler = module.createSampler(dataOf(data), new Random(1, 0));
  sampler.initialise(0);
  return sampler;
}

describe("the likelihood is on the data's own scale", () => {
  const y = [0.6, 0.3, 0.8, 0.5];
  const x = [0.4, -0.7, 1.2, -0.2];
  const TRANSFORMS: [string, (value: number, t: number) => number][] = [
    ["log1p(y[t]) - 0 * y[t-1]", (v) => log1p(v)],
    ["exp(-y[t]) + y[t-1]", (v, t) => exp(-v) + y[t - 1]],
    ["expm1(y[t] * x[t]) + y[t-1]", (v, t) => expm1(v * x[t]) + y[t - 1]],
    ["y[t-1] - sqrt(y[t])", (v, t) => y[t - 1] - sqrt(v)],
    ["logit(y[t]) - logit(y[t-1])", (v, t) => logit(v) - logit(y[t - 1])],
    ["(y[t]^0.3 - y[t-1]) / x[t]", (v, t) => (v ** 0.3 - y[t - 1]) / x[t]],
    ["y[t-1] / y[t]", (v, t) => y[t - 1] / v],
    ["(y[t] / y[t-1])^-0.5", (v, t) => (v / y[t - 1]) ** -0.5],
    ["2 * log(y[t] / y[t-1])", (v, t) => 2 * log(v / y[t - 1])],
  ];
  const modelOf = (left, law) => `data y[t]\ndata x[t]\na ~ Normal(0, sd: 0.3)\n${left} ~ ${law}`;

  test.each(TRANSFORMS)("%s, against a numerical derivative", (left, f) => {
    const sampler = started(modelOf(left, "StudentT(a, df: 4, scale: 2)"), { y, x });
    const [a] = sampler.read("a");
    const exact = product(
      [1, 2, 3],
      (t) => student(f(y[t], t), a, 4, 2) * slopeOf((v) => f(v, t), y[t]),
    );
    expect(sampler.logLikelihood()).toBeCloseTo(log(exact), 6);
    expect(sampler.logDensity()).toBeCloseTo(log(exact * normal(a, 0, 0.09)), 6);
  });

  test.each(TRANSFORMS)("%s, rounded", (left, f) => {
    const sampler = started(modelOf(left, "Normal(a, var: 4) rounded 0.1"), { y, x });
    sampler.sweep(false);
    const [a] = sampler.read("a");
    const exact = product(
      [1, 2, 3],
      (t) => abs(normalMass(f(y[t] - 0.05, t), f(y[t] + 0.05, t), a, 4)) / 0.1,
    );
    expect(sampler.logLikelihood()).toBeCloseTo(log(exact), 6);
  });

  test.each(TRANSFORMS)("%s, simulated and transformed again", (left, f) => {
    const wanted = f(0.45, 1);
    const law = `Uniform(${wanted - 1e-9}, ${wanted + 1e-9})`;
    const module = compile(`index t in rows\ndata y[t]\ndata x[t]\n${left} ~ ${law}`);
    const data = dataOf({ y: [y[0], NaN], x: x.slice(0, 2) });
    const sampler = module.createSampler(data, new Random(1, 0));
    sampler.simulate();
    expect(sampler.read("y")[1]).toBeCloseTo(0.45, 6);
  });

  test.each([
    ["", [1.5, NaN, 0.2, 4]],
    ["rounded 0.5", [1.5, NaN, 0, 4]],
  ])("a normal of logs is a log-normal %s", (clause, y) => {
    const prior = "data y[t]\na ~ Normal(0, sd: 1)";
    const logs = started(`${prior}\nlog(y[t]) ~ Normal(a, var: 2) ${clause}`, { y });
    const levels = started(`${prior}\ny[t] ~ LogNormal(a, var: 2) ${clause}`, { y });
    levels.restore(logs.save());
    expect(logs.logLikelihood()).toBeCloseTo(levels.logLikelihood(), 9);
    expect(logs.logDensity()).toBeCloseTo(levels.logDensity(), 9);
  });

  test("a vector's empty cells have no Jacobian", () => {
    const model = "data y[t]: vector\nlog(y[t]) ~ Normal([0, 1], cov: [[1, 0.6], [0.6, 1]])";
    const y = [
      [3, NaN],
      [0.5, 2],
    ];
    const exact =
      logNormal(3, 0, 1) * logNormal(0.5, 0, 1) * logNormal(2, 1 + 0.6 * log(0.5), 0.64);
    expect(started(model, { y }).logLikelihood()).toBeCloseTo(log(exact), 9);
  });

  test("the cell is the leftmost that no other line models", () => {
    const model = `data x[t]\ndata y[t]\ndata n[t]
      log(x[t] / y[t] / n[t]) ~ Normal(0, var: 1)
      log(x[t]) ~ Normal(0, var: 2)`;
    const exact = (logNormal(2, 0, 2) * normal(log(2 / 3 / 5), 0, 1)) / 3;
    expect(started(model, { x: [2], y: [3], n: [5] }).logLikelihood()).toBeCloseTo(log(exact), 9);
  });

  test("a value set before the first row is a lag like any other", () => {
    const model = "data y[t]\ny[before] = 2\nlog(y[t] / y[t-1]) ~ Normal(0, var: 1)";
    const exact = logNormal(3, log(2), 1) * logNormal(1, log(3), 1);
    expect(started(model, { y: [3, 1] }).logLikelihood()).toBeCloseTo(log(exact), 9);
  });
});

test.each([
  ["log(y[t])", "", [1, 2, 0, 1], 2],
  ["sqrt(y[t])", "", [1, 0, 2], 1],
  ["y[t]^2", "", [1, NaN, 1, -1], 3],
  ["logit(y[t])", "", [1, 0.5], 0],
  ["y[t] / y[t-1]", "", [1, 0, 1], 2],
  ["log(y[t])", "rounded 1", [1, 0, -1], 2],
])("data outside the domain of %s %s stop the run at their row", (left, clause, y, row) => {
  const model = `data y[t]\na ~ Normal(0, sd: 1)\n${left} ~ Normal(a, sd: 1) ${clause}`;
  expect(() => started(model, { y })).toThrow(
    expect.objectContaining({ message: `The data are outside the domain of ${left}.`, row }),
  );
});

test("a simulation stops at a draw that has no inverse", () => {
  const module = compile("index t in rows\ndata y[t]\nsqrt(y[t]) ~ Normal(-9, sd: 1)");
  const sampler = module.createSampler(dataOf({ y: [NaN] }), new Random(1, 0));
  expect(() => sampler.simulate()).toThrow(/no y gives the value drawn for sqrt\(y\[t\]\)/);
});

const PRIORS = "mu[k] ~ Normal(0, var: 1); v[k] ~ InverseGamma(shape: 2, scale: 1)";
const STICK = "UNBOUNDED; g ~ Stick(1)";
test.each([
  ["a finite chain", "CHAIN"],
  ["an infinite chain", `${STICK}; P[k] ~ DP(2 * g); s[t] ~ Categorical(P[s[t-1]])`],
  ["a mixture", `${STICK}; s[t] ~ Categorical(g)`],
  ["breaks", "UNBOUNDED; s[t] ~ Breaks(0.1) over k"],
])("%s has the same steps with a transform as without", (_, labels) => {
  // A missing cell is stored untransformed, so only without a transform is its conditional normal.
  const stepsOf = (line) =>
    planOf(`ROWS; ${labels}; ${PRIORS}; ${line}`, { without: ["normal-gaps"] }).description.steps;
  const law = (shift) => `Normal(${shift}mu[s[t]], var: v[s[t]])`;
  expect(stepsOf(`log(y[t]) ~ ${law("")}`)).toEqual(stepsOf(`y[t] ~ ${law("")}`));
  expect(stepsOf(`100 * log(y[t] / y[t-1]) ~ ${law("")}`)).toEqual(
    stepsOf(`y[t] ~ ${law("y[t-1] + ")}`),
  );
});

const MEAN = evenly(-4, 4, 40);
const LEVEL = positive(0.002, 500, 50);
const ROUNDED: Omit<Case, "model"> = {
  data: { y: [2, NaN, 0, 1] },
  over: { a: MEAN, tau: positive(0.02, 15, 24) },
  weight: ({ a, tau }) =>
    normal(a, 0, 1) *
    gamma(tau, 4, 2) *
    product([2, 0, 1], (y) => normalMass(log(Math.max(0, y - 0.5)), log(y + 0.5), a, 1 / tau)),
};
const HEAD = "data y[t]\n a ~ Normal(0, var: 1)\n";
const WITH_TAU = `${HEAD} tau ~ Gamma(shape: 4, rate: 2)\n`;

holdToExact({
  "rounded logs with a gap and a zero": {
    ...ROUNDED,
    model: `${WITH_TAU} log(y[t]) ~ Normal(a, precision: tau) rounded 1`,
  },
  "the same as a log-normal": {
    ...ROUNDED,
    model: `${WITH_TAU} y[t] ~ LogNormal(a, var: 1 / tau) rounded 1`,
  },
  "a gap in growth rates, with a line for the first row": {
    model: `${HEAD} log(y[first]) ~ Normal(a, var: 2)\n 10 * log(y[t] / y[t-1]) ~ Normal(10 * a, var: 50)`,
    data: { y: [1, NaN, 3, 2] },
    over: { a: evenly(-3, 3, 30), y: vector(1, LEVEL, 3, 2) },
    weight: ({ a, y }) =>
      normal(a, 0, 1) *
      logNormal(y[0], a, 2) *
      product([1, 2, 3], (t) => logNormal(y[t], log(y[t - 1]) + a, 0.5)),
    report: ({ a, y }) => [a, a * a, log(y[1]), log(y[1]) ** 2],
  },
  "a gap in the series that another is divided by": {
    model: `${HEAD} data x[t]\n log(x[t]) ~ Normal(0, var: 1)\n y[t] / x[t] ~ Normal(a, var: 1)`,
    data: { x: [NaN, 2], y: [1.5, 1] },
    over: { a: MEAN, x: vector(positive(0.02, 500, 90), 2) },
    weight: ({ a, x }) =>
      normal(a, 0, 1) *
      product([1.5, 1], (y, t) => logNormal(x[t], 0, 1) * normal(y, a * x[t], x[t] ** 2)),
    report: ({ a, x }) => [a, a * a, log(x[0]), log(x[0]) ** 2],
  },
  "a rounded gap that the next row reads": {
    model: `${HEAD} log(y[t] / y[t-1]) ~ Normal(a, var: 0.3) rounded 1`,
    data: { y: [2, NaN, 3] },
    over: { a: MEAN, y: vector(2, evenly(0.5, 60.5, 60), 3) },
    weight: ({ a, y }) =>
      normal(a, 0, 1) *
      product([1, 2], (t) =>
        normalMass(log((y[t] - 0.5) / y[t - 1]), log((y[t] + 0.5) / y[t - 1]), a, 0.3),
      ),
    report: ({ a, y }) => [a, a * a, y[1]],
  },
  "a missing root, whose negative draws have no density": {
    model: `${HEAD} sqrt(y[t]) ~ Normal(a, var: 1)`,
    data: { y: [0.25, NaN] },
    over: { a: MEAN },
    weight: ({ a }) => normal(a, 0, 1) * normal(0.5, a, 1) * normalMass(0, Infinity, a, 1),
  },
  "a truncated root": {
    model: `${HEAD} sqrt(y[t]) ~ Normal(a, var: 1) in (0, 2)`,
    data: { y: [2.25, NaN] },
    over: {
      a: MEAN,
      y: vector(
        2.25,
        between(0, 2).map(([z, step]) => [z * z, step]),
      ),
    },
    weight: ({ a, y }) =>
      normal(a, 0, 1) * product(y, (v: number) => normal(sqrt(v), a, 1) / normalMass(0, 2, a, 1)),
  },
  "a gamma of reciprocals is an inverse gamma": {
    model: "data y[t]\n r ~ Gamma(shape: 3, rate: 1)\n 1 / y[t] ~ Gamma(shape: 4, rate: r)",
    data: { y: [0.5, NaN, 2] },
    over: { r: positive(), y: vector(0.5, LEVEL, 2) },
    weight: ({ r, y }) => gamma(r, 3, 1) * product(y, (v: number) => inverseGamma(v, 4, r)),
    report: ({ r, y }) => [r, r * r, log(y[1])],
  },
  "a gap under a chain of labels": {
    model: `index k in 1..2\n data y[t]
      s[t] ~ Categorical([[0.8, 0.2], [0.3, 0.7]][s[t-1]])
      logit(y[t]) ~ Normal([-1, 1][s[t]], var: 1)`,
    data: { y: [0.2, NaN, 0.9] },
    over: { s: paths(2, 3), y: vector(0.2, between(0, 1, 60), 0.9) },
    weight: ({ s, y }) =>
      product([1, 2], (t) => [0.8, 0.2, 0.3, 0.7][2 * s[t - 1] + s[t] - 3]) *
      product(y, (v: number, t) => normal(logit(v), 2 * s[t] - 3, 1) / (v * (1 - v))),
    report: ({ s, y }) => [...s, y[1], y[1] * s[1]],
  },
  "gaps in a vector of logs": {
    model: `data y[t]: vector\n a ~ Normal(0, var: 1)
      log(y[t]) ~ Normal([a, 2 * a], cov: [[1, 0.6], [0.6, 1]])`,
    data: {
      y: [
        [2, NaN],
        [0.5, 3],
      ],
    },
    over: { a: evenly(-3, 3, 30), y: vector(2, positive(1e-4, 1e5, 60), 0.5, 3) },
    weight: ({ a, y }) =>
      normal(a, 0, 1) *
      product(
        [0, 2],
        (i) => logNormal(y[i], a, 1) * logNormal(y[i + 1], 2 * a + 0.6 * (log(y[i]) - a), 0.64),
      ),
    report: ({ a, y }) => [a, a * a, log(y[1]), log(y[1]) ** 2],
  },
  "a simulated vector of logs": {
    model: "data y[t]: vector\n log(y[t]) ~ Normal([0, 1], cov: [[0.2, 0.1], [0.1, 0.2]])",
    data: { y: [[NaN, NaN]] },
    simulated: true,
    exact: [exp(0.1), exp(1.1), exp(1.3)],
    report: ({ y }) => [y[0], y[1], y[0] * y[1]],
  },
});
