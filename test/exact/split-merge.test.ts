import { vi } from "vitest";
import { between, integral, partitions, paths, positive } from "./domains.js";
import {
  franchise,
  groups,
  inverseGamma,
  normal,
  previous,
  product,
  sharedMean,
  together,
} from "./formulas.js";
import { type Case, holdToExact } from "./harness.js";

// Beside a filter, a wrong Metropolis ratio would hardly show, so here nothing else moves the labels.

// The collapsed step has moves of its own, which would take the place of the general one.
vi.mock(import("./compile.js"), async (original) => {
  const { compile, Random } = await original();
  return {
    Random,
    compile: (source, options) => compile(source, { ...options, without: ["collapsed"] }),
  };
});

const y = [-1.2, -0.6, 1.5, 0.9];

const STICKY = "P[k] ~ DP(2 * g + onehot(k))\n s[t] ~ Categorical(P[s[t-1]])";
const MIXTURE = "s[t] ~ Categorical(g)";
const PROCESSES = {
  "an unbounded chain": { index: "1..", labels: STICKY, size: Infinity },
  "an unbounded mixture": { index: "1..", labels: MIXTURE, size: Infinity },
  "a weak-limit chain": { index: "1..3", labels: STICKY, size: 3 },
  "a weak-limit mixture": { index: "1..3", labels: MIXTURE, size: 3 },
};

const VARIANCES = positive(0.02, 60, 40);
const withVariance = (prior: string, spread: (v: number) => number) => ({
  model: `v[k] ~ InverseGamma(shape: 3, scale: 2)\n mu[k] ~ Normal(0, var: ${prior})
    y[t] ~ Normal(mu[s[t]], var: v[s[t]])`,
  marginal: (own) =>
    integral(VARIANCES, (v) => inverseGamma(v, 3, 2) * sharedMean(own, v, 0, spread(v))),
});
const EMISSIONS = {
  "jointly conjugate": withVariance("2 * v[k]", (v) => 2 * v),
  "conditionally conjugate": withVariance("2", () => 2),
  "not conjugate": {
    model: "u[k] ~ Beta(2, 2)\n y[t] ~ Normal(6 * u[s[t]] - 3, var: 0.5)",
    marginal: (own) =>
      integral(
        between(0, 1),
        (u) => 6 * u * (1 - u) * product(own, (value: number) => normal(value, 6 * u - 3, 0.5)),
      ),
  },
};

const cases: Record<string, Case> = {};
for (const [process, { index, labels, size }] of Object.entries(PROCESSES)) {
  for (const [emission, { model, marginal }] of Object.entries(EMISSIONS)) {
    cases[`split-merge moves alone on ${process}, ${emission}`] = {
      model: `index k in ${index}\n data y[t]\n g ~ Stick(1.5) over k\n ${labels}\n ${model}`,
      data: { y },
      over: { s: size === Infinity ? partitions(y.length) : paths(size, y.length) },
      weight: ({ s }) =>
        franchise(s, labels === STICKY ? previous(s) : [], { eta: 1.5, alpha: 2, kappa: 1, size }) *
        product(groups(s, y), marginal),
      report: ({ s }) => [new Set(s).size, ...together(s)],
      alone: /split-merge/,
      sweeps: 30_000,
    };
  }
}

holdToExact(cases);
