import { describe, expect, it } from "vitest";
import { compile, dataOf, warmedUp } from "../support/sampler.js";
import { modelText, planOf } from "./model-text.js";

const N = "Normal(0, sd: 1)";
const G = "Gamma(shape: 2, rate: 1)";
const IG = "InverseGamma(shape: 2, scale: 1)";
const COUNTS = "index t in rows; data n[t]: int";
const VECTORS = "index t in rows; data y[t]: vector";
const MIXTURE = "UNBOUNDED; g ~ Stick(1); s[t] ~ Categorical(g)";
const HDP = "UNBOUNDED; g ~ Stick(1); s[t] ~ Categorical(P[s[t-1]])";
const MEANS = `mu[k] ~ ${N}; y[t] ~ Normal(mu[s[t]], sd: 1)`;

const stepFor = (name, text) =>
  planOf(text, { without: ["split-merge"] }).explanation.steps.find(({ variables }) =>
    variables.includes(name),
  );

describe("spellings of one model", () => {
  const priors = `ROWS; CHAIN; data x[t]; a[k] ~ ${N}; b[k] ~ ${N}; v[k] ~ ${IG}`;
  const [plain, ...others] = [
    "y[t] ~ Normal(a[s[t]] + b[s[t]] * x[t], var: v[s[t]])",
    "y[t] ~ Normal(dot([a[s[t]], b[s[t]]], [1, x[t]]), sd: sqrt(v[s[t]]))",
    "y[t] ~ Normal((2 * x[t] * b[s[t]] - -2 * a[s[t]]) / 2, precision: 1 / v[s[t]])",
    "m[t, k] = a[k] + b[k] * x[t]; sigma = v^0.5; y[t] ~ Normal(m[t, s[t]], sd: sigma[s[t]])",
  ].map((likelihood) => `${priors}; ${likelihood}`);
  const data = dataOf({ x: [1, 2, 0, -1, 3, 1], y: [0.4, 1.9, -0.3, 2.2, -1.5, 0.8] });
  const drawsOf = (text) => {
    const sampler = warmedUp(compile(modelText(text)), data, { warmup: 25 });
    return ["a", "b", "v", "P", "s"].flatMap((name) => [...sampler.read(name)]);
  };

  it.each(others)("give one plan, and the same draws: %s", (text) => {
    expect(planOf(text).explanation).toEqual(planOf(plain).explanation);
    expect(stepFor("a", text)).toMatchObject({ variables: ["a", "b"], reason: null });
    expect(drawsOf(text)).toEqual(drawsOf(plain).map((draw) => expect.closeTo(draw, 8)));
  });
});

describe("conjugate pairs", () => {
  const wishart = "(df: 4, scale: identity(2))";
  it.each([
    [/^normal,/, `ROWS; x ~ ${N}; y[t] ~ Normal(2 * x - 1, sd: 1)`],
    [/^normal,/, `ROWS; x ~ ${N} in (0, 1); y[t] ~ Normal(x * y[t-1], var: y[t-1]) rounded 0.1`],
    [/^normal,/, `${VECTORS}; x ~ Normal(0, cov: identity(2)); y[t] ~ Normal(x, cov: identity(2))`],
    [/^normal,/, `ROWS; CHAIN; x[k] ~ ${N}; y[t] ~ Normal(x[s[t]], sd: 1)`],
    [/^normal,/, `ROWS; ${MIXTURE}; x ~ ${N}; ${MEANS.replace("Normal(0", "Normal(x")}`],
    [/^gamma with Normal/, `ROWS; x ~ ${G} in (1, 2); y[t] ~ Normal(0, var: y[t-1] / x)`],
    [/^gamma with Normal/, `ROWS; CHAIN; x[k] ~ ${G}; y[t] ~ Normal(0, precision: x[s[t]])`],
    [/^gamma with Exponential/, `ROWS; x ~ ${G}; y[t] ~ Exponential(rate: x)`],
    [/^gamma with Poisson/, `${COUNTS}; CHAIN; x[k] ~ ${G}; n[t] ~ Poisson(t * x[s[t]])`],
    [
      /^gamma with Gamma/,
      `${COUNTS}; ${MIXTURE}; x ~ ${G}; l[k] ~ Gamma(shape: 2, rate: x); n[t] ~ Poisson(l[s[t]])`,
    ],
    [/^inverse gamma with Normal/, `ROWS; x ~ ${IG} in (0, 2); y[t] ~ Normal(0, sd: sqrt(3 * x))`],
    [
      /^inverse gamma with Normal/,
      `ROWS; ${MIXTURE}; x ~ ${IG}; ${MEANS.replace("sd: 1", "var: x")}`,
    ],
    [/^inverse gamma with Exponential/, `ROWS; x ~ ${IG}; y[t] ~ Exponential(mean: x)`],
    [
      /^normal-inverse-gamma/,
      `ROWS; CHAIN; x[k] ~ ${IG}; m[k] ~ Normal(0, var: 9 * x[k]); y[t] ~ Normal(m[s[t]], var: x[s[t]])`,
    ],
    [/^Wishart/, `${VECTORS}; x ~ Wishart${wishart}; y[t] ~ Normal(0, precision: x)`],
    [
      /^Wishart/,
      `${VECTORS}; ${MIXTURE}; x ~ Wishart${wishart}; m[k] ~ Normal(0, precision: x)
      y[t] ~ Normal(m[s[t]], sd: 1)`,
    ],
    [
      /^inverse Wishart/,
      `${VECTORS}; CHAIN; x[k] ~ InverseWishart${wishart}; y[t] ~ Normal(0, cov: x[s[t]])`,
    ],
    [
      /^normal-inverse-Wishart/,
      `${VECTORS}; ${MIXTURE}; x[k] ~ InverseWishart${wishart}; m[k] ~ Normal(0, cov: 9 * x[k])
      y[t] ~ Normal(m[s[t]], cov: x[s[t]])`,
    ],
    [/^beta with Binomial/, `${COUNTS}; CHAIN; x[k] ~ Beta(1, 1); n[t] ~ Binomial(5, 1 - x[s[t]])`],
    [/^beta with Bernoulli/, `${COUNTS}; x ~ Beta(1, 1) in (0.5, 1); n[t] ~ Bernoulli(x)`],
    [/^beta with Breaks/, `ROWS; UNBOUNDED; x ~ Beta(1, 9); s[t] ~ Breaks(x); ${MEANS}`],
    [/^Dirichlet/, `${COUNTS}; CHAIN; x[k] ~ Dirichlet([1, 1, 1]); n[t] ~ Categorical(x[s[t]])`],
  ])("%s in %s", (pair, text) => {
    expect(stepFor("x", text).conjugate_pair).toMatch(pair);
  });

  it.each([
    [/variance of y/, `x ~ ${N}; y[t] ~ Normal(x, var: x^2 + 1)`],
    [/multiple/, `x ~ ${IG}; y[t] ~ Normal(x, var: x)`],
    [/multiple/, `x ~ ${IG}; y[t] ~ Normal(0, var: x + 1)`],
    [/multiple/, `x ~ ${IG}; y[t] ~ Normal(0, sd: x)`],
    [/multiple/, `x ~ ${G}; y[t] ~ Normal(0, var: x)`],
    [/multiple/, `x ~ ${G}; y[t] ~ Gamma(shape: x, rate: x)`],
    [/ y/, `x ~ ${N}; y[t] ~ Normal(x * x, sd: 1)`],
    [/ y/, `x ~ ${N}; y[t] ~ Normal(if x > 0 then x else 0, sd: 1)`],
    [/y is not normal/, `x ~ ${N}; y[t] ~ Gamma(shape: 3, rate: exp(x))`],
    [/ b/, `x ~ Beta(1, 1); b ~ Bernoulli(x / 2); y[t] ~ Normal(b, sd: 1)`],
    [/truncated y/, `x ~ ${N}; y[t] ~ Normal(x, sd: 1) in (0, inf)`],
    [/truncated y/, `x ~ ${N}; y[t] ~ ${N} in (x, inf)`],
    [
      /recursion/,
      `x ~ ${N}; e[before] = 0; e[t] = y[t] - x * e[t-1]; y[t] ~ Normal(x * e[t-1], sd: 1)`,
    ],
  ])("are not found, because of %s, in %s", (reason, text) => {
    expect(stepFor("x", `ROWS; ${text}`)).toMatchObject({
      conjugate_pair: null,
      reason: expect.stringMatching(reason),
    });
  });

  it("draws the two factors of a product apart", () => {
    const text = `ROWS; a ~ ${N}; b ~ ${N}; y[t] ~ Normal(a * b, sd: 1)`;
    expect(["a", "b"].map((name) => stepFor(name, text).variables)).toEqual([["a"], ["b"]]);
  });
});

describe("labels", () => {
  it.each([
    [/^forward filtering/, true, "CHAIN"],
    [/^beam/, true, `${HDP}; P[k] ~ DP(2 * g)`],
    [/^beam/, true, `${HDP}; kappa ~ ${G}; P[k] ~ DP(2 * g + kappa * onehot(k))`],
    [/^slice sampling of the labels/, true, MIXTURE],
    [/^forward filtering/, true, "CHAIN; gap = mu[2] - mu[1]"],
    [/^forward filtering/, false, "CHAIN; mu[1] ~ Normal(-1, sd: 1)"],
    [/^forward filtering/, false, "CHAIN; P[1] ~ Dirichlet([9, 1])"],
    [/^forward filtering/, false, "CHAIN; require mu[1] < mu[2]"],
    [/^forward filtering/, false, "CHAIN; s[first] = 1"],
    [/^forward filtering/, false, "CHAIN; data x[t]; x[t] ~ Normal(s[t], sd: 1)"],
    [/break|left-to-right/, false, "FINITE; s[t] ~ Breaks(0.1)"],
  ])("get %s, exchangeable %s, in %s", (kernel, exchangeable, labels) => {
    const text = `ROWS; ${labels}; ${MEANS}`;
    expect(stepFor("s", text).kernel).toMatch(kernel);
    expect(planOf(text).description.labelSets).toMatchObject([{ exchangeable }]);
  });

  it.each([
    [/s starts uniformly/, "CHAIN"],
    [/s starts from g/, `${HDP}; P[k] ~ DP(2 * g)`],
    [/s starts from g/, `${HDP.replace("UNBOUNDED", "FINITE")}; P[k] ~ DP(2 * g + onehot(k))`],
    [/^(?!.*starts)/, "CHAIN; s[first] ~ Categorical([0.9, 0.1])"],
  ])("start as %s in %s", (note, labels) => {
    expect(planOf(`ROWS; ${labels}; ${MEANS}`).explanation.notes.join(" ")).toMatch(note);
  });
});

describe("the first modelled row", () => {
  const lagged = (mean) => `y[t] ~ Normal(${mean}, sd: 1)`;
  it.each([
    [1, lagged("0")],
    [2, lagged("y[t-1]")],
    [1, `y[first] ~ ${N}; ${lagged("y[t-1]")}`],
    [2, `y[first] ~ ${N}; ${lagged("y[t-2]")}`],
    [1, `y[before] = 0; ${lagged("y[t-3]")}`],
    [4, `index j in 1..3; ${lagged("sum(y[t-j] for j)")}`],
    [3, `data x[t]; d[t] = x[t] - x[t-1]; ${lagged("d[t-1]")}`],
    [1, `unused[t] = y[t-5]; ${lagged("0")}`],
    [1, `e[before] = 0; e[t] = y[t] - e[t-1]; ${lagged("e[t-1]")}`],
    [1, lagged("if t > 1 then y[t-1] else 0")],
  ])("is %i in %s", (row, text) => {
    expect(planOf(`ROWS; ${text}`).description.lagRows + 1).toBe(row);
  });
});
