import { describe, expect, it } from "vitest";
import { checkModel, formatDiagnostic } from "../../compiler/index.js";
import { MESSAGES } from "../../compiler/messages/index.js";
import { modelText } from "./model-text.js";

const N = "Normal(0, sd: 1)";
const MIXTURE = `ROWS; UNBOUNDED; g ~ Stick(1); z[t] ~ Categorical(g); y[t] ~ Normal(mu[z[t]], sd: 1)`;

/** The codes in order, and a model with «» around each place that must be underlined. */
const CASES = [
  ["syntax", "a ~ Normal«(»0, sd: 1"],
  ["too-large", `index j, k in 1..100000; «a»[j, k] ~ ${N}`],
  [
    "too-branched",
    `x0 ~ ${N}; ${branchingDefinitions(10)}; «a ~ Normal(if x0 > 0 then x10 else -x10, sd: 1)»`,
  ],
  ["too-large", "ROWS; «y[t] ~ Normal(y[t-1000000], sd: 1)»"],

  ["too-many-partials", "index j in 1..30; r[j] ~ Uniform(-1, 1); phi = «levinson(r)»"],
  ["age-of-non-path", "ROWS; y[t] ~ Normal(0, sd: 1); d[t] = «age(y)»[t]"],
  ["run-of-non-path", "ROWS; y[t] ~ Normal(0, sd: 1); d[t] = «run(y)»[t]"],
  [
    "run-with-sequences",
    "index t in rows by g; data y[t]; s[t] ~ Bernoulli(0.5); y[t] ~ Normal(«run(s)»[t], sd: 1)",
  ],
  [
    "runs-share-index",
    `ROWS; index r in 1..; s[t] ~ Bernoulli(0.5); m[r] ~ ${N}; m[1] = 0; y[t] ~ Normal(m[«run(s)»[t]], sd: 1)`,
  ],
  ["bad-key-tuple", `ROWS; index h in 1..; m[h] ~ ${N}; y[t] ~ Normal(m[«key([y[t-1]])»], sd: 1)`],
  ["key-not-subscript", "ROWS; s[t] ~ Bernoulli(0.5); y[t] ~ Normal(«key(s[t])», sd: 1)"],
  [
    "keys-share-index",
    `ROWS; index h in 1..; s[t] ~ Bernoulli(0.5); m[h] ~ ${N}; m[1] = 0; y[t] ~ Normal(m[«key(s[t])»], sd: 1)`,
  ],
  [
    "key-widths-differ",
    `ROWS; index h in 1..; s[t] ~ Bernoulli(0.5); m[h] ~ ${N}; y[t] ~ Normal(m[«key(s[t])»] + m[key([s[t], 1])], sd: 1)`,
  ],
  [
    "key-feeds-prior",
    `ROWS; index h in 1..; a ~ ${N}; m[h] ~ Normal(a, sd: 1); y[t] ~ Normal(m[«key(y[t-1] > a)»], sd: 1)`,
  ],
  ["partition-not-alone", "index k in 1..2; «b[k] ~ Partition([0.5, 0.5]) over k»; b[1] = [1, 1]"],
  ["hazard-of-non-integer", `a ~ Bernoulli(hazard(«${N}», 1))`],
  ["density-type", "logdensity D(x): «vector» = -x; a ~ D()"],
  ["support-reads-value", "logdensity D(x) in (0, «x») = -x; a ~ D()"],
  [
    "density-reads-model",
    `logdensity D(x) in (0, inf) = «log(r) - r * x»; r ~ Uniform(1, 2); a ~ D()`,
  ],
  ["missing-argument", "logdensity D(x, r) in (0, inf) = log(r) - r * x; a ~ «D()»"],
  ["whole-unbounded", `UNBOUNDED; a[k] ~ ${N}; factor «-a[k]^2»`],
  ["recursive-function", `def «f»(x) = 1 + f(x); a ~ Normal(f(1), sd: 1)`],
  ["declared-twice", `def f(x, «x») = x; a ~ Normal(f(1, 2), sd: 1)`],
  ["declared-twice", `def f(x) = x; def «f»(x) = x; a ~ ${N}`],
  ["function-arguments", `def f(x) = x; a ~ Normal(«f(1, 2)», sd: 1)`],
  ["unknown-name", `def f(x) = «z»; a ~ Normal(f(1), sd: 1)`],
  ["index-not-in-scope", `ROWS; def f(x) = x * y[«t»-1]; y[t] ~ Normal(f(1), sd: 1)`],
  ["cycle", `def f(x) = x * a; «a ~ Normal(f(1), sd: 1)»`],

  ["transform-without-data", `ROWS; «log(sigma)» ~ ${N}; y[t] ~ Normal(0, sd: sigma)`],
  ["transform-without-data", `ROWS; «log(h[t])» ~ ${N}; y[t] ~ Normal(0, sd: h[t])`],
  ["transform-without-data", `ROWS; «log(y[t-1])» ~ ${N}`],
  ["transform-without-data", `ROWS; «y(t)» ~ ${N}`],
  ["transform-repeats", `ROWS; «log(y[t] / (1 - y[t]))» ~ ${N}`],
  ["transform-repeats", `ROWS; d[t] = 2 * y[t]; «y[t] + d[t]» ~ ${N} rounded 1`],
  ["transform-not-invertible", `ROWS; «abs(y[t])» ~ ${N}`],
  ["transform-not-invertible", `ROWS; «0 * y[t]» ~ ${N}`],
  ["transform-not-invertible", `ROWS; «y[t]^y[t-1]» ~ ${N}`],
  ["transform-not-invertible", `ROWS; «(if t > 3 then y[t] else 0)» ~ ${N}`],
  ["transform-of-parameter", `ROWS; a ~ ${N}; «y[t] - a» ~ ${N}`],
  ["transform-of-parameter", `ROWS; y[before] ~ ${N}; «y[t] / y[t-1]» ~ ${N}`],
  [
    "transform-of-parameter",
    `ROWS; a ~ ${N}; m[before] = 0; m[t] = m[t-1] + a; «y[t] * m[t]» ~ ${N}`,
  ],
  ["transform-not-continuous", "index t in rows; data n[t]: int; n[t] - 1 ~ «Poisson»(1)"],
  ["wrong-shape", `ROWS; «y[t] * [1, 2]» ~ ${N}`],
  ["given-twice", `ROWS; y[t] ~ ${N}; log(«y[t]») ~ ${N}`],
  ["cycle", `ROWS; «y[t] - y[first] ~ ${N}»`],
  ["empty-truncation", `ROWS; «sqrt(y[t]) ~ ${N} in (-2, -1)»`],
  ["unknown-function", `ROWS; «ln»(y[t]) ~ ${N}`],

  ["unknown-name", "sigma ~ Exponential(rate: 1); a ~ Normal(0, sd: «sigam»)"],
  ["unknown-name", `index k in 1..«K»; mu[k] ~ ${N}`],
  ["unknown-name", `σ ~ ${N}; 𝛽 ~ Normal(σ, sd: «constructor»)`],
  ["not-a-row", `FINITE; a[k] ~ ${N}; b = a[«last»]`],
  ["unknown-index", `data y[«t»]; y[t] ~ Normal(y[t-1], sd: 1)`],
  ["unknown-name", `ROWS; index i in levels(«c»); y[t] ~ ${N}`],
  [
    "sequence-column",
    `index t in rows by id; data y[t]; a[«id»] ~ ${N}; y[t] ~ Normal(a[id], sd: 1)`,
  ],
  ["sequence-column", `index t in rows by id; data y[t]; y[t] ~ Normal(«id»[t], sd: 1)`],
  ["unknown-function", "a ~ Normal(0, sd: «sqr»(2))"],
  ["unknown-distribution", "a ~ «dnorm»(0, 1)"],
  ["foreign-distribution", "a ~ «neg_binomial_2_log»(1, 2)"],
  ["link-for-inverse", `b ~ ${N}; a ~ Bernoulli(«probit(b)»)`],
  ["link-for-inverse", `b ~ ${N}; p = logit(b); a ~ Binomial(3, «p»)`],
  ["trials-not-whole", "p ~ Beta(1, 1); a ~ Binomial(«p», 0.5)"],
  ["half-distribution", "a ~ «HalfCauchy»(1)"],
  ["distribution-in-expression", "a = «Normal»(0, sd: 1)"],
  ["unknown-type", "index t in rows; data n[t]: «integer»; n[t] ~ Poisson(1)"],
  ["declared-twice", `FINITE; «k» ~ ${N}`],
  ["given-twice", `a ~ ${N}; «a» ~ ${N}`],
  ["index-not-in-scope", `FINITE; mu[k] ~ ${N}; a ~ Normal(mu[«k»], sd: 1)`],
  ["unused-variable", `ROWS; «a» ~ ${N}; y[t] ~ ${N}`],
  [
    "shocks-feed-recursion",
    `ROWS; z[t] ~ ${N}; h[first] = z[first]; «h[t] = 0.9 * h[t-1] + z[t] / 3»; y[t] ~ Normal(h[t], sd: 1)`,
  ],
  ["no-indicator-function", `a ~ ${N}; b ~ Normal(«I»(a < 0), sd: 1)`],
  ["spread-is-not-scale", "a ~ StudentT(0, df: 5, «sd»: 1)"],
  ["degrees-come-second", "n ~ Uniform(2, 9); a ~ «StudentT(n, 0, 1)»"],
  ["definition-delays-start", `ROWS; y[t] ~ ${N}; «d» = sum(y[t-1] for t)`],
  ["no-modelled-data", `index t in rows; a ~ ${N}; «y»[t] ~ Normal(a, sd: 1)`],

  ["argument-needs-name argument-needs-name", "a ~ Gamma(«2», «3»)"],
  ["missing-argument", "a ~ «Normal(0)»"],
  ["unknown-argument", "a ~ Normal(0, «sigma»: 1)"],
  ["surplus-argument", "a ~ Normal(0, sd: 1, «var»: 1)"],
  ["var-or-cov", "a ~ Normal([0, 0], var: «identity(2)»)"],
  ["function-arguments", "a ~ Normal(«exp(1, 2)», sd: 1)"],

  ["not-constant", `K ~ Poisson(3); index k in 1..«K»; mu[k] ~ ${N}`],
  ["bad-index-range", `index k in «0»..3; mu[k] ~ Normal(k, sd: 1)`],
  ["bad-index-range", `const K = 2.5; index k in 1..«K»; mu[k] ~ ${N}`],
  ["second-rows", `ROWS; «index u in rows by id»; y[t] ~ ${N}`],
  ["data-needs-rows", `data «y»; y ~ ${N}`],
  ["levels-of-non-category", `ROWS; index v in levels(«y»); y[t] ~ ${N}`],
  ["data-defined", "ROWS; «y[t]» = 1"],
  ["bad-target", `FINITE; mu[«k+1»] ~ Normal(k, sd: 1)`],
  ["position-zero", "ROWS; h[«0»] = 0; h[t] = h[t-1]; y[t] ~ Normal(h[t], sd: 1)"],
  ["numbered-row", `ROWS; «y[1]» ~ ${N}; y[t] ~ Normal(y[t-1], sd: 1)`],
  ["repeated-index", `FINITE; «P[k, k]» ~ ${N}`],
  ["targets-disagree", `ROWS; «y» ~ Normal(y[t-1], sd: 1)`],
  ["not-covered", `ROWS; «y[first]» ~ ${N}`],
  ["overrides-overlap", `index j, k in 1..2; a[j, k] ~ ${N}; a[1, k] = 0; «a[j, 1]» = 1`],
  ["presample-with-sequences", `index t in rows by id; «h»[before] ~ ${N}; h[t] ~ ${N}`],

  ["wrong-shape", "ROWS; y[t] ~ Normal(«y», sd: 1)"],
  ["wrong-shape", `ROWS; FINITE; mu[k] ~ ${N}; y[t] ~ Normal(«mu», sd: 1)`],
  ["sizes-differ", "a ~ Normal(«[0, 0, 0]», cov: identity(2))"],
  ["too-many-subscripts", `a ~ ${N}; b = «a[1]»`],
  [
    "out-of-range",
    `ROWS; data c[t]: category; index d in levels(c); a[d] ~ Normal(a[«d-1»], sd: 1); y[t] ~ Normal(a[c[t]], sd: 1)`,
  ],
  ["subscript-not-integer", `FINITE; mu[k] ~ ${N}; a = mu[«mu[1]»]`],
  ["binary-subscript", `FINITE; mu[k] ~ ${N}; s ~ Bernoulli(0.5); a = mu[«s»]`],
  ["out-of-range", "FINITE; mu[k] ~ Normal(mu[«k-1»], sd: 1)"],
  ["out-of-range", `FINITE; mu[k] ~ ${N}; «mu[3]» ~ ${N}`],
  ["bad-row", "ROWS; y[t] ~ Normal(y[«t+1»], sd: 1)"],
  ["bad-row", "ROWS; n ~ Poisson(2); y[t] ~ Normal(y[«t-1-n»], sd: 1)"],
  ["range-not-integer", "ROWS; y[t] ~ Normal(sum(y[t-i] for i in 1..«2.5»), sd: 1)"],
  ["range-not-bounded", "ROWS; n ~ Poisson(2); y[t] ~ Normal(sum(y[t-i] for i in 1..«n»), sd: 1)"],
  [
    "unknown-inside-sum",
    "index i in 1..3; a ~ Normal(root(«sum(x^i for i) - 1» for x in 0..1), sd: 1)",
  ],
  ["unknown-unused", "a ~ Normal(root(«2 - 1» for x in 0..1), sd: 1)"],
  ["range-not-fixed", "n ~ DiscreteUniform(1, 2); a ~ Normal(sum([1, 2][«1..n»]), sd: n)"],
  ["empty-range", "a ~ Normal([1, 2][«2..1»], sd: 1)"],
  ["out-of-range", "a ~ Normal([1, 2][«1..3»], sd: 1)"],
  ["bad-slice", "ROWS; y[t] ~ Normal(sum(y[«1..3»]), sd: 1)"],
  ["bad-unbounded-subscript", `${MIXTURE}; mu[k] ~ Normal(mu[«k+1»], sd: 1)`],
  ["whole-unbounded", `${MIXTURE}; mu[k] ~ ${N}; top = «max(mu)»`],
  ["not-measure", "UNBOUNDED; g ~ DP(«1») over k"],
  ["needs-over", "w ~ «Dirichlet(1)»"],
  ["clause-not-allowed", `a ~ ${N} rounded «1»`],
  ["text-not-allowed", 'a ~ Normal(«"a"», sd: 1)'],
  ["data-type-mismatch", "ROWS; y[t] ~ «Poisson»(1)"],
  ["lines-disagree", `FINITE; x[k] ~ ${N}; «x[1] ~ Poisson(1)»`],
  ["rounding-differs", `ROWS; y[t] ~ ${N} rounded 1; «y[first] ~ ${N}»`],
  ["summary-not-constant", `a ~ ${N}; q = «quantile([a, 1], 0.5)»`],

  ["outside-support outside-support", "a ~ Gamma(shape: «-1», rate: «0»)"],
  ["outside-support", "a ~ Binomial(«2.5», 0.5)"],
  ["outside-support", "a ~ Uniform(0, «inf»)"],
  ["outside-support", "a ~ Dirichlet(«[0, 0]»)"],
  ["outside-support", "a ~ Normal(0, cov: «[[1, 0.5], [0, 1]]»)"],
  ["outside-support", "a ~ Wishart(df: «2», scale: identity(3))"],
  ["not-a-number", `«a ~ ${N} in (log(-1), 1)»`],
  ["may-leave-support", `s ~ ${N}; a ~ Normal(0, sd: «s»)`],
  ["empty-truncation", "«a ~ Exponential(rate: 1) in (-2, -1)»"],
  ["probabilities-do-not-sum", "a ~ Categorical(«[0.5, 0.6]»)"],
  ["improper-per-state", `${MIXTURE}; «mu[k] ~ Flat()»`],
  ["improper-unused", "«a ~ Flat()»"],
  ["ordinal-needs-data", `a ~ ${N}; b ~ «Ordinal»(a, cuts: [0, 1])`],
  [
    "ordinal-needs-latent",
    `index t in rows; data y[t]: int; a ~ ${N}; «y[t] ~ Ordinal(a, cuts: [0, 1])»`,
  ],
  ["requirement-on-data", `ROWS; y[t] ~ ${N}; «require y[t] > 0»`],
  ["not-a-condition", `a ~ ${N}; require «a»`],
  ["requirement-never-holds", `a ~ ${N}; «require 1 > 2»`],
  [
    "requirement-on-unbounded",
    `${MIXTURE}; mu[1] ~ ${N}; mu[k] ~ Normal(mu[k-1], sd: 1); «require mu[k] > 0»`,
  ],
  ["requirement-on-unbounded", `${MIXTURE}; mu[k] ~ ${N}; «require mu[k] >= mu[1]»`],

  ["cycle", "«a ~ Normal(b, sd: 1)»; b ~ Normal(a, sd: 1)"],
  ["cycle", "ROWS; e[t] = y[t] - 1; «y[t] ~ Normal(e[t], sd: 1)»"],
  ["no-start", "ROWS; «h[t] ~ Normal(h[t-1], sd: 1)»; y[t] ~ Normal(h[t], sd: 1)"],

  // One mistake neither hides another nor is reported again through what reads it.
  ["syntax outside-support", "a ~ Normal«(»0, sd: 1; b ~ Normal(a, sd: «-1»); c = a + b"],
  ["unknown-name outside-support", "b ~ Normal(«a» + a, sd: «-1»)"],
  [
    "not-measure",
    `ROWS; UNBOUNDED; P[k] ~ DP(«1») over k; s[t] ~ Categorical(P[s[t-1]]); y[t] ~ Normal(s[t], sd: 1)`,
  ],
  ["argument-needs-name", "ROWS; a ~ Flat(); y[t] ~ Normal(a, «1»)"],
  ["unknown-distribution bad-row", "ROWS; a ~ «normal»(0, sd: 1); y[t] ~ Normal(a, sd: y[«t+1»])"],
  ["", `a ~ ${N}; b ~ Normal(if a > 0 then log(a) else 0, sd: if a > 0 then a else 1)`],
  ["", `a ~ ${N}; b ~ Normal(0, sd: a); require a > 0`],
];

const WHOLE_MODEL_CASES = [
  ["empty-model", "ROWS", {}],
  ["unknown-constant", `a ~ ${N}`, { set: { K: 2 } }],
  ["unknown-rule", `a ~ ${N}`, { without: ["luck"] }],
  ["too-deep", `x0 ~ ${N}; ${deepDefinitions()}`, {}],
  ["too-long", `x ~ ${N} #${"x".repeat(200_000)}`, {}],
] as const;

function branchingDefinitions(count) {
  const line = (_, n) => `x${n + 1} = if x0 < ${n} then x${n} + 1 else 2 * x${n}`;
  return Array.from({ length: count }, line).join(";");
}

function deepDefinitions() {
  const line = (_, n) => `x${n + 1} = ${"sin(".repeat(150)}x${n}${")".repeat(150)}`;
  return Array.from({ length: 90 }, line).join(";");
}

const check = (text, options = {}) => checkModel(modelText(text), { name: "model", ...options });

function markedPlaces(marked) {
  const unmarked = (text) => [...text.replace(/[«»]/g, "")];
  return modelText(marked)
    .split("\n")
    .flatMap((text, line) =>
      [...text.matchAll(/«(.*?)»/g)].map((match) => ({
        line: line + 1,
        column: unmarked(text.slice(0, match.index)).length + 1,
        length: [...match[1]].length,
      })),
    );
}

describe("mistakes", () => {
  it.each(CASES)("%s: %s", (codes, marked) => {
    const expected = markedPlaces(marked).map((at, n) => ({ code: codes.split(" ")[n], ...at }));
    expect(check(marked.replace(/[«»]/g, ""))).toMatchObject(expected);
  });

  it.each(WHOLE_MODEL_CASES)("%s", (code, text, options) => {
    expect(check(text, options)).toMatchObject([{ code, excerpt: "" }]);
  });

  it("has a case for every message", () => {
    const tested = [...CASES, ...WHOLE_MODEL_CASES].flatMap(([codes]) => codes.split(" "));
    const names = tested.map((code) => code.replace(/-(.)/g, (_, letter) => letter.toUpperCase()));
    expect(Object.keys(MESSAGES).filter((name) => !names.includes(name))).toEqual([]);
  });

  it("shows each with its excerpt, caret and way out", () => {
    const diagnostics = check(`ROWS; mu ~ Normal(0, 1); sigma ~ Cauchy(0, scale: 1)
      y[t] ~ Normal(muu, sd: sigma)`);
    expect(diagnostics.map((found) => formatDiagnostic(found, "m.stk")).join("\n")).toBe(`\
m.stk:3:16: error: This argument of Normal must be named: textbooks differ on what it means. [argument-needs-name]
  3 | mu ~ Normal(0, 1)
    |                ^
    = Name it sd:, var:, precision: or cov:
m.stk:5:15: error: muu is not defined. [unknown-name]
  5 | y[t] ~ Normal(muu, sd: sigma)
    |               ^^^
    = Did you mean mu?
m.stk:5:24: error: The sd of Normal must be positive, but the prior of sigma allows other values. [may-leave-support]
  5 | y[t] ~ Normal(muu, sd: sigma)
    |                        ^^^^^
    = Give sigma a prior that keeps it there, or truncate its prior: in (0, inf).`);
  });
});
