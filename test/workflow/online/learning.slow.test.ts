import { describe, expect, it } from "vitest";
import { planModel } from "../../../compiler/index.js";
import { runEvidence } from "../../../workflow/sequential/evidence-pass.js";
import { Random, compile } from "../../exact/compile.js";
import { eachPoint } from "../../exact/domains.js";
import { labelCounts, sum } from "../../exact/formulas.js";
import { dataOf } from "../../support/sampler.js";
import { CASES, CHAIN, COINS } from "./learning-cases.js";

const REPLICATES = 40;
const PARTICLES = 400;
const PLACED = 100;
const ERRORS_ALLOWED = 4.5;

const INFINITE = `index k in 1..\n g ~ Stick(1) over k\n P[k] ~ DP(g)\n ${CHAIN}`;
const FINITE = `index k in 1..2\n P[k] ~ Dirichlet(1) over k\n ${CHAIN}`;
const GAUSSIAN = `data y[t]\n v[k] ~ InverseGamma(shape: 2, scale: 1)\n mu[k] ~ Normal(0, var: 9 * v[k])
  y[t] ~ Normal(mu[s[t]], var: v[s[t]])`;

const textOf = (model, starts?) => `index t in rows${starts ? " by sequence" : ""}\n${model}\n`;

function learn(module, data, replicate, particles = PARTICLES) {
  const sampler = module.createSampler(data, new Random(1, replicate));
  const learner = sampler.learner(particles);
  const isModelled = (row) =>
    data.sequenceStarts.every((start) => row < start || row >= start + module.description.lagRows);
  const scores = [...Array(data.rows).keys()].filter(isModelled).map((row) => learner.absorb(row));
  return { sampler, learner, scores };
}

function meanAndError(values: number[]) {
  const mean = sum(values) / values.length;
  const variance = sum(values.map((value) => (value - mean) ** 2)) / (values.length - 1);
  return { mean, error: Math.sqrt(variance / values.length) };
}

/** The evidence, and its product with each posterior mean, are estimated without bias. */
function holdTo({ model, data, starts, report }: any, evidence, means, rounding = 1e-4) {
  const module = compile(textOf(model, starts));
  const runs = Array.from({ length: REPLICATES }, (_, replicate) => {
    const given = dataOf(data, { sequenceStarts: starts });
    const { sampler, learner, scores } = learn(module, given, replicate);
    const ratio = Math.exp(sum(scores)) / evidence;
    const point = {};
    for (const { name, axes } of module.description.quantities) {
      const values = () => [...sampler.read(name)].filter((value) => !Number.isNaN(value));
      Object.defineProperty(point, name, { get: () => (axes.length ? values() : values()[0]) });
    }
    const sums = means.map(() => 0);
    for (
      let particle = replicate % (PARTICLES / PLACED);
      particle < PARTICLES;
      particle += PARTICLES / PLACED
    ) {
      learner.place(particle);
      report(point).forEach((value, i) => (sums[i] += (ratio * Number(value)) / PLACED));
    }
    expect(sampler.logDensity()).toBeGreaterThan(-Infinity);
    return [ratio, ...sums];
  });
  [1, ...means].forEach((exact, i) => {
    const { mean, error } = meanAndError(runs.map((run) => run[i]));
    const figures = `${i}: ${mean} ± ${error}, exactly ${exact}`;
    expect(Math.abs(mean - exact), figures).toBeLessThan(ERRORS_ALLOWED * error + rounding);
    expect(error, figures).toBeLessThan(0.015 * Math.max(1, Math.abs(exact)));
  });
}

describe("particle learning", () => {
  it.each([
    [[0, 0, 1], 7 / 72, [5 / 14, 6 / 14, 3 / 14]],
    [[0, 0, 1, 1, 0], 19 / 960, [0.29357, 0.35702, 0.24854, 0.08772, 0.01316]],
  ])("has the exact evidence and number of states of the flips %j", (y, evidence, states) => {
    const report = ({ s }) => labelCounts(s, y.length);
    holdTo({ model: `${INFINITE}\n ${COINS}`, data: { y }, report }, evidence, states);
  });

  it.each(Object.entries(CASES))("agrees with enumeration on %s", (_, example) => {
    let evidence = 0;
    const sums: number[] = [];
    eachPoint(example.over, (point, measure) => {
      const weight = measure * example.weight(point);
      evidence += weight;
      (example.given ?? example.report)(point).forEach(
        (value, i) => (sums[i] = (sums[i] ?? 0) + weight * Number(value)),
      );
    });
    holdTo(
      example,
      evidence,
      sums.map((value) => value / evidence),
    );
  });

  const noise = new Random(5, 0);
  const y = Array.from({ length: 50 }, (_, t) => [0, 3, -2][(t >> 3) % 3] + noise.normal());

  it.each([
    ["a finite chain", FINITE, y.slice(0, 28), 0.6],
    [
      "a sticky infinite chain",
      `index k in 1..\n eta ~ Gamma(shape: 2, rate: 1)\n kappa ~ Gamma(shape: 2, rate: 0.5)
       g ~ Stick(eta) over k\n P[k] ~ DP(2 * g + kappa * onehot(k))\n ${CHAIN}`,
      y.slice(4, 18),
      0.15,
    ],
  ])("has the population method's evidence for %s", (_, labels, y, effort) => {
    // Plain sweeps are much cheaper, and mix well enough on so few rows.
    const without = ["split-merge", "relaxation"];
    const module = compile(textOf(`${labels}\n ${GAUSSIAN}`), { without });
    const data = dataOf({ y });
    const task = { kind: "evidence", data, effort, seed: 1 } as const;
    const [ours, theirs] = [
      (replicate) => sum(learn(module, data, replicate, 1000).scores),
      (replicate) => runEvidence(module, { ...task, replicate }, () => {}).logEvidence,
    ].map((run) => meanAndError(Array.from({ length: 10 }, (_, replicate) => run(replicate))));
    const error = Math.hypot(ours.error, theirs.error);
    expect(Math.abs(ours.mean - theirs.mean)).toBeLessThan(ERRORS_ALLOWED * error);
    expect(error).toBeLessThan(0.2);
  });

  const infinite = compile(textOf(`${INFINITE}\n ${GAUSSIAN}`));

  it("reads no later row", () => {
    const [given, changed] = [y, y.map((value, t) => (t < 30 ? value : 9 * value))].map((y) =>
      learn(infinite, dataOf({ y }), 0, 50),
    );
    expect(changed.scores.slice(0, 30)).toEqual(given.scores.slice(0, 30));
    expect(changed.scores[30]).not.toEqual(given.scores[30]);
    expect(changed.learner.labelsAt(29)).toEqual(given.learner.labelsAt(29));
  });

  it("keeps paths that match the labels and ancestors of each row, and can be swept", () => {
    const { sampler, learner } = learn(infinite, dataOf({ y }), 0, 50);
    const path = learner.pathOf(7);
    for (let row = y.length - 1, particle = 7; row >= 0; row--) {
      expect(learner.labelsAt(row)[particle]).toBe(path[row]);
      expect(learner.labelsBefore(row)[particle]).toBe(path[row - 1] ?? -1);
      particle = learner.ancestorsAt(row)[particle];
    }
    learner.place(7);
    expect([...sampler.read("s")]).toEqual([...path].map((label) => label + 1));
    sampler.sweep(false);
    expect(sampler.logDensity()).toBeGreaterThan(-Infinity);
  });

  it("loses no digits to the scale of the data", () => {
    const evidenceAt = (unit) => {
      const model = `${FINITE}\n data y[t]\n v[k] ~ InverseGamma(shape: 2, scale: ${unit}^2)
        y[t] ~ Normal(0, var: v[s[t]])`;
      const data = dataOf({ y: y.map((value) => unit * value) });
      return sum(learn(compile(textOf(model)), data, 0, 50).scores) + y.length * Math.log(unit);
    };
    expect(evidenceAt(1e9)).toBeCloseTo(evidenceAt(1), 8);
  });

  it("names a row that has no density", () => {
    const module = compile(textOf(`${INFINITE}\n ${COINS}`));
    expect(() => learn(module, dataOf({ y: [0, 1, 2] }), 0)).toThrow(
      expect.objectContaining({ row: 2, message: expect.stringMatching(/no density/) }),
    );
  });
});

describe("the rule declines", () => {
  const means = "data y[t]\n mu[k] ~ Normal(0, sd: 1)";
  const observed = "y[t] ~ Normal(mu[s[t]], sd: 1)";
  const scale = "v ~ InverseGamma(shape: 2, scale: 1)";
  it.each([
    [/not all conjugate/, `${FINITE}\n ${GAUSSIAN.replace("9 * v[k]", "9")}`],
    [/of mu depends on v/, `${FINITE}\n ${means}\n ${scale}\n y[t] ~ Normal(mu[s[t]], var: v)`],
    [
      /of mu depends on v/,
      `${INFINITE}\n ${scale}\n ${means.replace("sd: 1", "var: v")}\n ${observed}`,
    ],
    [
      /without going by s/,
      `${FINITE}\n ${means}\n ${observed}\n data z[t]\n z[t] ~ Normal(mu[1], sd: 1)`,
    ],
    [
      /v cannot be drawn from counts/,
      `${FINITE}\n ${GAUSSIAN.replaceAll("v[", "w[")}\n ${scale}\n data z[t]\n z[t] ~ Normal(0, var: v)`,
    ],
    [
      /its own row's regime/,
      `${FINITE}\n ${means}\n y[t] ~ Normal(if t > 1 then mu[s[t]] else 0, sd: 1)`,
    ],
    [
      /the first s/,
      `${FINITE}\n s[first] ~ Categorical([p, 1 - p])\n p ~ Beta(1, 1)\n ${GAUSSIAN}`,
    ],
    [/not drawn simply/, `${FINITE}\n s[first] ~ Categorical(P[1])\n ${GAUSSIAN}`],
    [/requirement/, `${FINITE}\n ${means}\n ${observed}\n require mu[1] < mu[2]`],
    [/rounded/, `${FINITE}\n ${means}\n ${observed} rounded 0.1`],
    [/proper prior/, "data y[t]\n mu ~ Flat()\n y[t] ~ Normal(mu, sd: 1)"],
    [/one path/, "data y[t]\n mu ~ Normal(0, sd: 1)\n y[t] ~ Normal(mu, sd: 1)"],
  ])("with the reason %s", (reason, model) => {
    const { notes } = planModel(textOf(model), { name: "model" }).explanation;
    expect(notes.at(-1)).toMatch(/^With --method smc: a population/);
    expect(notes.at(-1)).toMatch(reason);
  });

  it("when it is off, or a cell is missing", () => {
    const learnerOf = (y, without) =>
      compile(textOf(`${FINITE}\n ${GAUSSIAN}`), { without }).createSampler(
        dataOf({ y }),
        new Random(1, 0),
      ).learner;
    expect(learnerOf([1, 2], [])).toBeDefined();
    expect(learnerOf([1, 2], ["learning"])).toBeUndefined();
    expect(learnerOf([1, NaN], [])).toBeUndefined();
  });
});
