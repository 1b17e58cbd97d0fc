import { describe, expect, test } from "vitest";
import { compile, Random } from "../../../exact/compile.js";
import { dataOf } from "../../../support/sampler.js";
import { days } from "./dense.js";

const ROWS = 16;

// `logDensity()` reads no table, so a stale one shows as a difference from `logDensity("quick")`.
describe("row tables follow", () => {
  const module = compile(`index t in rows
    index k in 1..2
    data S[t]: matrix
    w ~ Uniform(0.1, 0.9)
    l ~ DiscreteUniform(1, 9)
    A[k] ~ Wishart(df: 9, scale: identity(2) / 9)
    z[t] ~ Categorical([0.5, 0.5]) over k
    def L(t) = chol((1 - w) * identity(2) + w * mean(S[t-u] for u in 1..l))
    S[t] ~ InverseWishart(df: 9, scale: 6 * L(t) @ A[z[t]] @ transpose(L(t)))`);

  function started(S = days(ROWS, 2)) {
    const sampler = module.createSampler(dataOf({ S }), new Random(1, 0));
    sampler.initialise(0);
    let before = NaN;
    const expectFresh = () => {
      const plain = sampler.logDensity();
      expect(plain).not.toBe(before);
      expect(sampler.logDensity("quick") / plain).toBeCloseTo(1, 11);
      before = plain;
    };
    expectFresh();
    return { sampler, expectFresh };
  }

  test("every way of changing parameters or data", () => {
    const { sampler, expectFresh } = started();
    const [snapshot, parameters] = [sampler.save(), sampler.stepper!.saveParameters()];
    const changes = [
      () => sampler.sweep(true),
      () => sampler.write("w", [0.25]),
      () => sampler.write("l", [1 + (sampler.read("l")[0] % 9)]),
      () => sampler.write("S", days(ROWS, 2, 1).flat(2)),
      () => sampler.restore(snapshot),
      () => sampler.simulate(new Set(["w", "l", "A", "z"])),
      () => sampler.simulate(),
      () => sampler.stepper!.loadParameters(parameters),
      () => (sampler.stepper!.draw(ROWS - 2), sampler.stepper!.settle()),
    ];
    for (const change of changes) {
      change();
      expectFresh();
    }
  });

  test("a missing day, which each sweep draws again", () => {
    const S = days(ROWS, 2);
    S[11] = S[11].map((row) => row.map(() => NaN));
    const { sampler, expectFresh } = started(S);
    for (let sweep = 0; sweep < 10; sweep++) {
      sampler.sweep(true);
      expectFresh();
    }
  });

  test("a value so large that running totals lose what comes after it", () => {
    const S = days(ROWS, 2);
    S[0] = S[0].map((row) => row.map((cell) => 1e15 * cell));
    const { sampler, expectFresh } = started(S);
    sampler.write("l", [3]);
    sampler.write("w", [0.5]);
    expectFresh();
  });
});

test("row tables follow a covariate that is written over", () => {
  const module = compile(`index t in rows
    data x[t]
    data y[t]
    l ~ DiscreteUniform(1, 9)
    y[t] ~ Normal(mean(x[t-u] for u in 1..l), sd: 1)`);
  const [x, y, other] = [0, 1, 2].map((phase) => days(ROWS, 1, phase).flat(2));
  const sampler = module.createSampler(dataOf({ x, y }), new Random(1, 0));
  sampler.initialise(0);
  const before = sampler.logDensity("quick");
  sampler.write("x", other);
  expect(sampler.logDensity()).not.toBeCloseTo(before, 3);
  expect(sampler.logDensity("quick")).toBeCloseTo(sampler.logDensity(), 10);
});

const y = days(ROWS, 2, 2).map(([row]) => row);
const SHIFTED = {
  "a path that the next row reads": `x[before] = 0
    x[t] ~ Normal(0.5 * x[t-1], sd: 1)
    y[t] ~ Normal([x[t-1]^3, x[t]], cov: M[t] + w * identity(2))`,
  "a label that later rows read": `s[before] = 1
    s[t] ~ Categorical([0.3, 0.7])
    y[t] ~ Normal([s[t], s[t-2]], cov: M[t] + w * identity(2))`,
  "a chain that two rows read": `s[before] = 1
    s[t] ~ Categorical([[0.3, 0.7], [0.6, 0.4]][s[t-1]])
    y[t] ~ Normal([s[t], s[t-1]], cov: M[t] + w * identity(2))`,
};

test.each(Object.entries(SHIFTED))("tables change no draw beside %s, in a panel", (_, lines) => {
  const [tabled, plain] = [[], ["row-tables"]].map((without) => {
    const module = compile(
      `index t in rows by sequence
      data M[t]: matrix
      data y[t]: vector
      w ~ Gamma(shape: 2, rate: 2)
      ${lines}`,
      { without },
    );
    const data = dataOf({ M: days(ROWS, 2), y }, { sequenceStarts: [0, 7] });
    const sampler = module.createSampler(data, new Random(1, 0));
    sampler.initialise(0);
    for (let sweep = 0; sweep < 20; sweep++) sampler.sweep(true);
    return sampler.logDensity();
  });
  expect(tabled).toBeCloseTo(plain, 8);
});
