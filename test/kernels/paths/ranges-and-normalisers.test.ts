// What a step's own density leaves out: a variable's range, and the normaliser of a truncated prior.
import { normalCdf } from "../../../runtime/math/index.js";
import { evenly, positive, vector } from "../../exact/domains.js";
import { normal } from "../../exact/formulas.js";
import { holdToExact } from "../../exact/harness.js";

const { exp } = Math;

/** Nothing that is observed depends on `mu`, so its truncation must leave `mean` alone. */
const truncatedAround = (mean: string): string => `
  index k in 1..
  g ~ Stick(1) over k
  mu[k] ~ Normal(${mean}, sd: 1)
  require mu[k] > 0
  s[t] ~ Categorical(g)`;

holdToExact({
  "a level shift keeps an offset within its range": {
    model: `
      data y[t]
      m ~ Gamma(shape: 1, rate: 1)
      h[first] ~ Normal(0, var: 1)
      h[t] ~ Normal(h[t-1], var: 1)
      y[t] ~ Normal(0, var: exp(m + h[t]))`,
    data: { y: [0.8] },
    over: { m: positive(1e-7, 30, 60), h: vector(evenly(-7, 7, 40)) },
    weight: ({ m, h: [h] }) => exp(-m) * normal(h, 0, 1) * normal(0.8, 0, exp(m + h)),
    sweeps: 5000,
  },
  "held quantiles move the mean of a truncated prior among rejected elements": {
    model: `
      data d[t]: int
      m ~ Normal(0, sd: 0.5)
      ${truncatedAround("m")}
      z[t] ~ Normal(m, sd: 1)
      d[t] ~ Bernoulli(z[t] > 0)`,
    data: { d: [0, 0] },
    over: { m: evenly(-4, 4, 40) },
    weight: ({ m }) => normal(m, 0, 0.25) * normalCdf(-m) ** 2,
    sweeps: 5000,
  },
  "selection leaves alone an indicator in a truncated prior": {
    model: `
      data y[t]
      included ~ Bernoulli(0.5)
      b ~ Normal(0, sd: 1)
      ${truncatedAround("-0.5 * included")}
      y[t] ~ Normal(included * b, sd: 1)`,
    data: { y: [1.5] },
    exact: [normal(1.5, 0, 2) / (normal(1.5, 0, 2) + normal(1.5, 0, 1))],
    report: ({ included }) => [included],
    sweeps: 10_000,
  },
});
