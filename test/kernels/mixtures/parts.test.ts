import { describe, expect, test } from "vitest";
import { stationary } from "../../../runtime/math/index.js";
import { planOf } from "../../compiler/model-text.js";
import { refusal, valuesOf } from "../../workflow/data/read.js";

const lawOf = (rows: number[][]) => [
  ...stationary(new Float64Array(rows.length), Float64Array.from(rows.flat()), rows.length),
];

describe("stationary", () => {
  test("is left as it is by a step of the chain", () => {
    const P = [
      [0.1, 0.2, 0.3, 0.4],
      [0, 0.5, 0, 0.5],
      [0.7, 0.1, 0.1, 0.1],
      [0.25, 0, 0.05, 0.7],
    ];
    const law = lawOf(P);
    expect(law.reduce((sum, p) => sum + p)).toBeCloseTo(1, 14);
    law.forEach((p, to) =>
      expect(law.reduce((sum, q, from) => sum + q * P[from][to], 0)).toBeCloseTo(p, 14),
    );
  });

  test("keeps its digits when the chain hardly moves", () => {
    expect(
      lawOf([
        [1, 1e-200],
        [3e-200, 1],
      ])[0],
    ).toBeCloseTo(0.75, 14);
  });

  test("gives nothing to a state that is left for good", () => {
    expect(
      lawOf([
        [0.5, 0.5, 0],
        [0, 0.9, 0.1],
        [0, 0, 1],
      ]),
    ).toEqual([0, 0, 1]);
  });

  test("is undefined for two closed classes, or rows that are no probabilities", () => {
    for (const row of [
      [1, 0],
      [0.5, 0.6],
      [1.5, -0.5],
    ])
      expect(lawOf([row, [0, 1]])).toEqual([NaN, NaN]);
  });
});

describe("plans", () => {
  const SWITCHING = `index t in rows; index k in 1..3; data y[t]; P[k] ~ Dirichlet(1) over k
    mu[k] ~ Normal(0, sd: 1); s[t] ~ Categorical(P[s[t-1]])`;
  const PLAIN = `${SWITCHING}; y[t] ~ Normal(mu[s[t]], sd: 1)`;
  const kernels = (name: string, text: string, without: string[] = []) =>
    planOf(text, { without })
      .explanation.steps.filter(({ variables }) => variables.includes(name))
      .map(({ kernel }) => kernel)
      .join(" | ");

  test("a stationary start keeps the filter, the Dirichlet draw and the symmetry of the labels", () => {
    const text = `${PLAIN}; s[first] ~ Categorical(stationary(P))`;
    expect(kernels("s", text)).toMatch(/^forward filtering/);
    expect(kernels("P", text)).toMatch(/^proposal from the conjugate Dirichlet[^|]*$/);
    expect(kernels("P", text, ["corrected"])).toMatch(/^slice/);
    expect(planOf(text).description.labelSets[0].exchangeable).toBe(true);
  });

  test("a start that singles out a state does not keep the symmetry", () => {
    for (const line of [
      "s[first] ~ Categorical(stationary(P)); require stationary(P)[1] > 0.5",
      "s[first] ~ Categorical(stationary([[0.9, 0.1, 0], [0.2, 0.7, 0.1], [0, 0.5, 0.5]]))",
      "s[first] ~ Categorical(stationary(P)); require inverse(P)[1, 1] > 0",
      "Q[k] ~ Dirichlet([1, 2, 3]) over k; s[first] ~ Categorical(stationary(Q))",
    ])
      expect(planOf(`${PLAIN}; ${line}`).description.labelSets[0].exchangeable).toBe(false);
  });

  test("two chains that start from one stationary law are renumbered together", () => {
    const { labelSets } = planOf(`${PLAIN}; s[first] ~ Categorical(stationary(P))
      index j in 1..3; Q[j] ~ Dirichlet(1) over j
      r[t] ~ Categorical(Q[r[t-1]]); r[first] ~ Categorical(stationary(P))`).description;
    expect(labelSets).toHaveLength(1);
  });

  test("a factor on every row is too much to correct for", () => {
    expect(kernels("P", `${SWITCHING}; y[t] ~ Normal(mu[s[t]] + P[1, 1], sd: 1)`)).toMatch(
      /^slice/,
    );
  });

  test("only bare comparisons become bounds", () => {
    const ordered = `${PLAIN}; require mu[1] < mu[2] and mu[2] < mu[3]`;
    expect(kernels("mu", ordered)).toMatch(/between the bounds[^|]*$/);
    expect(kernels("mu", ordered, ["ordered", "rejection"])).toMatch(/\| slice/);
    for (const other of ["mu[1] + mu[2] < 1", "mu[1] < mu[2] or mu[1] < mu[3]"])
      expect(kernels("mu", `${PLAIN}; require ${other}`)).toMatch(/until the requirements hold$/);
  });
});

describe("rank in a binding", () => {
  const FILE = "a,b\n5,1\n1,1\n,1\n5,1\n9,1\n0,1\n";

  test("shares ties, skips gaps and keeps to the chosen rows", () => {
    expect(valuesOf(FILE, { bind: { y: "rank(a)" }, to: 5 })).toEqual([0.5, 0.2, NaN, 0.5, 0.8]);
  });

  test("must be outermost", () => {
    expect(refusal(() => valuesOf(FILE, { bind: { y: "diff(rank(a))" } }))).toMatch(/outermost/);
  });
});
