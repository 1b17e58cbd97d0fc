import { expect, it } from "vitest";
import { Random } from "../../../../runtime/index.js";
import { checkSuitability, requireSuited } from "../../../../workflow/data/suitability/check.js";
import { compile } from "../../../support/sampler.js";
import { datasetOf, modelOf, refusalOf, twoLevels } from "./suit.js";

const A = "a ~ Gamma(shape: 2, rate: 1)";
const P = "p ~ Beta(2, 2)";
const Y = `data y[t]; ${A}`;
const XY = `data x[t]; ${Y}`;
const COUNT = `data n[t]: int; data x[t]; ${A}`;
const TRIALS = `data n[t]: int; data k[t]: int; ${P}; k[t] ~ Binomial(n[t], p)`;
const GROUPS = "data y[t]; data g[t]: int; index j in 1..3; m[j] ~ Normal(0, sd: 1)";
const [GOOD, BAD] = [1, 3].map((off) => [
  [2, off],
  [off, 2],
]);

const REFUSED: [string, string, object, RegExp][] = [
  [
    "a negative count",
    "poisson-hmm",
    { n: [1, -30, 2, -1, -2] },
    /^At year 2002: n must be zero or more .* it is -30\. 2 other rows have this fault, the last at year 2005/,
  ],
  [
    "a fraction",
    "poisson-breaks",
    { n: [1, 2.5] },
    /^At year 2002: n must be a whole number .* 2\.5\. No other row/,
  ],
  [
    "more successes than trials",
    TRIALS,
    { n: [5, 10], k: [5, 12] },
    /2002: k must be at most the number of trials .* 12, with n\[t\] = 10/,
  ],
  [
    "a negative number of trials",
    TRIALS,
    { n: [5, -1], k: [5, 0] },
    /2002: the n of k must be zero or more/,
  ],
  [
    "a flag of 2",
    `data k[t]: int; ${P}; k[t] ~ Bernoulli(p)`,
    { k: [0, 2] },
    /2002: k must be 0 or 1/,
  ],
  [
    "a zero under a gamma",
    `${Y}; y[t] ~ Gamma(shape: a, rate: 1)`,
    { y: [1, 0] },
    /2002: y must be positive under its Gamma/,
  ],
  [
    "a share of 1",
    `${Y}; y[t] ~ Beta(a, 1)`,
    { y: [0.5, 1] },
    /2002: y must be above 0 and below 1/,
  ],
  [
    "a value past a truncation",
    `${Y}; y[t] ~ Normal(a, sd: 1) in (0, 5)`,
    { y: [1, 7] },
    /2002: y must be within its truncation .* 7/,
  ],
  [
    "a value past every bound",
    `data y[t]; ${P}; y[t] ~ Uniform(0, p)`,
    { y: [0.5, 1.5] },
    /2002: y must be within the bounds/,
  ],
  [
    "a rounded value whose whole interval is outside",
    `${Y}; y[t] ~ Gamma(shape: a, rate: 1) rounded 1`,
    { y: [0, -1] },
    /2002: y must be positive/,
  ],
  [
    "a fall in what only rises",
    `${Y}; y[t] - y[t-1] ~ Gamma(shape: a, rate: 1)`,
    { y: [1, 3, 2] },
    /2003: y\[t\] - y\[t-1\] must be positive .* -1, with y\[t\] = 2 and y\[t-1\] = 3/,
  ],
  [
    "the log of zero",
    `${Y}; log(y[t]) ~ Normal(0, sd: a)`,
    { y: [1, 0] },
    /2002: y must be inside the domain of log\(y\[t\]\)/,
  ],
  [
    "an indefinite matrix",
    `data S[t]: matrix; ${A}; S[t] ~ Wishart(df: 4, scale: a * identity(2))`,
    { S: [GOOD, BAD, BAD] },
    /2002: S must be positive definite .* 1 other row has/,
  ],
  [
    "an indefinite covariance, however it is scaled",
    `data S[t]: matrix; data y[t]: vector; ${A}; y[t] ~ Normal([0, 0], cov: a * S[t])`,
    {
      S: [GOOD, BAD],
      y: [
        [0, 1],
        [1, 0],
      ],
    },
    /2002: the covariance of y must be positive definite/,
  ],
  [
    "shares that do not add up",
    `data y[t]: vector; ${A}; y[t] ~ Dirichlet([a, 1])`,
    {
      y: [
        [0.5, 0.5],
        [0.5, 0.4],
      ],
    },
    /2002: the sum of y must be 1 .* 0\.9/,
  ],
  [
    "a variance of zero",
    "short-rate",
    { y: [3, 2, 2, 1, 0, 1, 2, 1, 2] },
    /^At year 2006: the variance of y must be positive \(line 21 .*y\[t-1\] = 0 \(year 2005\).* --to 2004 or --from 2006\.$/,
  ],
  [
    "a negative variance through a recursion",
    "short-rate-garch",
    { y: [3, -0.01, 1] },
    /2003: the variance of y .* y\[t-1\] = -0\.01/,
  ],
  [
    "an infinite sd",
    `${XY}; y[t] ~ Normal(0, sd: a / x[t])`,
    { x: [1, 0], y: [1, 2] },
    /2002: the sd of y must be a finite number/,
  ],
  [
    "a mean with no value",
    `${XY}; y[t] ~ Normal(a * log(x[t]), sd: 1)`,
    { x: [1, -2], y: [1, 2] },
    /2002: the mean of y must be a finite number .* x\[t\] = -2/,
  ],
  [
    "a count with no exposure",
    `${COUNT}; n[t] ~ Poisson(a * x[t])`,
    { x: [0, 0], n: [0, 2] },
    /2002: n must be 0 where its mean is 0/,
  ],
  [
    "a negative exposure",
    `${COUNT}; n[t] ~ Poisson(a * x[t])`,
    { x: [1, -0.1], n: [0, 0] },
    /2002: the mean of n must be zero or more/,
  ],
  [
    "a probability above 1",
    `${COUNT}; n[t] ~ Bernoulli(a + x[t])`,
    { x: [0.5, 2], n: [0, 1] },
    /2002: the probability of n must be between 0 and 1/,
  ],
  [
    "an invalid step of a latent path",
    `${XY}; h[t] ~ Normal(0, var: a * x[t]); y[t] ~ Normal(h[t], sd: 1)`,
    { x: [1, 0], y: [1, 2] },
    /2002: the variance of h/,
  ],
  [
    "a subscript out of range",
    `${GROUPS}; y[t] ~ Normal(m[g[t]], sd: 1)`,
    { g: [1, 0, 4], y: [1, 2, 3] },
    /2002: the subscript g\[t\] must be from 1 to 3 .* it is 0.* 1 other row/,
  ],
  [
    "too few rows for the lags",
    "short-rate",
    { y: [1] },
    /conditions on 1 row and needs at least one more/,
  ],
  [
    "too few rows for a summary",
    "markov-switching",
    { y: [1] },
    /needs at least two observed rows/,
  ],
  [
    "a constant series that scales a prior",
    "markov-switching",
    { y: [4, 4, 4] },
    /^y is constant: it is 4 on every row\. The sd of mu .* sd\(y\) = 0/,
  ],
  [
    "one constant element of a vector",
    "vector-autoregression",
    {
      y: [
        [1, 4],
        [2, 4],
        [0, 4],
      ],
    },
    /^y\[2\] is constant/,
  ],
  ["counts that are all zero", "poisson-hmm", { n: [0, 0, 0] }, /^n is constant/],
];

it.each(REFUSED)("refuses %s", (_, model, columns, message) => {
  expect(refusalOf(model, columns)).toMatch(message);
});

const POSSIBLE: [string, string, object][] = [
  ["a zero under an exponential", `${Y}; y[t] ~ Exponential(rate: a)`, { y: [0, 1] }],
  [
    "a zero that stands for a small value",
    `${Y}; y[t] ~ Gamma(shape: a, rate: 1) rounded 1`,
    { y: [0, 1] },
  ],
  ["a zero on the last row", "short-rate", { y: [2, 1, 0] }],
  ["a missing lag", "short-rate", { y: [2, NaN, 1] }],
  [
    "a negative lag that a parameter can outweigh",
    `${Y}; y[t] ~ Normal(0, var: a + y[t-1])`,
    { y: [-2, 1] },
  ],
  [
    "a negative factor of a negative parameter",
    "data y[t]; b ~ Normal(0, sd: 1); y[t] ~ Normal(0, var: b * y[t-1])",
    { y: [-2, 1] },
  ],
  [
    "a zero behind a condition",
    `${XY}; y[t] ~ Normal(0, sd: if x[t] > 0 then a * x[t] else 1)`,
    { x: [0, -1, 2], y: [1, 2, 3] },
  ],
  [
    "a fault in one regime of two",
    `${XY}; z[t] ~ Bernoulli(0.1); y[t] ~ Normal(0, sd: if z[t] == 1 then a * x[t] else 1)`,
    { x: [0, 1], y: [1, 2] },
  ],
  [
    "a subscript behind a condition",
    `${GROUPS}; y[t] ~ Normal(if g[t] > 0 then m[g[t]] else 0, sd: 1)`,
    { g: [0, 3], y: [1, 2] },
  ],
  [
    "a first row with a line of its own",
    `${XY}; y[first] ~ Normal(0, sd: 1); y[t] ~ Normal(0, sd: a * x[t])`,
    { x: [0, 1], y: [1, 2] },
  ],
  ["no count and no exposure", `${COUNT}; n[t] ~ Poisson(a * x[t])`, { x: [0, 1], n: [0, 2] }],
  ["no trials", TRIALS, { n: [0, 3], k: [0, 3] }],
  [
    "a gap in a series that only rises",
    `${Y}; y[t] - y[t-1] ~ Gamma(shape: a, rate: 1)`,
    { y: [1, 2, NaN, NaN, 5, 7, NaN] },
  ],
];

it.each(POSSIBLE)("accepts %s, which has positive density", (_, text, columns) => {
  const [module, dataset] = [modelOf(text), datasetOf(columns)];
  checkSuitability(module, dataset);
  const sampler = module.createSampler(dataset.data, new Random(1));
  sampler.initialise(0);
  expect(sampler.logDensity()).toBeGreaterThan(-Infinity);
});

it("names the sequence, and does not read a lag across two", () => {
  const module = compile(
    "index t in rows by land\ndata y[t]\nv ~ Exponential(rate: 1)\ny[t] ~ Normal(0, var: v * y[t-1])",
  );
  const check = (y) =>
    checkSuitability(module, {
      ...datasetOf({ y }, { sequenceStarts: [0, 2] }),
      sequenceNames: ["Chile", "Peru"],
    });
  expect(check([1, 0, 1, 2])).toEqual([]);
  expect(() => check([1, 2, 0, 2])).toThrow('At year 2004 in sequence "Peru"');
});

it("passes over rows that will not be modelled", () => {
  const [module, dataset] = [modelOf("short-rate"), datasetOf({ y: [0, ...twoLevels(9)] })];
  expect(() => requireSuited(module, dataset)).toThrow("At year 2002");
  expect(() => requireSuited(module, dataset, { isUsed: (row) => row > 1 })).not.toThrow();
});
