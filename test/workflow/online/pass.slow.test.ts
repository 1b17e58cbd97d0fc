import { describe, expect, it } from "vitest";
import { sampleArrays } from "../../../workflow/fit/sample-arrays.js";
import { compile } from "../../exact/compile.js";
import { forward, KNOWN_HMM, SWITCHING, switchingData } from "./cases.js";

const smc = (source, data, options = {}, without = []) =>
  sampleArrays(compile(source, { without }), options.method ?? "smc", data, options);

const largestGap = (a, b) =>
  Math.max(...Array.from(a, (value: number, at) => Math.abs(value - b[at])));

const ALGORITHMS = [
  ["particle learning", []],
  ["population", ["learning"]],
] as const;

const INFINITE = `
index t in rows
index k in 1..
data y[t]: int
g ~ Stick(1) over k
P[k] ~ DP(g)
p[k] ~ Beta(1, 1)
s[first] ~ Categorical(g)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Bernoulli(p[s[t]])`;

const COINS = `
index t in rows
index k in 1..2
data y[t]: int
P[k] ~ Dirichlet(1) over k
p[k] ~ Beta(1, 1)
s[first] ~ Categorical([0.5, 0.5])
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Bernoulli(p[s[t]])`;

/** The evidence of COINS and the probability of a change at the last row, over every path. */
function enumerate(y) {
  const sums = { evidence: 0, change: 0 };
  for (let path = 0; path < 2 ** y.length; path++) {
    const s = y.map((_, row) => (path >> row) & 1);
    const [moves, flips] = [0, 1].map(() => [0, 1].map(() => [1, 1]));
    const urn = (counts, pick) => counts[pick]++ / (counts[0] + counts[1] - 1);
    let mass = 1;
    s.forEach((label, row) => {
      mass *= (row === 0 ? 0.5 : urn(moves[s[row - 1]], label)) * urn(flips[label], y[row]);
    });
    sums.evidence += mass;
    if (y.length > 1 && s.at(-1) !== s.at(-2)) sums.change += mass;
  }
  return { logEvidence: Math.log(sums.evidence), change: sums.change / sums.evidence };
}

describe.each(ALGORITHMS)("a pass by %s", (algorithm, without) => {
  it("finds the exact evidence and state count of an infinite HMM (Rodriguez)", () => {
    const { summary } = smc(
      INFINITE,
      { y: [0, 0, 1, 1, 0] },
      { chains: 8, draws: 1000, thin: 1, effort: 0.5 },
      without,
    );
    expect(summary.smc.algorithm).toBe(algorithm);
    expect(summary.smc.mcse).toBeLessThan(0.01);
    expect(Math.abs(summary.smc.log_evidence - Math.log(19 / 960))).toBeLessThan(
      4 * summary.smc.mcse,
    );
    const effective = summary.variables["occupied(s)"].ess_bulk;
    [0.29357, 0.35702, 0.24854, 0.08772, 0.01316].forEach((exact, at) => {
      const error = Math.sqrt((exact * (1 - exact)) / effective);
      expect(Math.abs(summary.labels.s.occupied[at].probability - exact)).toBeLessThan(4 * error);
    });
  });

  it("gives each row the density and the chance of a change that enumeration does", () => {
    const y = [1, 1, 1, 0, 0, 1, 0, 0];
    const { filtered, summary } = smc(COINS, { y }, { draws: 20, effort: 2 }, without);
    expect(summary.smc.algorithm).toBe(algorithm);
    const exact = [0, ...y].map((_, rows) => enumerate(y.slice(0, rows)));
    const densities = y.map(
      (_, row) => exact[row + 1].logEvidence - (row && exact[row].logEvidence),
    );
    // At least 4,000 parents in all: four standard errors of a probability are 0.03.
    expect(largestGap(filtered.log_predictive, densities)).toBeLessThan(0.03);
    expect(
      largestGap(
        filtered["s.change"],
        exact.slice(1).map(({ change }) => change),
      ),
    ).toBeLessThan(0.03);
    expect(filtered.log_predictive.reduce((a, b) => a + b)).toBeCloseTo(
      summary.smc.log_evidence,
      9,
    );
  });

  it.each([2, Infinity])("names filtered regimes as the summary does, with K = %d", (K) => {
    const { y, s } = switchingData(72);
    const { filtered, summary } = smc(
      SWITCHING(K),
      { y },
      { chains: 2, draws: 50, effort: 0.2 },
      without,
    );
    const names = [-2, 2].map(
      (mean) =>
        summary.labels.s.regimes.find(
          (one) => one.share > 0.2 && Math.abs(one.parameters.mu.mean - mean) < 0.5,
        ).name,
    );
    const ofTruth = s.map((label, row) => filtered[`s.prob.${names[label]}`][row]).slice(24);
    expect(ofTruth.reduce((a, b) => a + b) / ofTruth.length).toBeGreaterThan(0.85);
    const columns = Object.keys(filtered).filter((name) => name.startsWith("s.prob."));
    const totals = y.map((_, row) => columns.reduce((sum, name) => sum + filtered[name][row], 0));
    expect(
      largestGap(
        totals,
        y.map(() => 1),
      ),
    ).toBeLessThan(1e-9);
  });

  it("lets no later row change a filtered number", () => {
    const { y } = switchingData(50);
    const changed = y.map((value, row) => (row < 36 ? value : 3 * value + 1));
    const [first, second] = [y, changed].map((values) => {
      const { filtered } = smc(
        SWITCHING(2),
        { y: values },
        { chains: 2, draws: 20, effort: 0.2 },
        without,
      );
      return Object.values(filtered).map((column) => Array.from(column.subarray(0, 36)));
    });
    expect(second).toEqual(first);
  });
});

it("warns that particle learning may fail on a long series", () => {
  const { summary } = smc(SWITCHING(2), switchingData(101), { chains: 1, draws: 10, effort: 0.02 });
  expect(summary.warnings.join()).toContain("--without learning");
});

it("filters as the forward algorithm does when the parameters are known", () => {
  const y = switchingData(60).y.map((value, row) => (row === 20 ? NaN : value / 2));
  const { filtered } = smc(KNOWN_HMM, { y }, { draws: 20, effort: 2 });
  const exact = forward(y);
  // 16,000 particles, of which resampling leaves over a quarter distinct.
  expect(
    largestGap(
      filtered["s.prob.2"],
      exact.map(({ second }) => second),
    ),
  ).toBeLessThan(0.032);
  expect(
    largestGap(
      filtered["s.change"],
      exact.map(({ change }) => change),
    ),
  ).toBeLessThan(0.032);
  expect(
    largestGap(
      filtered.log_predictive,
      exact.map(({ logDensity }) => logDensity),
    ),
  ).toBeLessThan(0.06);
});

it.each([
  ["mu ~ Flat()\ny[t] ~ Normal(mu, sd: 1)", {}, /that of mu is improper/],
  [
    "h[t] ~ Normal(0, sd: 1)\nrequire h[t] < 2\ny[t] ~ Normal(h[t], sd: 1)",
    {},
    /requirement on a path/,
  ],
  ["mu ~ Normal(0, sd: 1)\ny[t] ~ Normal(mu, sd: 1)", { ess: 500 }, /do not apply/],
  ["mu ~ Normal(0, sd: 1)\ny[t] ~ Normal(mu, sd: 1)", { effort: 0 }, /--effort cannot be 0/],
  ["mu ~ Normal(0, sd: 1)\ny[t] ~ Normal(mu, sd: 1)", { method: "mcmc", effort: 2 }, /by MCMC/],
])("refuses %j with %j", (lines, options, message) => {
  expect(() => smc(`index t in rows\ndata y[t]\n${lines}`, { y: [1, 2] }, options)).toThrow(
    message,
  );
});
