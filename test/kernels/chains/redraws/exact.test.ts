import { paths } from "../../../exact/domains.js";
import * as f from "../../../exact/formulas.js";
import { holdToExact } from "../../../exact/harness.js";
import { ALLELES, MOSAIC, byRow, jumpsInto, observedGroups } from "./cases.js";

const clusters = (z: number[]): number => new Set(z).size;

/** By enumeration of all jumps and seatings: the missing allele, the number of clusters, and its law. */
const mosaic = {
  model: MOSAIC,
  data: { x: ALLELES },
  report: ({ x, z }) => [x[3], clusters(z), ...[1, 2, 3, 4].map((count) => clusters(z) === count)],
  exact: [0.649682, 1.78426, 0.41323, 0.41145, 0.15403, 0.02039],
  rounding: 5e-6,
  slower: 10,
};

const COUNTS = [
  [0, 4],
  [1, NaN],
  [5, 3],
];

const counts = {
  model: `index k in 1..2
    index i in 1..size(x)
    data x[t]: vector
    w[t] ~ Dirichlet([0.5, 1.5])
    z[first, i] ~ Categorical(w[first])
    z[t, i] ~ Categorical(0.6 * onehot(z[t-1, i]) + 0.4 * w[t])
    rate[t, k] ~ Gamma(shape: 2 * k, rate: 1.5)
    x[t, i] ~ Poisson(rate[t, z[t, i]])`,
  data: { x: COUNTS },
  over: { z: paths(2, 6) },
  weight: ({ z }) =>
    f.product(byRow(z, 2), (labels, t) => {
      const cellsOf = (k: number) => COUNTS[t].filter((cell, i) => labels[i] === k && cell >= 0);
      const moves = jumpsInto(labels, byRow(z, 2)[t - 1], 0.4, [0.5, 1.5]);
      return moves * f.product([1, 2], (k) => f.sharedRate(cellsOf(k), 2 * k, 1.5));
    }),
  sweeps: 6000,
};

const REDRAWN = [0.2, 0.3, 0.5];
const STAYS = [0.9, 0.5, 0.1];

/** One chain whose chance of staying depends on its state, over two sequences. */
function single(y: number[], variance: number) {
  return {
    model: `index k in 1..3
      data y[t]
      p = [${STAYS}]
      s[t] ~ Categorical(p[s[t-1]] * onehot(s[t-1]) + (1 - p[s[t-1]]) * [${REDRAWN}])
      y[t] ~ Normal(s[t], var: ${variance})`,
    data: { y },
    starts: [0, 3],
    over: { s: paths(3, 5) },
    weight: ({ s }) =>
      f.product<number>(s, (label, t) => {
        const stay = STAYS[s[t - 1] - 1];
        const move =
          t % 3 === 0 ? 1 : stay * Number(label === s[t - 1]) + (1 - stay) * REDRAWN[label - 1];
        return move * (Number.isNaN(y[t]) ? 1 : f.normal(y[t], label, variance));
      }),
    sweeps: 4000,
  };
}

holdToExact({
  "a panel over unbounded clusters, one chain at a time with the rest collapsed": mosaic,
  "the same by a beam, with nothing collapsed": {
    ...mosaic,
    off: ["leave-one-out"],
    without: false,
  },
  "a finite panel of counts, collapsed": counts,
  "the same with nothing collapsed": { ...counts, off: ["leave-one-out"], without: false },
  "a parameter that later rows read too is not integrated out": {
    model: `index k in 1..2
      data c[t]
      data x[t]: int
      s[t] ~ Categorical(0.5 * onehot(s[t-1]) + 0.5 * [0.5, 0.5])
      p[t, k] ~ Beta(0.5, 0.5)
      x[t] ~ Bernoulli(if c[t] > 0 then p[t, s[t]] else p[first, 1])`,
    data: { c: [1, 0, 0], x: [1, 1, 1] },
    // E[p^3] = 5/16 against E[p] E[p^2] = 3/16.
    report: ({ s }) => [s[0] === 1],
    exact: [5 / 8],
    without: false,
    sweeps: 3000,
  },
  "a single finite chain": single([1.2, NaN, 2.9, 2.1, 0.7], 1),
  "a state that underflows at one row is still found by the next": {
    model: `index k in 1..2
      data y[t]
      data r[t]
      s[t] ~ Categorical((1 - r[t]) * onehot(s[t-1]) + r[t] * [0.5, 0.5])
      y[t] ~ Normal(s[t], var: 0.001)`,
    // The first two rows each favour their own state by e^1000, and cancel.
    data: { y: [0.5, 2.5, 1.5], r: [0, 0, 0.5] },
    report: ({ s }) => [s[0] === 1, s[0] === s[1], s[1] === s[2]],
    exact: [0.5, 1, 0.75],
    without: false,
    sweeps: 3000,
  },
  "a finite panel of zeros and ones, whose chains share their weights": {
    model: `index k in 1..2
      index i in 1..size(x)
      data x[t]: vector
      z[t, i] ~ Categorical(0.7 * onehot(z[t-1, i]) + 0.3 * [0.25, 0.75])
      theta[t, k] ~ Beta(0.5, 0.2)
      x[t, i] ~ Bernoulli(theta[t, z[t, i]])`,
    data: { x: ALLELES.with(0, [0, 1]) },
    over: { z: paths(2, 6) },
    weight: ({ z }) =>
      f.product<number>(z, (label, at) =>
        at < 2 ? 1 : 0.7 * Number(label === z[at - 2]) + 0.3 * [0.25, 0.75][label - 1],
      ) *
      f.product(ALLELES.with(0, [0, 1]), (cells, t) =>
        f.product(observedGroups(byRow(z, 2)[t], cells), (group) =>
          f.urn(
            group.map((cell) => 2 - cell),
            [0.5, 0.2],
          ),
        ),
      ),
    sweeps: 6000,
  },
});
