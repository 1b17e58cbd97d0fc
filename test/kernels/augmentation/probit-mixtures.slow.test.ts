import { evenly, integral, partitions, positive } from "../../exact/domains.js";
import {
  bernoulli,
  gamma,
  groups,
  normal,
  normalMass,
  product,
  restaurant,
  together,
} from "../../exact/formulas.js";
import { holdToExact, moments } from "../../exact/harness.js";

const x = [0.5, -1, 1.2];
const y = [1, 0, 1];
const SLOPES = evenly(-7, 7, 29);

holdToExact({
  "a mixture of probits whose concentration is also in the mean": {
    model: `index k in 1..
      data y[t]: int
      data x[t]
      alpha ~ Gamma(shape: 2, rate: 1)
      g ~ Stick(alpha) over k
      b[k] ~ Normal(0.5, var: 1.5)
      s[t] ~ Categorical(g)
      y[t] ~ Bernoulli(Phi(0.2 * alpha + b[s[t]] * x[t]))`,
    data: { y, x },
    over: { alpha: positive(0.002, 25, 30), s: partitions(3) },
    weight: ({ alpha, s }) => {
      const probit = (b: number, t: number): number =>
        bernoulli(y[t], normalMass(-Infinity, 0.2 * alpha + b * x[t], 0, 1));
      return (
        gamma(alpha, 2, 1) *
        restaurant(s, alpha) *
        product(groups(s, [0, 1, 2]), (own) =>
          integral(SLOPES, (b) => normal(b, 0.5, 1.5) * product(own, (t) => probit(b, t))),
        )
      );
    },
    report: ({ alpha, s }) => [...moments(alpha), ...together(s)],
  },
});
