// A line that is integrated out still rules out the values that would make its arguments invalid.
import { evenly } from "../../exact/domains.js";
import { normal } from "../../exact/formulas.js";
import { holdToExact } from "../../exact/harness.js";

holdToExact({
  "a missing cell keeps its variance positive while a path is integrated out": {
    model: `
      data y[t]
      data x[t]
      q ~ Uniform(0, 1)
      level[first] ~ Normal(0, var: 1)
      level[t] ~ Normal(level[t-1], var: 1)
      y[t] ~ Normal(level[t], var: 1 + q * x[t])`,
    data: { y: [2, NaN], x: [3, -2] },
    over: { q: evenly(0, 0.5, 40) },
    weight: ({ q }) => normal(2, 0, 2 + 3 * q),
    sweeps: 5000,
  },
  "a missing cell rules out the state that would make its variance negative": {
    model: `
      data y[t]
      data x[t]
      s[t] ~ Bernoulli(0.5)
      y[t] ~ Normal(0, var: 1 + s[t] * x[t])`,
    data: { y: [2, NaN], x: [3, -2] },
    exact: [normal(2, 0, 4) / (normal(2, 0, 4) + normal(2, 0, 1))],
    report: ({ s }) => [s[0] + s[1]],
    sweeps: 5000,
  },
  "selection never picks a negative standard deviation": {
    model: `
      data y[t]
      i ~ Bernoulli(0.5)
      b ~ Normal(0, sd: 2 * i - 0.5)
      y[t] ~ Normal(b, sd: 1)
      j ~ Bernoulli(0.5)`,
    data: { y: [1] },
    exact: [0.5],
    report: ({ i, j }) => [i * j],
    sweeps: 5000,
  },
  "the filter over runs never picks a negative standard deviation": {
    model: `
      data y[t]
      data x[t]
      index r in 1..
      s[t] ~ Bernoulli(0.5)
      m[r] ~ Normal(0, var: 1)
      y[t] ~ Normal(m[run(s)[t]], sd: 1 + s[t] * x[t])`,
    data: { y: [0, 0], x: [1, -2] },
    // With s[2] = 0, the rows share a mean unless s[1] = 1.
    exact: [1 / Math.sqrt(10) / (1 / Math.sqrt(10) + 1 / Math.sqrt(3))],
    report: ({ s }) => [s[0] + s[1]],
    sweeps: 10_000,
  },
  "an unused regime keeps the ends of its prior in order": {
    model: `
      data y[t]
      index k in 1..2
      m ~ Uniform(0, 2)
      a[k] ~ Uniform(m, k)
      s[t] ~ Categorical([0.2, 0.8]) over k
      y[t] ~ Normal(0, var: s[t])`,
    data: { y: [1] },
    over: { m: evenly(0, 1, 40) },
    weight: () => 1,
    sweeps: 20_000,
  },
});
