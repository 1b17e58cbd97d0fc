import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { logGamma } from "../../../runtime/math/index.js";
import { locate } from "../../../workflow/inputs/bundled.js";
import { compile, Random } from "../../exact/compile.js";
import { dataOf } from "../../support/sampler.js";

const ROWS = "index t in rows\ndata y[t]\n";
// Raykov et al.'s normal-Wishart in one dimension: m0 = 0, c0 = 0.5, a0 = 3, B0 = 2.
const ATOMS = "tau[k] ~ Gamma(shape: 1.5, scale: 4)\nmu[k] ~ Normal(0, precision: 0.5 * tau[k])\n";
const EMISSION = "y[t] ~ Normal(mu[z[t]], precision: tau[z[t]])\n";
const LABELS = "index k in 1..\ng ~ Stick(1) over k\nz[t] ~ Categorical(g)\n";
const MIXTURE = ROWS + LABELS + ATOMS + EMISSION;
const FOUR = [-2, -1.5, 1.5, 2.5];

function started(model: string, columns, options = {}, seed = 1) {
  const module = compile(model, { search: true, ...options });
  const sampler = module.createSampler(dataOf(columns), new Random(seed));
  sampler.initialise(0);
  return sampler;
}

function place(sampler, labels: number[]) {
  const k = Math.max(...labels) + 1;
  const ones = new Float64Array(k).fill(1);
  sampler.restore({ counts: { k }, values: { z: Float64Array.from(labels), tau: ones, mu: ones } });
  return sampler.search;
}

const best = (sampler, restarts = 6) =>
  Math.min(...Array.from({ length: restarts }, (_, at) => sampler.search.run(at, 500).objective));

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

function logMarginal(x: number[]) {
  const n = x.length;
  const inverse = 0.5 + sum(x.map((one) => one * one)) - sum(x) ** 2 / (0.5 + n);
  const scales = 1.5 * Math.log(0.5) - ((3 + n) / 2) * Math.log(inverse);
  const gammas = logGamma((3 + n) / 2) - logGamma(1.5);
  return (-n / 2) * Math.log(Math.PI) + 0.5 * Math.log(0.5 / (0.5 + n)) + scales + gammas;
}

function noisy(levels: number[], each: number, seed = 3) {
  const random = new Random(seed);
  return levels.flatMap((level) => Array.from({ length: each }, () => level + random.normal()));
}

test("the objectives of all 15 partitions add up to the evidence", () => {
  const sampler = started(MIXTURE, { y: FOUR });
  let partitions = [[0]];
  for (let site = 1; site < 4; site++)
    partitions = partitions.flatMap((one) =>
      [...Array(Math.max(...one) + 2).keys()].map((k) => [...one, k]),
    );
  expect(partitions).toHaveLength(15);
  const masses = partitions.map((labels) => Math.exp(-place(sampler, labels).improve(0).objective));
  expect(Math.log(sum(masses))).toBeCloseTo(-11.64689, 5);
  expect(Math.max(...masses) / sum(masses)).toBeCloseTo(0.5351, 4);
});

test("the search finds the best partition, collapsed or not", () => {
  for (const without of [[], ["collapsed"]])
    expect(best(started(MIXTURE, { y: FOUR }, { without }))).toBeCloseTo(12.2722, 4);
});

test("one cluster stalls under single moves, and a split frees it", () => {
  const plain = started(MIXTURE, { y: FOUR }, { without: ["split-merge"] });
  expect(place(plain, [0, 0, 0, 0]).improve(50).objective).toBeCloseTo(14.0156, 4);
  const full = started(MIXTURE, { y: FOUR });
  expect(place(full, [0, 0, 0, 0]).improve(50).objective).toBeCloseTo(12.2722, 4);
});

test("every collapsed sweep that moves a label lowers the objective", () => {
  const y = noisy([-4, 0, 3, 9], 25);
  const sampler = started(MIXTURE, { y });
  const random = new Random(2);
  let moves = 0;
  for (let start = 0; start < 10; start++) {
    const search = place(
      sampler,
      y.map((_, site) => (site < 12 ? site : random.integer(2 + start))),
    );
    // The search would take a rise back, so its kernel is run bare.
    const [{ kernel, sweep }] = search.program.collapsed;
    let { objective } = search.improve(0);
    for (sweep(); kernel.hasMoved; sweep(), moves++) {
      const after = search.improve(0).objective;
      expect(after).toBeLessThan(objective);
      objective = after;
    }
  }
  expect(moves).toBeGreaterThanOrEqual(10);
});

test("a Wishart base gives the objective of its gamma twin", () => {
  const model = `index t in rows\ndata y[t]: vector\n${LABELS}
    R[k] ~ Wishart(df: 3, scale: 2 * identity(size(y)))
    mu[k] ~ Normal(0 * mean(y), precision: 0.5 * R[k])
    y[t] ~ Normal(mu[z[t]], precision: R[z[t]])\n`;
  expect(best(started(model, { y: FOUR.map((one) => [one]) }))).toBeCloseTo(12.2722, 4);
});

test("a finite chain reaches the best of all its paths", () => {
  const y = [-2, -1.6, -2.2, 1.4, 2.1, 1.8, -1.9, -2.4, 0.1];
  const model = `${ROWS}index k in 1..2\nP[k] ~ Dirichlet(1) over k\nz[t] ~ Categorical(P[z[t-1]])\n${ATOMS}${EMISSION}`;
  const objectives = [...Array(2 ** y.length).keys()].map((bits) => {
    const z = y.map((_, row) => (bits >> row) & 1);
    const ofState = (k: number) => {
      const [a, b] = [0, 1].map(
        (to) => z.filter((one, row) => one === to && z[row - 1] === k).length,
      );
      const moves = logGamma(a + 1) + logGamma(b + 1) - logGamma(a + b + 2);
      return moves + logMarginal(y.filter((_, row) => z[row] === k));
    };
    return Math.log(2) - ofState(0) - ofState(1);
  });
  expect(best(started(model, { y }))).toBeCloseTo(Math.min(...objectives), 8);
});

test("an infinite chain finds its regimes, whatever the units and with no conjugate pair", () => {
  const model = `${ROWS}index k in 1..\ng ~ Stick(2) over k\nP[k] ~ DP(3 * g)
    mu[k] ~ Normal(mean(y), sd: 2 * sd(y))
    sigma[k] ~ Normal(0, sd: sd(y)) in (0, inf)
    z[t] ~ Categorical(P[z[t-1]])
    y[t] ~ Normal(mu[z[t]], sd: sigma[z[t]])\n`;
  const y = noisy([0, 8, 0, 16, 8], 20);
  const [plain, scaled] = [1, 1000].map((unit) => {
    const sampler = started(model, { y: y.map((one) => unit * one) });
    const { objective, trace } = sampler.search!.run(0, 500);
    expect(trace).toEqual(trace.toSorted((a, b) => b - a));
    const z = [...sampler.read("z")];
    expect(z.map((label) => z.indexOf(label))).toEqual(
      [0, 20, 0, 60, 20].flatMap((one) => Array(20).fill(one)),
    );
    return objective - y.length * Math.log(unit);
  });
  expect(scaled).toBeCloseTo(plain, 2);
});

test("conjugate and numerical modes agree, on the log scale", () => {
  const model =
    "index t in rows\ndata y[t]: int\nrate ~ Gamma(shape: 2, rate: 1)\ny[t] ~ Poisson(rate)\n";
  const objectives = [[], ["all"]].map((without) => {
    const sampler = started(model, { y: [3, 0, 4] }, { without });
    const { objective, converged } = sampler.search!.run(0, 100);
    expect(converged).toBe(true);
    expect(sampler.read("rate")[0]).toBeCloseTo(9 / 4, 4);
    return objective;
  });
  for (const objective of objectives)
    expect(objective).toBeCloseTo(9 - 9 * Math.log(9 / 4) + Math.log(144), 6);
});

test("a bounded parameter of each cluster is integrated out with its interval's width", () => {
  const model = `${ROWS}${LABELS}mu[k] ~ Uniform(-1000, 1000)\ny[t] ~ Normal(mu[z[t]], sd: 0.5)\n`;
  const sampler = started(model, { y: FOUR });
  // A pair with this gap, under a flat prior on its mean.
  const logPair = (gap: number) => -(gap ** 2) - Math.log(Math.sqrt(Math.PI) * 2000);
  const exact = logPair(0.5) + logPair(1) - Math.log(24);
  const values = { z: Float64Array.of(0, 0, 1, 1), mu: Float64Array.of(-1, 1) };
  sampler.restore({ counts: { k: 2 }, values });
  expect(sampler.search!.improve(0).objective).toBeCloseTo(-exact, 4);
});

test("a step that samples by a random walk climbs to the mode too", () => {
  const sampler = started(readFileSync(locate("model", "vector-garch"), "utf8"), {
    y: noisy([0], 40).map((one, row) => [one, one / 2 + Math.sin(row * row)]),
  });
  const { objective, converged } = sampler.search!.run(0, 100);
  expect(converged).toBe(true);
  expect(sampler.search!.run(1, 100).objective).toBeCloseTo(objective, 4);
});

test("a held-out row has the mixture of the clusters' predictive densities", () => {
  const sampler = started(MIXTURE, { y: [...FOUR, 0.3, -7] });
  place(sampler, [0, 0, 1, 1, 0, 0]);
  const clusters = [FOUR.slice(0, 2), FOUR.slice(2), []];
  const exact = (x: number) =>
    sum(
      clusters.map(
        (own) => ((own.length || 1) / 5) * Math.exp(logMarginal([...own, x]) - logMarginal(own)),
      ),
    );
  const densities = sampler.heldOut!([1, 1, 2, 2]);
  [0.3, -7].forEach((x, at) => expect(densities[at]).toBeCloseTo(Math.log(exact(x)), 9));
});

test.each([
  [
    "h[first] ~ Normal(0, sd: 1)\nh[t] ~ Normal(h[t-1], sd: 1)\ny[t] ~ Normal(h[t], sd: 1)",
    /value at every row/,
  ],
  ["mu ~ Normal(0, sd: 1)\ny[t] ~ Normal(mu, sd: 1) rounded 0.1", /is rounded/],
  [
    `${LABELS}s ~ Exponential(rate: 1)\nmu[k] ~ Normal(0, sd: s)\ny[t] ~ Normal(mu[z[t]], sd: 1)`,
    /s shrinks the spread of mu/,
  ],
  [
    "index k in 1..\nz[t] ~ Breaks(0.1) over k\nmu[k] ~ Normal(0, sd: 1)\ny[t] ~ Normal(mu[z[t]], sd: 1)",
    /not an exchangeable/,
  ],
])("refuses %s", (lines, reason) => {
  expect(() => compile(`${ROWS}${lines}\n`, { search: true })).toThrow(reason);
});
