import { expect, test } from "vitest";
import { planOf } from "../../compiler/model-text.js";
import { evenly, paths, positive } from "../../exact/domains.js";
import { gamma, inverseGamma, normal, product } from "../../exact/formulas.js";
import { holdToExact } from "../../exact/harness.js";

const y = [0.4, 1.3, 0.8];

/** The density given that the value exceeds `low`. */
const weibull = (x: number, shape: number, scale: number, low = 0) =>
  (shape / scale) *
  (x / scale) ** (shape - 1) *
  Math.exp((low / scale) ** shape - (x / scale) ** shape);

const GAMMA = "a ~ Gamma(shape: 4, rate: 3)";
const INVERSE = "a ~ InverseGamma(shape: 8, scale: 6)";
const MIXTURE = `index k in 1..2
  a[k] ~ Gamma(shape: 4, rate: 3)
  w ~ Dirichlet(1) over k
  z[t] ~ Categorical(w)
  y[t] ~ Weibull(shape: 2, scale: 1 / sqrt(a[z[t]]))`;

test.each([
  ["inverse gamma with Weibull", `${INVERSE}; y[t] ~ Weibull(shape: 1.5, scale: 2 * a^(1 / 1.5))`],
  ["gamma with Weibull", MIXTURE],
  [null, `${INVERSE}; y[t] ~ Weibull(shape: 2, scale: a)`],
  [null, `${GAMMA}; y[t] ~ Weibull(shape: 2, scale: sqrt(a))`],
  [null, `${INVERSE}; y[t] ~ Weibull(shape: a, scale: a)`],
  [null, `${INVERSE}; y[t] ~ Weibull(shape: 2, scale: sqrt(a)) in (0, 2)`],
])("the pair is %s in %s", (pair, text) => {
  const { steps } = planOf(`ROWS; ${text}`).plan;
  expect(steps.find(({ subjects }) => subjects.includes("a"))?.pair ?? null).toBe(pair);
});

/** The Dirichlet-categorical probability of labels, times each cluster's integral over its rate. */
function mixtureWeight(z: number[]): number {
  const factorials = [1, 1, 2, 6];
  return product([1, 2], (label) => {
    const own = y.filter((_, t) => z[t] === label);
    const integrand = (a: number) => gamma(a, 4, 3) * product(own, (x) => weibull(x, 2, a ** -0.5));
    const mass = positive(0.005, 20, 60).reduce((sum, [a, width]) => sum + width * integrand(a), 0);
    return factorials[own.length] * mass;
  });
}

holdToExact({
  "an inverse gamma as a power of the scale": {
    model: `data y[t]\n ${INVERSE}\n y[t] ~ Weibull(shape: 1.5, scale: 2 * a^(1 / 1.5))`,
    data: { y },
    over: { a: positive(0.05, 30, 60) },
    weight: ({ a }) =>
      inverseGamma(a, 8, 6) * product(y, (x) => weibull(x, 1.5, 2 * a ** (1 / 1.5))),
  },
  "a mixture whose rates are integrated out": {
    model: `data y[t]\n ${MIXTURE}`,
    data: { y },
    over: { z: paths(2, 3) },
    weight: ({ z }) => mixtureWeight(z),
    report: ({ z }) => [z[0] === z[1], z[0] === z[2], z[1] === z[2]],
  },
  "an unknown shape and a log-linear scale, under truncation": {
    model: `data y[t]\n ${GAMMA}\n b ~ Normal(0, var: 0.25)
      y[t] ~ Weibull(shape: a, scale: exp(b * t / 3)) in (0.2, inf)`,
    data: { y },
    over: { a: positive(0.02, 12), b: evenly(-2.5, 2.5, 100) },
    weight: ({ a, b }) =>
      gamma(a, 4, 3) *
      normal(b, 0, 0.25) *
      product(y, (x, t) => weibull(x, a, Math.exp((b * (t + 1)) / 3), 0.2)),
  },
});
