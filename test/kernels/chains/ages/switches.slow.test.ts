import { test } from "vitest";
import { between, paths, positive, vector } from "../../../exact/domains.js";
import * as f from "../../../exact/formulas.js";
import { holdToExact } from "../../../exact/harness.js";
import { evidenceOf, expectWithinError, rowsOf } from "../../../workflow/sequential/replicates.js";
import { compile, dataOf } from "../../../support/sampler.js";
import { agesOf, lengthsOf, staysOf } from "./stays.js";

const { normal, product } = f;
const y = [-0.9, -0.2, 1.4, 0.3, 0.9];
const LEVELS = "y[t] ~ Normal(s[t] - 2, sd: 1)";
const fit = (s: number[], data = y) =>
  product(data, (value, t) => (Number.isNaN(value) ? 1 : normal(value, s[t] - 2, 1)));
const changes = (s: number[]) => [...f.breaksOf(s), s[0] === 1, s[2] === 3, s[4] === 2];

/** Without its own entry a Dirichlet row is Dirichlet still, so the moves from each state are an urn. */
function movesOf(s: number[], masses: number[]): number {
  return product([1, 2, 3], (from) => {
    const targets = staysOf(s).flatMap(({ state, next }) => (state === from && next ? [next] : []));
    return f.urn(targets, masses.with(from - 1, 0));
  });
}

const SIMPLEX = vector(between(0, 1, 14), between(0, 1, 14)).map(([[a, b], measure]) => [
  [a, (1 - a) * b, (1 - a) * (1 - b)],
  measure * (1 - a),
]) as [number[], number][];

const semiMarkov = (law: string, weights: string) => `index k in 1..3\n data y[t]\n ${weights}
  s[t] ~ Switches(hazard(${law}, age(s)[t-1] - 1), to: P[s[t-1]])\n ${LEVELS}`;

holdToExact({
  "Poisson stays with unknown means": {
    model: semiMarkov(
      "Poisson(lam * s[t-1])",
      "lam ~ Gamma(shape: 3, rate: 4)\n P[k] ~ Dirichlet([0.5, 1, 2])",
    ),
    data: { y },
    over: { s: paths(3, 5), lam: positive(0.002, 10, 50) },
    weight: ({ s, lam }) =>
      f.gamma(lam, 3, 4) *
      lengthsOf(s, (count, state) => f.poisson(count, lam * state)) *
      movesOf(s, [0.5, 1, 2]) *
      fit(s),
    report: ({ s, lam }) => [...changes(s), lam, lam * lam],
  },
  "negative binomial stays under shared weights": {
    model: semiMarkov("NegativeBinomial(0.5, size: 2)", "g ~ Stick(6) over k\n P[k] ~ DP(2 * g)"),
    data: { y },
    over: { s: paths(3, 5), g: SIMPLEX },
    weight: ({ s, g }) =>
      g[0] *
      g[1] *
      g[2] *
      g[s[0] - 1] *
      lengthsOf(s, (count) => f.negativeBinomial(count, 0.5, 2)) *
      movesOf(
        s,
        g.map((share) => 2 * share),
      ) *
      fit(s),
    report: ({ s, g }) => [...changes(s), g[0], g[1], g[2] * g[2]],
    rounding: 1e-4,
  },
  "two sequences, each with a censored stay, and a gap": {
    model: semiMarkov(
      "Poisson(lam)",
      "lam ~ Gamma(shape: 3, rate: 2)\n P[k] ~ Dirichlet(1) over k",
    ),
    data: { y: y.with(3, NaN) },
    starts: [0, 2],
    over: { s: paths(3, 5), lam: positive(0.002, 15, 50) },
    weight: ({ s, lam }) =>
      f.gamma(lam, 3, 2) *
      product([s.slice(0, 2), s.slice(2)], (own) => lengthsOf(own, (n) => f.poisson(n, lam))) *
      product([1, 2, 3], (from) => {
        const moved = [1, 3, 4].filter((t) => s[t - 1] === from && s[t] !== from);
        return f.urn(
          moved.map((t) => s[t]),
          [1, 1, 1].with(from - 1, 0),
        );
      }) *
      fit(s, y.with(3, NaN)),
    report: ({ s, lam }) => [...changes(s), lam],
  },
  "targets that change with the age and the row": {
    model: `index k in 1..3\n data y[t]
      s[t] ~ Categorical(softmax([k * min(age(s)[t-1], 2) / t + (k == s[t-1]) for k]))\n ${LEVELS}`,
    data: { y },
    over: { s: paths(3, 5) },
    weight: ({ s }) =>
      product(agesOf(s).slice(0, -1), (age, t) => {
        const odds = [1, 2, 3].map((k) =>
          Math.exp((k * Math.min(age, 2)) / (t + 2) + +(k === s[t])),
        );
        return odds[s[t + 1] - 1] / f.sum(odds);
      }) * fit(s),
    report: ({ s }) => changes(s),
  },
  "stickiness by state": {
    model: `index k in 1..2\n data y[t]\n kappa[k] ~ Beta(2, 3)\n g ~ Stick(4) over k
      P[k] ~ DP(g + 5 * kappa[k] * onehot(k))\n s[t] ~ Categorical(P[s[t-1]])
      y[t] ~ Normal(s[t] - 2 + age(s)[t] / 4, sd: 0.5)`,
    data: { y },
    over: {
      s: paths(2, 5),
      kappa: vector(between(0, 1, 10), between(0, 1, 10)),
      g: between(0, 1, 10).map(([share, measure]) => [[share, 1 - share], measure]),
    },
    weight: ({ s, kappa, g }) =>
      g[0] *
      g[1] *
      g[s[0] - 1] *
      product(
        [1, 2],
        (k) =>
          f.beta(kappa[k - 1], 2, 3) *
          f.urn(f.after(k, s), g.with(k - 1, g[k - 1] + 5 * kappa[k - 1])),
      ) *
      product(agesOf(s), (age, t) => normal(y[t], s[t] - 2 + age / 4, 0.25)),
    report: ({ s, kappa, g }) => [...f.breaksOf(s), ...kappa, g[0]],
    rounding: 1e-4,
  },
});

test("the evidence of a semi-Markov chain", () => {
  const model = semiMarkov("Poisson(1.5)", "P[k] ~ Dirichlet(1) over k");
  const weights = paths(3, 5).map(
    ([s]) => (lengthsOf(s, (count) => f.poisson(count, 1.5)) * movesOf(s, [1, 1, 1]) * fit(s)) / 3,
  );
  expectWithinError(evidenceOf(compile(rowsOf(model)), dataOf({ y })), Math.log(f.sum(weights)));
});
