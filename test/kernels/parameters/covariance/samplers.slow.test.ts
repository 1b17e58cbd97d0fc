import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { emitJavaScript } from "../../../../compiler/emit/index.js";
import { planModel } from "../../../../compiler/index.js";
import { evenly, integers } from "../../../exact/domains.js";
import { type Case, holdToExact, samplerOf } from "../../../exact/harness.js";
import * as dense from "./dense.js";

const S = dense.days(12, 2);
const LONGEST = 4;

const likelihood = (w: number, l: number, nu: number): number =>
  S.slice(LONGEST).reduce((product, day, at) => {
    const recent = dense.meanOf(S.slice(LONGEST + at - l, LONGEST + at));
    const V = dense.build(2, 2, (i, j) => (1 - w) * Number(i === j) + w * recent[i][j]);
    return product * Math.exp(dense.inverseWishartLogDensity(day, nu, dense.scaled(nu - 3, V)));
  }, 1);

const windowed: Case = {
  model: `data S[t]: matrix
    w ~ Uniform(0, 1)
    l ~ DiscreteUniform(1, ${LONGEST})
    nu ~ DiscreteUniform(4, 12)
    def V(t) = (1 - w) * identity(2) + w * mean(S[t-u] for u in 1..l)
    S[t] ~ InverseWishart(df: nu, scale: (nu - 3) * V(t))`,
  data: { S },
  over: { w: evenly(0, 1), l: integers(1, LONGEST), nu: integers(4, 12) },
  weight: ({ w, l, nu }) => likelihood(w, l, nu),
};

test("a weight and a window inside a scale move by Metropolis steps", () => {
  const summaries = samplerOf(windowed).steps.map(({ summary }) => summary);
  expect(summaries).toContainEqual(expect.stringMatching(/w and l: Metropolis/));
});

holdToExact({ "a weight and a window inside an inverse Wishart's scale": windowed });

// Under a flat likelihood the posterior is the prior. The paper's step for the concentration gives 2.049.
holdToExact({
  "a mixture's concentration keeps its prior under a flat likelihood": {
    model: `index k in 1..
      data S[t]: matrix
      eta ~ Gamma(shape: 2, rate: 1)
      g ~ Stick(eta) over k
      z[t] ~ Categorical(g)
      A[k] ~ Wishart(df: 2, scale: identity(1) / 2)
      S[t] ~ InverseWishart(df: 7, scale: 5 * identity(1) + 0 * A[z[t]])`,
    data: { S: dense.days(5, 1) },
    sweeps: 60_000,
    report: ({ eta }) => [eta, eta * eta],
    exact: [2, 6],
  },
});

test("logDensity is the same code with and without matrix forms and tables", () => {
  const source = readFileSync("models/covariance/realized-covariance-hdp.stk", "utf8");
  const bodyOf = (without: string[]) => {
    const code = emitJavaScript(planModel(source, { name: "model", without }));
    const [body] = /^ {2}function logDensity\(\)[^]*?^ {2}\}/m.exec(code)!;
    // Working memory is numbered in the order of its first use.
    return body.replace(/(?<=[a-zA-Z])\d+/g, "").replace(/\s|,(?=\s*\))/g, "");
  };
  expect(bodyOf([])).toContain("InverseWishart.logDensity");
  expect(bodyOf([])).toBe(bodyOf(["matrix-form", "row-tables"]));
});
