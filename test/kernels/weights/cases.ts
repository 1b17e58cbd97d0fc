import { logGamma } from "../../../runtime/math/index.js";
import {
  between,
  evenly,
  integers,
  integral,
  paths,
  positive,
  vector,
} from "../../exact/domains.js";
import { type Case, moments } from "../../exact/harness.js";

const TWO = "index j, k in 1..2";
const UNIT = between(0, 1, 48);

/** Draws of a label at given sources, `counts[from][to]` of each. */
function moves(counts: number[][]): Record<string, number[]> {
  const pairs = counts.flatMap((row, from) =>
    row.flatMap((count, to) => Array(count).fill([from + 1, to + 1])),
  );
  return { from: pairs.map(([from]) => from), to: pairs.map(([, to]) => to) };
}
const MOVES = `${TWO}\ndata from[t]: int\ndata to[t]: int`;
const LINE = "to[t] ~ Categorical(normalize(P[from[t]] * near[from[t]]))";

/** The likelihood of a source whose weight on leaving is b, tilted by `near`. */
function ofSource(b: number, near: number, stays: number, leaves: number): number {
  const leave = (b * near) / (1 - b + b * near);
  return (1 - leave) ** stays * leave ** leaves;
}

/** The same with b ~ Beta(2, 2) integrated out. */
const overWeights = (near: number, stays: number, leaves: number): number =>
  integral(UNIT, (b) => b * (1 - b) * ofSource(b, near, stays, leaves));

const normal = (x: number, mean = 0): number => Math.exp(-0.5 * (x - mean) ** 2);

function published(scale: number, off: string[]): Case {
  return {
    model: `${MOVES}
      P[j] ~ DP(2 * [0.5, 0.5]) over k
      near[j, k] = ${scale} * (if j == k then 1 else 0.25)
      ${LINE}`,
    data: moves([[3, 2]]),
    report: ({ P }) => [(0.25 * P[1]) / (1 - 0.75 * P[1])],
    exact: [0.34521],
    rounding: 5e-6,
    off,
  };
}

/** A Dirichlet-multinomial sequence's probability. */
function urn(masses: number[], counts: number[]): number {
  const rising = (a: number, n: number): number => logGamma(a + n) - logGamma(a);
  const each = rising(masses[0], counts[0]) + rising(masses[1], counts[1]);
  return Math.exp(each - rising(masses[0] + masses[1], counts[0] + counts[1]));
}

const COUNTS = [
  [5, 1],
  [2, 3],
];
const Y = [-0.4, 1.9, 1.2, 0.1];

const hierarchy = (near: string): string => `${MOVES}
  alpha ~ Gamma(shape: 3, rate: 1)
  g ~ Dirichlet(2) over k
  P[j] ~ DP(alpha * g + onehot(j))
  near[j, k] = ${near}
  ${LINE}`;
const HYPERPRIOR = { alpha: positive(0.02, 30, 40), share: between(0, 1, 24) };
const hyperprior = (alpha: number, share: number): number =>
  alpha ** 2 * Math.exp(-alpha) * share * (1 - share);

export const QUICK: Record<string, Case> = {
  "the quadrature of one tilted row, by failed jumps alone": published(1, ["holding-times"]),
  "the same by holding times too, with tilts over 1": published(7, []),
  "a decay of 0 gives the weak-limit sticky HDP-HMM": {
    model: `const lambda = 0\n${hierarchy("exp(-lambda * (j != k))")}`,
    data: moves(COUNTS),
    over: HYPERPRIOR,
    weight: ({ alpha, share }) =>
      hyperprior(alpha, share) *
      urn([alpha * share + 1, alpha * (1 - share)], COUNTS[0]) *
      urn([alpha * share, alpha * (1 - share) + 1], COUNTS[1]),
    given: ({ alpha, share }) => [alpha, share, (alpha * share + 6) / (alpha + 7)],
    report: ({ alpha, g, P }) => [alpha, g[0], P[0]],
  },
  "a decay that is drawn": {
    model: `${MOVES}
      lambda ~ Gamma(shape: 3, rate: 3)
      P[j] ~ Dirichlet(2) over k
      near[j, k] = exp(-lambda * (j != k))
      ${LINE}`,
    data: moves(COUNTS),
    over: { lambda: positive(0.005, 12) },
    weight: ({ lambda }) =>
      lambda ** 2 *
      Math.exp(-3 * lambda) *
      overWeights(Math.exp(-lambda), 5, 1) *
      overWeights(Math.exp(-lambda), 3, 2),
  },
};

/** The likelihood of a source with the log odds of leaving integrated out, under any two masses. */
function overLogOdds(stay: number, leave: number, logNear: number, counts: number[]): number {
  const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
  const logBeta = logGamma(stay) + logGamma(leave) - logGamma(stay + leave);
  return integral(evenly(-25, 25, 200), (tilted) => {
    const odds = tilted - logNear;
    const prior = -leave * softplus(-odds) - stay * softplus(odds) - logBeta;
    return Math.exp(prior - counts[0] * softplus(tilted) - counts[1] * softplus(-tilted));
  });
}

export const THOROUGH: Record<string, Case> = {
  "table counts and a concentration, above tilted rows": {
    model: hierarchy("if j == k then 1 else 0.2"),
    data: moves(COUNTS),
    over: HYPERPRIOR,
    weight: ({ alpha, share }) =>
      hyperprior(alpha, share) *
      overLogOdds(alpha * share + 1, alpha * (1 - share), Math.log(0.2), [5, 1]) *
      overLogOdds(alpha * (1 - share) + 1, alpha * share, Math.log(0.2), [3, 2]),
    given: ({ alpha, share }) => moments(alpha, share),
    report: ({ alpha, g }) => moments(alpha, g[0]),
  },
  "a tiny mass, with some 1e20 failed jumps": {
    model: `${MOVES}
      alpha ~ Gamma(shape: 2, rate: 2)
      P[j] ~ Dirichlet(alpha) over k
      near[j, k] = if j == k then 1 else 1e-20
      ${LINE}`,
    data: moves(COUNTS),
    over: { alpha: positive(1e-4, 1, 80) },
    weight: ({ alpha }) =>
      alpha *
      Math.exp(-2 * alpha) *
      overLogOdds(alpha, alpha, Math.log(1e-20), [5, 1]) *
      overLogOdds(alpha, alpha, Math.log(1e-20), [3, 2]),
  },
  "hidden locations": {
    model: `${MOVES}
      l[j] ~ Normal(0, sd: 1)
      P[j] ~ Dirichlet(2) over k
      near[j, k] = exp(-(l[j] - l[k])^2 / 2)
      ${LINE}`,
    data: moves(COUNTS),
    over: { gap: evenly(-7, 7, 80) },
    weight: ({ gap }) =>
      normal(gap / Math.SQRT2) *
      overWeights(Math.exp(-(gap ** 2) / 2), 5, 1) *
      overWeights(Math.exp(-(gap ** 2) / 2), 3, 2),
    given: ({ gap }) => [gap ** 2, 0.5 + gap ** 2 / 4],
    report: ({ l }) => [(l[0] - l[1]) ** 2, l[0] ** 2],
  },
  "binary states that also feed the data, on a hidden path of two sequences": {
    model: `${TWO}
      data y[t]
      on[j] ~ Bernoulli(0.4)
      P[j] ~ Dirichlet(2) over k
      near[j, k] = exp(-1.5 * (on[j] != on[k]))
      s[t] ~ Categorical(normalize(P[s[t-1]] * near[s[t-1]]))
      y[t] ~ Normal(2 * on[s[t]], sd: 1)`,
    data: { y: Y },
    starts: [0, 3],
    over: { on: vector(integers(0, 1), integers(0, 1)), s: paths(2, 4) },
    weight({ on, s }) {
      const near = Math.exp(-1.5 * Math.abs(on[0] - on[1]));
      const made = (from: number, to: number): number =>
        [1, 2].filter((t) => s[t - 1] === from && s[t] === to).length;
      return (
        (0.4 / 0.6) ** (on[0] + on[1]) *
        overWeights(near, made(1, 1), made(1, 2)) *
        overWeights(near, made(2, 2), made(2, 1)) *
        Y.reduce((product, y, t) => product * normal(y, 2 * on[s[t] - 1]), 1)
      );
    },
    report: ({ on, s }) => [on[0] === on[1], s[0] === s[1], ...s.map((k: number) => on[k - 1])],
  },
  "weights that one line tilts and another draws from as they are": {
    model: `${MOVES}
      data plain[t]: int
      w ~ Uniform(0.2, 3)
      P ~ Dirichlet(2) over k
      to[t] ~ Categorical(normalize(P * [1, w]))
      plain[t] ~ Categorical(P)`,
    data: { ...moves([[4, 1]]), plain: [2, 2, 1, 2, 2] },
    over: { w: between(0.2, 3), b: UNIT },
    weight: ({ w, b }) => b * (1 - b) * ofSource(b, w, 4, 1) * ofSource(b, 1, 1, 4),
    given: ({ w, b }) => moments(w, b),
    report: ({ w, P }) => moments(w, P[1]),
  },
};
