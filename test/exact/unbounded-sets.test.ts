import { between, breakPaths, evenly, integral, partitions, paths, positive } from "./domains.js";
import {
  after,
  breaksOf,
  bernoulli,
  franchise,
  gamma,
  groups,
  normal,
  normalMass,
  patterns,
  previous,
  product,
  restaurant,
  sharedMean,
  stick,
  together,
  under,
} from "./formulas.js";
import { holdToExact } from "./harness.js";

const y = [-1, 1.5, 0.8];
const used = (z: number[]) => [...new Set(z)];
const means = (z, values = y) => product(groups(z, values), (own) => sharedMean(own, 0.5, 0, 2));
const MIXTURE = `
  index k in 1..
  data y[t]
  g ~ Stick(1) over k
  z[t] ~ Categorical(g)
  y[t] ~ Normal(mu[z[t]], var: 0.5)`;
/** Under a stick of mass 1, a label beyond this has probability 2^-24. */
const FAR = 24;
const HALF_LINE = between(0, 9, 32);
const positiveMean = (own: number[], m: number) =>
  integral(HALF_LINE, (mu) => normal(mu, m, 1) * product(own, (x) => normal(x, mu, 0.5))) /
  normalMass(0, Infinity, m, 1);

holdToExact({
  "a first element with a prior of its own": {
    model: `${MIXTURE}\n mu[1] ~ Normal(1, var: 0.1)\n mu[k] ~ Normal(0, var: 2)`,
    data: { y },
    over: { z: paths(FAR, 3) },
    weight: ({ z }) =>
      stick(z, 1) *
      product(used(z), (k) => sharedMean(under(k, z, y), 0.5, k === 1 ? 1 : 0, k === 1 ? 0.1 : 2)),
    report: ({ z }) => [...z.map((k) => k === 1), ...together(z)],
  },
  "a second element that is fixed": {
    model: `${MIXTURE}\n mu[2] = 1\n mu[k] ~ Normal(0, var: 2)`,
    data: { y },
    over: { z: paths(FAR, 3) },
    weight: ({ z }) =>
      stick(z, 1) *
      product(used(z), (k) => sharedMean(under(k, z, y), 0.5, k === 2 ? 1 : 0, k === 2 ? 0 : 2)),
    report: ({ z }) => [...z.map((k) => k === 2), ...together(z)],
  },
  "a prior that depends on the position, and a learned mass": {
    model: `${MIXTURE.replace("Stick(1)", "Stick(a)")}
      a ~ Uniform(0.3, 1)
      mu[k] ~ Normal(2 / k - 1, var: 0.5)`,
    data: { y },
    over: { a: between(0.3, 1, 6), z: paths(FAR, 3) },
    weight: ({ a, z }) =>
      stick(z, a) * product(used(z), (k) => sharedMean(under(k, z, y), 0.5, 2 / k - 1, 0.5)),
    report: ({ a, z }) => [a, ...z, ...together(z)],
    sweeps: 30_000,
  },
  "rows that are independent sticks": {
    model: `
      index k in 1..
      data y[t]
      P[k] ~ Stick(1) over k
      mu[k] ~ Normal(0, var: 2)
      s[first] ~ Categorical(P[1])
      s[t] ~ Categorical(P[s[t-1]])
      y[t] ~ Normal(mu[s[t]], var: 0.5)`,
    data: { y },
    over: { s: paths(FAR, 3) },
    weight: ({ s }) => product(used([1, ...s]), (k) => stick(after(k, [1, ...s]), 1)) * means(s),
    report: ({ s }) => [...s, ...together(s)],
    sweeps: 30_000,
  },
  "a hierarchical chain that starts at label 1": {
    model: `
      index k in 1..
      data y[t]
      g ~ Stick(1) over k
      P[k] ~ DP(2 * g)
      mu[k] ~ Normal(0, var: 2)
      s[first] = 1
      s[t] ~ Categorical(P[s[t-1]])
      y[t] ~ Normal(mu[s[t]], var: 0.5)`,
    data: { y },
    over: { s: paths(FAR, 2).map(([rest]) => [[1, ...rest], 1]) },
    weight: ({ s }) =>
      means(s) *
      (s[1] === 1
        ? (2 * stick(s.slice(1), 1) + (s[2] === 1 ? stick([1], 1) : 0)) / 3
        : stick(s.slice(1), 1)),
    report: ({ s }) => patterns(s),
    sweeps: 30_000,
  },
  "two chains on one set of states": {
    model: `
      index k in 1..
      data x[t]
      data y[t]
      g ~ Stick(1.5) over k
      P[k] ~ DP(2 * g + onehot(k))
      mu[k] ~ Normal(0, var: 2)
      s[t] ~ Categorical(P[s[t-1]])
      r[t] ~ Categorical(P[r[t-1]])
      x[t] ~ Normal(mu[s[t]], var: 0.5)
      y[t] ~ Normal(mu[r[t]], var: 0.5)`,
    data: { x: [-1, 1], y: [-0.5, 1.5] },
    over: { z: partitions(4) },
    weight: ({ z }) =>
      franchise(z, previous(z).with(2, undefined), { eta: 1.5, alpha: 2, kappa: 1 }) *
      means(z, [-1, 1, -0.5, 1.5]),
    report: ({ s, r }) => together([...s, ...r]),
    given: ({ z }) => together(z),
  },
  "a requirement on each element": {
    model: `${MIXTURE}\n mu[k] ~ Normal(0, var: 1)\n require mu[k] > 0`,
    data: { y },
    over: { z: partitions(3) },
    weight: ({ z }) => restaurant(z, 1) * product(groups(z, y), (own) => positiveMean(own, 0)),
    report: ({ z }) => patterns(z),
  },
  "a requirement on each element, under a random hyperparameter": {
    model: `${MIXTURE}\n m ~ Normal(0, var: 0.5)\n mu[k] ~ Normal(m, var: 1)\n require mu[k] > 0`,
    data: { y },
    over: { m: evenly(-4, 4, 24), z: partitions(3) },
    weight: ({ m, z }) =>
      normal(m, 0, 0.5) * restaurant(z, 1) * product(groups(z, y), (own) => positiveMean(own, m)),
    report: ({ m, z }) => [m, m * m, ...patterns(z)],
  },
  "a requirement on each regime of a break process, under a random precision": {
    model: `
      index k in 1..
      data y[t]
      w ~ Gamma(shape: 3, rate: 3)
      mu[k] ~ Normal(0, precision: w)
      require abs(mu[k]) < 1
      z[t] ~ Breaks(0.4) over k
      y[t] ~ Normal(mu[z[t]], var: 0.5)`,
    data: { y },
    over: { w: positive(0.003, 15, 30), z: breakPaths(3) },
    weight: ({ w, z }) =>
      gamma(w, 3, 3) *
      product(breaksOf(z), (moved) => bernoulli(moved, 0.4)) *
      product(
        groups(z, y),
        (own) =>
          integral(
            between(-1, 1, 20),
            (mu) => normal(mu, 0, 1 / w) * product(own, (x) => normal(x, mu, 0.5)),
          ) / normalMass(-1, 1, 0, 1 / w),
      ),
  },
});
