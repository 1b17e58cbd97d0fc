import { expect, test } from "vitest";
import { Random } from "../../exact/compile.js";
import { between, evenly, vector } from "../../exact/domains.js";
import * as law from "../../exact/formulas.js";
import { type Case, holdToExact, moments, samplerOf } from "../../exact/harness.js";
import { type Form, type GridModel, Shocks, smoothOnGrid } from "./oracles.js";

const { abs, exp, log } = Math;
const { normal } = law;

const TILT = `
  data y[t]
  e[t] = y[t] * exp(-l[t] / 2)
  l[first] ~ Normal(0, var: 0.5)
  l[t] ~ Normal(-0.1 + 0.95 * l[t-1] - 0.2 * e[t-1] + 0.1 * abs(e[t-1]), var: 0.05)
  y[t] ~ Normal(0, var: exp(l[t]))`;

function tilt(y: number[], psi = -0.2, v = 0.05): GridModel {
  return {
    rows: y.length,
    start: (l) => normal(l, 0, 0.5),
    move(row, l, previous) {
      const e = y[row - 1] * exp(-previous / 2);
      return normal(l, -0.1 + 0.95 * previous + psi * e + 0.1 * abs(e), v);
    },
    emit: (row, l) => normal(y[row], 0, exp(l)),
  };
}

const FIVE = [0.5, -1.2, 0.3, -2, 0.8];
const random = new Random(8, 0);
/** Long enough to be cut into blocks, with an exact zero and a crash. */
const RETURNS = Array.from({ length: 90 }, (_, t) =>
  t === 30 ? 0 : t === 50 ? -8 : random.normal() * exp(Math.sin(t / 9) / 2),
);
const COUNTS = Array.from({ length: 60 }, (_, t) =>
  t === 20 ? NaN : random.poisson(t < 30 ? 0.5 : 6),
);

/** The moments of every `stride`-th row of the path `l`. */
function onGrid(model: GridModel, stride: number, ...grid: [number, number, number]) {
  const some = <T>(rows: T[]): T[] => rows.filter((_, row) => row % stride === 0);
  return {
    exact: some(smoothOnGrid(model, ...grid).moments).flat(),
    report: ({ l }) => some<number>(l).flatMap((x) => [x, x * x]),
    sweeps: 10_000,
    without: ["laplace"],
  };
}

function autoregressionOfOrderTwo(): Case {
  const shocks = new Shocks();
  const x: Form[] = [];
  RETURNS.forEach((y, t) => {
    x.push(shocks.draw(0.3, [1.2, x[t - 1] ?? []], [-0.5, x[t - 2] ?? []]));
    shocks.observe(shocks.draw(1, [1, x[t]]), y);
  });
  return {
    model: `
      index j in 1..2
      data y[t]
      a = [1.2, -0.5]
      x[before] = 0
      x[t] ~ Normal(sum(a[j] * x[t-j] for j), var: 0.3)
      y[t] ~ Normal(x[t], var: 1)`,
    data: { y: RETURNS },
    exact: shocks.moments(x.slice(45, 52)),
    report: (point) => moments(point.x.slice(45, 52)),
    off: ["banded"],
    without: false,
    sweeps: 8000,
  };
}

const LEVEL = evenly(-5, 5, 22);

holdToExact({
  "leverage and tilt over five days": {
    model: TILT,
    data: { y: FIVE },
    ...onGrid(tilt(FIVE), 1, -5, 6, 110),
  },
  "leverage and tilt over ninety days": {
    model: TILT,
    data: { y: RETURNS },
    ...onGrid(tilt(RETURNS), 10, -5, 6, 80),
  },
  "counts with a gap, on a path with Student t steps": {
    model: `
      data n[t]: int
      l[first] ~ Normal(0, var: 1)
      l[t] ~ StudentT(l[t-1], df: 4, scale: 0.3)
      n[t] ~ Poisson(exp(l[t]))`,
    data: { n: COUNTS },
    ...onGrid(
      {
        rows: COUNTS.length,
        start: (l) => normal(l, 0, 1),
        move: (_, l, previous) => law.student(l, previous, 4, 0.3),
        emit: (row, l) => (Number.isNaN(COUNTS[row]) ? 1 : law.poisson(COUNTS[row], exp(l))),
      },
      10,
      -8,
      4,
      100,
    ),
    sweeps: 40_000,
    off: ["scale-mixtures"],
  },
  "a path read through its square, which has two modes": {
    model: `
      data y[t]
      l[first] ~ Normal(0.2, var: 1)
      l[t] ~ Normal(0.7 * l[t-1], var: 1)
      y[t] ~ Normal(l[t]^2, var: 0.5)`,
    data: { y: [2, 3, 1] },
    ...onGrid(
      {
        rows: 3,
        start: (l) => normal(l, 0.2, 1),
        move: (_, l, previous) => normal(l, 0.7 * previous, 1),
        emit: (row, l) => normal([2, 3, 1][row], l * l, 0.5),
      },
      1,
      -4,
      4,
      100,
    ),
    sweeps: 60_000,
  },
  "a normal path at two lags, left to the Laplace step": autoregressionOfOrderTwo(),
  "a vector path that is a mean and a log variance": {
    model: `
      index j in 1..2
      data y[t]
      x[first, j] ~ Normal(0, var: 0.5)
      x[t, j] ~ Normal(0.5 * x[t-1, j], var: 0.5)
      y[t] ~ Normal(x[t, 1], var: exp(x[t, 2]))`,
    data: { y: [1.5, -0.5] },
    over: { x: vector(...Array(4).fill(evenly(-4, 4, 24))) },
    weight: ({ x: [a, g, b, h] }) =>
      normal(a, 0, 0.5) *
      normal(g, 0, 0.5) *
      normal(b, a / 2, 0.5) *
      normal(h, g / 2, 0.5) *
      normal(1.5, a, exp(g)) *
      normal(-0.5, b, exp(h)),
    rounding: 1e-3,
  },
  "zeros and ones in two sequences": {
    model: `
      data b[t]: int
      l[first] ~ Normal(0, var: 1)
      l[t] ~ Normal(l[t-1], var: 0.5)
      b[t] ~ Bernoulli(logistic(2 * l[t]))`,
    data: { b: [1, 0, 1] },
    starts: [0, 2],
    over: { l: vector(LEVEL, LEVEL, LEVEL) },
    weight: ({ l }) =>
      normal(l[0], 0, 1) *
      normal(l[1], l[0], 0.5) *
      normal(l[2], 0, 1) *
      law.product([1, 0, 1], (b, t) => law.bernoulli(b, law.logistic(2 * l[t]))),
    rounding: 1e-4,
  },
  "the leverage and the variance of the shocks": {
    model: `psi ~ Uniform(-0.6, 0.2)\nv ~ Uniform(0.05, 0.6)\n${TILT.replace("- 0.2", "+ psi").replace("0.05", "v")}`,
    data: { y: FIVE },
    over: { psi: between(-0.6, 0.2, 6), v: between(0.05, 0.6, 6) },
    weight: ({ psi, v }) => exp(smoothOnGrid(tilt(FIVE, psi, v), -5, 7, 60).logLikelihood),
    rounding: 1e-4,
  },
  "the variance of the shocks over forty days": {
    model: `v ~ Uniform(0.1, 0.9)\n${TILT.replace("0.05", "v")}`,
    data: { y: RETURNS.slice(20, 60) },
    over: { v: between(0.1, 0.9, 10) },
    weight: ({ v }) =>
      exp(smoothOnGrid(tilt(RETURNS.slice(20, 60), -0.2, v), -9, 9, 80).logLikelihood + 60),
    rounding: 1e-4,
    sweeps: 6000,
    without: ["transport"],
    slower: 5,
  },
  "a start that is flat on one side of zero": {
    model: `
      data y[t]
      x[first] ~ Flat() in (0, inf)
      x[t] ~ Normal(x[t-1], var: 1)
      y[t] ~ Normal(x[t], var: 1)`,
    data: { y: [-0.5, 1] },
    over: { x: vector(between(0, 6, 20), evenly(-5, 7, 40)) },
    weight: ({ x: [a, b] }) => normal(b, a, 1) * normal(-0.5, a, 1) * normal(1, b, 1),
    rounding: 1e-4,
  },
  "a standard deviation that is a difference, and so may be negative": {
    model: `
      data n[t]: int
      s ~ Uniform(0, 1)
      r ~ Uniform(0, 1)
      l[first] ~ Normal(0, var: 1)
      l[t] ~ Normal(l[t-1], sd: s - r)
      n[t] ~ Poisson(exp(l[t]))`,
    data: { n: [1, 4] },
    over: { sd: between(0, 1, 8), start: evenly(-6, 6, 60), shock: evenly(-6, 6, 60) },
    weight: ({ sd, start, shock }) =>
      (1 - sd) *
      normal(start, 0, 1) *
      normal(shock, 0, 1) *
      law.poisson(1, exp(start)) *
      law.poisson(4, exp(start + sd * shock)),
    given: ({ sd }) => moments(sd),
    report: ({ s, r }) => moments(s - r),
  },
});

test("the grid gives the likelihood that simulation does", () => {
  expect(smoothOnGrid(tilt(FIVE), -5, 6, 110).logLikelihood).toBeCloseTo(-8.347375, 5);
});

test("a path whose data are far from its start finds them, and most of its rows move in a sweep", () => {
  const y = Array.from({ length: 1000 }, () => 1e-4 * random.normal());
  const model = `
    data y[t]
    l[first] ~ Normal(0, var: 100)
    l[t] ~ Normal(l[t-1] - 0.05 * y[t-1] * exp(-l[t-1] / 2), var: 0.02)
    y[t] ~ Normal(0, var: exp(l[t]))`;
  const { sampler, point } = samplerOf({ model, data: { y } }, ["particle"]);
  expect(abs(law.sum(point.l) / y.length - log(1e-8))).toBeLessThan(0.3);
  let moved = 0;
  for (let sweep = 0; sweep < 50; sweep++) {
    const before = point.l;
    sampler.sweep(false);
    moved += point.l.filter((x: number, row: number) => x !== before[row]).length;
  }
  expect(moved / 50 / y.length).toBeGreaterThan(0.5);
});
