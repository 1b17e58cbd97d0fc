import { between, integers, positive, vector } from "../../exact/domains.js";
import { bernoulli, inverseGamma, product } from "../../exact/formulas.js";
import { type Case, holdToExact, moments } from "../../exact/harness.js";
import { type Form, Shocks } from "./oracles.js";

const { exp } = Math;
const flags = (length: number) => vector(...Array(length).fill(integers(0, 1)));

/** Sums over `over`, with the paths integrated out by `solve`. */
function collapsed(
  solve: (shocks: Shocks, point: any) => Form[],
  prior: (point: any) => number,
  others: (point: any) => number[],
  paths: (point: any) => number[],
): Pick<Case, "weight" | "given" | "report"> {
  let last: number[] = [];
  return {
    weight(point) {
      const shocks = new Shocks();
      last = shocks.moments(solve(shocks, point));
      return prior(point) * shocks.evidence;
    },
    given: (point) => [...others(point), ...last],
    report: (point) => [...others(point), ...moments(paths(point))],
  };
}

const H = [0.2, -0.3, 0.1, 0.4, -0.2, 0.3, 0, -0.4];
const Y = [0.9, 0.4, 1.2, 6.1, 3.6, 5.8, 1.9, 1.1];

/** Hou's model with the volatility and the variances fixed. Any chance of mean 0.01 gives one answer. */
const jumpingCoefficient = (chance: string): Case => ({
  model: `
    data y[t]
    data h[t]
    ${chance}
    level[first] ~ Normal(0, var: 5)
    level[t] ~ Normal(level[t-1], var: 0.06)
    alpha[first] ~ Normal(0, var: 5)
    alpha[t] ~ Normal(alpha[t-1], var: if jump[t] then 10 else 0.01)
    y[t] ~ Normal(level[t] + alpha[t] * exp(h[t]), var: exp(h[t]))`,
  data: { y: Y, h: H },
  over: { jump: vector(0, ...Array(7).fill(integers(0, 1))) },
  ...collapsed(
    (shocks, { jump }) => {
      const [level, alpha] = [[shocks.draw(5)], [shocks.draw(5)]];
      Y.forEach((y, t) => {
        if (t) level.push(shocks.draw(0.06, [1, level[t - 1]]));
        if (t) alpha.push(shocks.draw(jump[t] ? 10 : 0.01, [1, alpha[t - 1]]));
        shocks.observe(shocks.draw(exp(H[t]), [1, level[t]], [exp(H[t]), alpha[t]]), y);
      });
      return [level[3], alpha[3], alpha[7]];
    },
    ({ jump }) => product(jump.slice(1), (k) => bernoulli(k, 0.01)),
    ({ jump }) => jump.slice(1),
    ({ level, alpha }) => [level[3], alpha[3], alpha[7]],
  ),
  without: ["indicators"],
  slower: 30,
});

const GAPPED = [0.3, NaN, 2.5, 1.9, -1, 0.8, 0.2];
const PAIRS = [
  [0.5, -0.4],
  [1.9, 0.3],
  [1.4, -1.2],
];

holdToExact({
  "a drifting level and a jumping coefficient": jumpingCoefficient("jump[t] ~ Bernoulli(0.01)"),
  "the same with a chance of its own for each row": jumpingCoefficient(
    "p[t] ~ Beta(1, 99)\njump[t] ~ Bernoulli(p[t])",
  ),
  "Markov indicators that scale the shocks of a path read at two lags, with a gap and two sequences":
    {
      model: `
        index k in 1..2
        data y[t]
        P = [[0.8, 0.2], [0.4, 0.6]]
        v = [0.1, 2]
        s[t] ~ Categorical(P[s[t-1]])
        x[before] = 0
        x[t] ~ Normal(0.9 * x[t-1] - 0.4 * x[t-2], var: v[s[t]])
        y[t] ~ Normal(x[t] + 0.5 * x[t-1], var: 0.3)`,
      data: { y: GAPPED },
      starts: [0, 4],
      over: { s: vector(...Array(7).fill(integers(1, 2))) },
      ...collapsed(
        (shocks, { s }) => {
          const x: Form[] = [];
          GAPPED.forEach((y, t) => {
            const lag = (by: number): Form => (t % 4 >= by ? x[t - by] : []);
            x.push(shocks.draw([0.1, 2][s[t] - 1], [0.9, lag(1)], [-0.4, lag(2)]));
            shocks.observe(shocks.draw(0.3, [1, x[t]], [0.5, lag(1)]), y);
          });
          return x;
        },
        ({ s }) =>
          product(s, (k: number, t) =>
            t % 4 ? bernoulli(k - 1, s[t - 1] === 1 ? 0.2 : 0.6) : 0.5,
          ),
        ({ s }) => s,
        ({ x }) => x,
      ),
      slower: 4,
    },
  "a vector path with correlated shocks, loadings, and an outlier flag for each cell": {
    model: `
      index j in 1..2
      data y[t]: vector
      wild[t, j] ~ Bernoulli(0.3)
      x[first] ~ Normal([0, 0], cov: identity(2))
      x[t] ~ Normal([[0.8, 0.3], [0, 0.5]] @ x[t-1], cov: [[1, 0.5], [0.5, 0.5]])
      y[t] ~ Normal(x[t] + 0.5 * sum(x[t]), var: [if wild[t, j] then 3 else 0.2 for j])`,
    data: { y: PAIRS },
    over: { wild: flags(6) },
    ...collapsed(
      (shocks, { wild }) => {
        let [a, b] = [shocks.draw(1), shocks.draw(1)];
        return PAIRS.flatMap((y, t) => {
          const common = shocks.draw(1);
          if (t)
            [a, b] = [
              shocks.draw(0, [0.8, a], [0.3, b], [1, common]),
              shocks.draw(0.25, [0.5, b], [0.5, common]),
            ];
          [a, b].forEach((own, j) =>
            shocks.observe(
              shocks.draw(wild[2 * t + j] ? 3 : 0.2, [1, own], [0.5, a], [0.5, b]),
              y[j],
            ),
          );
          return [a, b];
        });
      },
      ({ wild }) => product(wild, (k) => bernoulli(k, 0.3)),
      ({ wild }) => wild,
      ({ x }) => x,
    ),
    slower: 4,
  },
  "the persistence and variance of a path whose first row is defined": {
    model: `
      data y[t]
      phi ~ Uniform(-1, 1)
      v ~ InverseGamma(shape: 4, scale: 2)
      x[first] = 0
      x[t] ~ Normal(phi * x[t-1], var: v)
      y[t] ~ Normal(x[t], var: 0.5)`,
    data: { y: GAPPED },
    over: { phi: between(-1, 1, 14), v: positive(0.05, 60, 24) },
    ...collapsed(
      (shocks, { phi, v }) => {
        const x: Form[] = [[]];
        GAPPED.forEach((y, t) => {
          if (t) x.push(shocks.draw(v, [phi, x[t - 1]]));
          shocks.observe(shocks.draw(0.5, [1, x[t]]), y);
        });
        return x.slice(1, 4);
      },
      ({ v }) => inverseGamma(v, 4, 2),
      ({ phi, v }) => moments(phi, Math.log(v)),
      ({ x }) => x.slice(1, 4),
    ),
  },
  "the chance that a lone value is a jump": {
    model: `
      data y[t]
      jump[t] ~ Bernoulli(0.01)
      y[t] ~ Normal(0, var: if jump[t] then 10 else 0.01)`,
    data: { y: [0.5, 0.4, 0.3] },
    report: ({ jump }) => jump,
    exact: [0.98832, 0.48575, 0.02783],
    rounding: 5e-6,
  },
});
