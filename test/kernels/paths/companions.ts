// Models in which the rules for paths meet the other rules, each with the kinds of step that it must get.
import type { Case } from "../../fuzz/generate/model.js";

const variance = (name: string): string => `${name} ~ InverseGamma(shape: 6, scale: 2)`;
const walk = (name: string, v: string): string =>
  `${name}[first] ~ Normal(0, var: 1); ${name}[t] ~ Normal(${name}[t-1], var: ${v})`;
const LEVEL = `${variance("v")}; ${walk("x", "v")}`;

export const COMPANIONS: Record<string, [lines: string, kinds: string[]]> = {
  "an infinite chain of shock variances": [
    `index k in 1..inf; w ~ Stick(2) over k; P[k] ~ DP(3 * w); s[t] ~ Categorical(P[s[t-1]])
    ${variance("v[k]")}; ${walk("x", "v[s[t]]")}; y[t] ~ Normal(x[t], var: 0.5)`,
    ["gaussian paths", "split-merge"],
  ],
  "a finite chain of shock variances": [
    `index k in 1..2; P[k] ~ Dirichlet(2) over k; s[t] ~ Categorical(P[s[t-1]])
    ${variance("v[k]")}; ${walk("x", "v[s[t]]")}; y[t] ~ Normal(x[t], var: 0.5)`,
    ["path marginal", "indicators", "chain"],
  ],
  "an infinite mixture for the noise": [
    `index k in 1..inf; w ~ Stick(1) over k; s[t] ~ Categorical(w); ${variance("u[k]")}
    m[k] ~ Normal(0, var: u[k]); ${LEVEL}; y[t] ~ Normal(x[t] + m[s[t]], var: u[s[t]])`,
    ["gaussian paths", "collapsed allocation"],
  ],
  "drifting coefficients with correlated shocks, one of them on a lag": [
    `index j in 1..2; data z[t]; Q ~ InverseWishart(df: 8, scale: 0.3 * identity(2))
    b[first] ~ Normal([0, 0], cov: 0.1 * identity(2)); b[t] ~ Normal(0.8 * b[t-1], cov: Q)
    y[t] ~ Normal(b[t, 1] * z[t] + 0.3 * b[t, 2] * y[t-1], var: 1)`,
    ["path marginal", "gaussian paths"],
  ],
  "a level whose shocks and noise both have stochastic volatility": [
    `${walk("g", "0.1")}; ${walk("h", "0.1")}; ${walk("x", "exp(g[t])")}
    y[t] ~ Normal(x[t], var: exp(h[t]))`,
    ["gaussian paths", "log variance"],
  ],
  "a level and a slope, with breaks in the mean": [
    `index k in 1..inf; r[t] ~ Breaks(0.2) over k; m[k] ~ Normal(0, var: 1); ${walk("d", "0.1")}
    x[first] ~ Normal(0, var: 1); x[t] ~ Normal(x[t-1] + d[t-1], var: 0.2)
    y[t] ~ Normal(x[t] + m[r[t]], var: 1)`,
    ["gaussian paths"],
  ],
  "drawn values before the first row": [
    `a ~ Uniform(0, 1); x[before] ~ Normal(0, var: 1)
    x[t] ~ Normal(a * x[t-1] - 0.3 * x[t-2], var: 0.5); y[t] ~ Normal(x[t], var: 1) rounded 0.5`,
    ["path marginal", "gaussian paths"],
  ],
  "a recursion that shares a parameter with the path": [
    `a ~ Uniform(0, 1); data z[t]; m[before] = 0; m[t] = a * m[t-1] + z[t]; ${variance("v")}
    x[before] = 0; x[t] ~ Normal(a * x[t-1], var: v); y[t] ~ Normal(x[t] + m[t], var: 1)`,
    ["path marginal", "gaussian paths"],
  ],
  "a probit": [`${LEVEL}; n[t] ~ Bernoulli(Phi(x[t]))`, ["laplace"]],
  "a chain whose chance of staying drifts": [
    `${LEVEL}; index k in 1..2; p[t] = logistic(x[t]); m = [-1, 1]; s[first] ~ Categorical([0.5, 0.5])
    s[t] ~ Categorical(if s[t-1] == 1 then [p[t], 1 - p[t]] else [0.3, 0.7])
    y[t] ~ Normal(m[s[t]], var: 1)`,
    ["laplace"],
  ],
  "counts, with a regime's intercept": [
    `index k in 1..2; P[k] ~ Dirichlet(2) over k; s[t] ~ Categorical(P[s[t-1]])
    c[k] ~ Normal(0, var: 0.1); ${variance("v")}; x[before] = 0
    x[t] ~ Normal(c[s[t]] + 0.5 * x[t-1], var: v); n[t] ~ Poisson(exp(x[t]))`,
    ["transport", "laplace"],
  ],
  "a volatility in the mean of a series with a lag": [
    `a ~ Normal(0, var: 0.2); ${variance("v")}; h[before] = 0; h[t] ~ Normal(0.5 * h[t-1], var: v)
    y[t] ~ Normal(0.3 * y[t-1] + a * exp(h[t] / 2), var: exp(h[t]))`,
    ["transport", "laplace"],
  ],
};

export function caseOf(lines: string): Case {
  const isCount = lines.includes("n[t] ~");
  const head = `index t in rows; data ${isCount ? "n[t]: int" : "y[t]"}`;
  const statements = `${head}; ${lines}`.split(/[;\n]/).map((line) => line.trim());
  const columns: Case["columns"] = [
    { name: isCount ? "n" : "y", domain: isCount ? "count" : "real", size: 1, modelled: true },
  ];
  if (lines.includes("data z"))
    columns.push({ name: "z", domain: "real", size: 1, modelled: false });
  const source = `${statements.join("\n")}\n`;
  return { source, without: [], columns, sequenceLengths: [9], missing: 0.2, seed: 1 };
}
