import { describe, expect, test } from "vitest";
import { Random } from "../../../runtime/index.js";
import { mean, variance } from "../../../workflow/diagnostics/estimates.js";
import { compile, dataOf } from "../../support/sampler.js";

const normal = (x, mu, variance = 1) =>
  Number.isNaN(x)
    ? 1
    : Math.exp(-((x - mu) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);

/** One pass after another over a sequence, under the model's constants. */
function passesOf(source: string, columns, particles = 50) {
  const sampler = compile(source).createSampler(dataOf(columns), new Random(1));
  const lanes = /^s\[t\]/m.test(source) ? [{ variable: "s", first: 0, stride: 1 }] : [];
  const scorer = sampler.scorer!(lanes, particles);
  const parameters = () => (sampler.stepper!.drawParameters(), sampler.stepper!.saveParameters());
  const empty = sampler.stepper!.saveParameters();
  return () => {
    sampler.stepper!.loadParameters(empty);
    scorer.load(parameters());
    return scorer.pass(0);
  };
}

/** The total over every path of two labels, and each row's probability of the second. */
function enumerate(rows: number, density: (path: number[]) => number) {
  let total = 0;
  const second = Array(rows).fill(0);
  for (let code = 0; code < 2 ** rows; code++) {
    const path = second.map((_, row) => (code >> row) & 1);
    const weight = density(path);
    total += weight;
    path.forEach((label, row) => (second[row] += label * weight));
  }
  return { total, second: second.map((weight) => weight / total) };
}

function expectUnbiased(next: ReturnType<typeof passesOf>, truth: number, count: number): void {
  const passes = Array.from({ length: count }, next);
  const ratios = passes.map(({ running }) => Math.exp(running.at(-1)!) / truth);
  const error = Math.sqrt(variance(ratios) / count);
  expect(passes[0].isExact).toBe(false);
  expect(error).toBeLessThan(0.04);
  expect(Math.abs(mean(ratios) - 1)).toBeLessThan(4 * error);
}

const HEAD = "index t in rows\nindex k in 1..2\ndata y[t]\nP = [[0.8, 0.2], [0.3, 0.7]]\n";
const CHAIN = "s[t] ~ Categorical(P[s[t-1]]) over k\n";
const P = [
  [0.8, 0.2],
  [0.3, 0.7],
];
const Y = [0.5, 1.5, 1.0, 2.5, -0.3, 0.9, 2.2];
const ageAt = (path: number[], row: number) =>
  row > 0 && path[row] === path[row - 1] ? ageAt(path, row - 1) + 1 : 1;
const markov = (path: number[], row: number) => (row ? P[path[row - 1]][path[row]] : 0.5);
const overRows = (term: (path: number[], row: number) => number) => (path: number[]) =>
  path.reduce((product, _, row) => product * term(path, row), 1);
const leaves =
  (hazard: (path: number[], row: number) => number) => (path: number[], row: number) =>
    row === 0 ? 0.5 : path[row] === path[row - 1] ? 1 - hazard(path, row) : hazard(path, row);
const SWITCH =
  "s[t] ~ Categorical([if k == s[t-1] then 1 - h[t] else h[t] for k])\ny[t] ~ Normal(s[t], sd: 1)";
const level = (path: number[], row: number) =>
  row < 0 ? 0 : 0.5 * level(path, row - 1) + path[row] + 1;
const smoothed = (row: number) => (row === 0 ? 0 : 0.5 * smoothed(row - 1) + Y[row - 1]);
const GAPPED = Y.with(2, NaN);

const EXACT: [string, string, (path: number[], row: number) => number, number[]?][] = [
  [
    "a chain with a missing cell",
    `${CHAIN}y[t] ~ Normal(s[t], sd: 1)`,
    (s, t) => markov(s, t) * normal(GAPPED[t], s[t] + 1),
    GAPPED,
  ],
  [
    "data that read the age",
    `${CHAIN}y[t] ~ Normal(if s[t] == 1 then age(s)[t] - 1 else 1, sd: 1)`,
    (s, t) => markov(s, t) * normal(Y[t], s[t] ? 1 : ageAt(s, t) - 1),
  ],
  [
    "transitions that read the age",
    `h[t] = 0.7 / age(s)[t-1]\n${SWITCH}`,
    (s, t) => leaves(() => 0.7 / ageAt(s, t - 1))(s, t) * normal(Y[t], s[t] + 1),
  ],
  [
    "transitions that vary by row",
    `h[t] = 1 / (t + 1)\n${SWITCH}`,
    (s, t) => leaves(() => 1 / (t + 2))(s, t) * normal(Y[t], s[t] + 1),
  ],
  [
    "breaks",
    "s[t] ~ Breaks(0.2) over k\ny[t] ~ Normal(s[t], sd: 1)",
    (s, t) => (t === 0 ? 1 - s[0] : s[t - 1] ? s[t] : s[t] ? 0.2 : 0.8) * normal(Y[t], s[t] + 1),
  ],
  [
    "a label read two rows later",
    `${CHAIN}y[t] ~ Normal(s[t] + (if t > 2 then s[t-2] else 0), sd: 1)`,
    (s, t) => markov(s, t) * normal(Y[t], s[t] + 1 + (t > 1 ? s[t - 2] + 1 : 0)),
  ],
  [
    "a second label at each row",
    `${CHAIN}b[t] ~ Bernoulli(0.1)\ny[t] ~ Normal(s[t], var: 1 + 8 * b[t])`,
    (s, t) => markov(s, t) * (0.9 * normal(Y[t], s[t] + 1) + 0.1 * normal(Y[t], s[t] + 1, 9)),
  ],
  [
    "a recursion on the labels",
    `${CHAIN}m[before] = 0\nm[t] = 0.5 * m[t-1] + s[t]\ny[t] ~ Normal(m[t] - 2, sd: 1)`,
    (s, t) => markov(s, t) * normal(Y[t], level(s, t) - 2),
  ],
  [
    "a recursion on the data",
    `${CHAIN}m[first] = 0\nm[t] = 0.5 * m[t-1] + y[t-1]\ny[t] ~ Normal(m[t] / s[t], sd: 1)`,
    (s, t) => markov(s, t) * normal(Y[t], smoothed(t) / (s[t] + 1)),
  ],
];

describe("an exact pass", () => {
  test.each(EXACT)("agrees with enumeration for %s", (_, lines, term, y = Y) => {
    const pass = passesOf(HEAD + lines, { y })();
    const { total, second } = enumerate(y.length, overRows(term));
    const found = y.map(() => 0);
    pass.smooth((_, row, label, probability) => (found[row] += label * probability));
    expect(pass.isExact).toBe(true);
    expect(pass.running.at(-1)).toBeCloseTo(Math.log(total), 10);
    found.forEach((probability, row) => expect(probability).toBeCloseTo(second[row], 10));
  });

  test("gives the known likelihood of four rows with a trend within a state", () => {
    const { running } = passesOf(HEAD + EXACT[1][1], { y: Y.slice(0, 4) })();
    expect(running[3]).toBeCloseTo(-5.1038257062, 9);
  });

  test("keeps a regime whose probability underflows and is needed later", () => {
    const source = `${HEAD}s[t] ~ Breaks(0.2) over k\ny[t] ~ Normal(50 * s[t], sd: 1)`;
    const { running } = passesOf(source, { y: [50, 100, 50, 50, 50] })();
    expect(running[4]).toBeCloseTo(4 * Math.log(0.8) + 5 * Math.log(normal(0, 0)) - 1250, 8);
  });
});

describe("a particle pass is unbiased", () => {
  test("for a continuous path, against the Kalman filter", () => {
    const source = `${HEAD}h[before] ~ Normal(0, sd: 1)\nh[t] ~ Normal(0.8 * h[t-1], sd: 1)\ny[t] ~ Normal(h[t], sd: 1)`;
    let [centre, spread, truth] = [0, 1, 1];
    for (const y of Y) {
      [centre, spread] = [0.8 * centre, 0.64 * spread + 1];
      truth *= normal(y, centre, spread + 1);
      [centre, spread] = [centre + (spread * (y - centre)) / (spread + 1), spread / (spread + 1)];
    }
    expectUnbiased(passesOf(source, { y: Y }, 20), truth, 1000);
  });

  test("for a missing cell that a later row reads", () => {
    const source = `${HEAD}y[t] ~ Normal(0.5 * y[t-1], sd: 1)`;
    const truth = normal(2, 0.25, 1.25) * normal(0.4, 1);
    expectUnbiased(passesOf(source, { y: [1, NaN, 2, 0.4] }, 10), truth, 500);
  });

  test("for an unbounded set, against the sum over partitions", () => {
    const source =
      "index t in rows\nindex k in 1..\ndata y[t]\ng ~ Stick(1) over k\nmu[k] ~ Normal(0, sd: 1)\n" +
      "s[t] ~ Categorical(g)\ny[t] ~ Normal(mu[s[t]], sd: 1)";
    const together = (...ys: number[]) =>
      ys.reduce((product, y, seen) => {
        const centre = ys.slice(0, seen).reduce((a, b) => a + b, 0) / (seen + 1);
        return product * normal(y, centre, 1 + 1 / (seen + 1));
      }, 1);
    const [a, b, c] = [0.5, -1.5, 1];
    const pairs =
      together(a, b) * together(c) + together(a, c) * together(b) + together(b, c) * together(a);
    const truth = (2 * together(a, b, c) + pairs + together(a) * together(b) * together(c)) / 6;
    expectUnbiased(passesOf(source, { y: [a, b, c] }, 5), truth, 3000);
  });
});
