import { type Domain, between, integers, paths, vector } from "../../../exact/domains.js";
import * as f from "../../../exact/formulas.js";
import type { Case } from "../../../exact/harness.js";

export const COUNTS = [0, 5, 1, 6, 0, 4];
const RATES = [1, 4];

/** Each way to put `size` elements in numbered blocks of which none is empty. */
export function numberings(size: number): Domain {
  return paths(size, size).filter(([blocks]) => new Set(blocks).size === Math.max(...blocks));
}

/** The prior of a numbering, by counting those with as many blocks. */
export function partitionPrior(size: number): (blocks: number[], chances: number[]) => number {
  const ways = Array<number>(size + 1).fill(0);
  for (const [blocks] of numberings(size)) ways[Math.max(...blocks)]++;
  return (blocks, chances) => chances[Math.max(...blocks) - 1] / ways[Math.max(...blocks)];
}

/** The probability of outcomes whose Dirichlet weights are shared within each tuple. */
export function byTuple(outcomes: number[], tuples: unknown[], masses: number[]): number {
  const names = tuples.map(String);
  return f.product([...new Set(names)], (name) =>
    f.urn(
      outcomes.filter((_, t) => names[t] === name),
      masses,
    ),
  );
}

export const emitted = (path: number[], counts: number[], rates = RATES): number =>
  f.product(counts, (n, t) => (Number.isNaN(n) ? 1 : f.poisson(n, rates[path[t] - 1])));

const POISSON = "data n[t]: int\n n[t] ~ Poisson([1, 4][c[t]])";
const INDICES = "index k in 1..2\n index j in 1..2\n index h in 1..";

export const HARD = `${INDICES}
  ${POISSON}
  block[j] ~ Partition(softmax([-0.5 * j * b for b in 1..2])) over k
  g ~ Stick(2) over k
  lam[h] ~ DP(1.5 * g)
  c[before] ~ Categorical([0.5, 0.5]) over k
  c[t] ~ Categorical(lam[key([block[j, c[t-j]] for j])])`;

const priorOfTwo = partitionPrior(2);

/** Sarkar and Dunson's hard model with two states and two lags. The nodes are exact for g. */
export const HARD_SPACE = {
  c: paths(2, 6),
  c_before: paths(2, 2),
  block: vector(numberings(2), numberings(2)),
  share: between(0, 1, 4),
};

export function hardWeight({ c, c_before, block, share }: Record<string, any>, n = COUNTS): number {
  const whole = [c_before[1], c_before[0], ...c];
  const tuples = c.map((_, t) => [block[0][whole[t + 1] - 1], block[1][whole[t] - 1]]);
  const prior = f.product<number[]>(block, (own, j) =>
    priorOfTwo(own, [f.logistic(0.5 * (j + 1)), f.logistic(-0.5 * (j + 1))]),
  );
  return (prior / 4) * byTuple(c, tuples, [1.5 * share, 1.5 * (1 - share)]) * emitted(c, n);
}

function mattering(block: number[] | number[][]): boolean[] {
  const [a, b, c, d] = block.flat();
  return [a !== b, c !== d, a !== b && c !== d];
}

export function hard(n = COUNTS, isRequired = false): Case {
  return {
    model: HARD + (isRequired ? "\n require sum(max(block[j]) for j) > 2" : ""),
    data: { n },
    over: HARD_SPACE,
    weight: (point) =>
      isRequired && !mattering(point.block).includes(true) ? 0 : hardWeight(point, n),
    report: (point) => [
      ...mattering(point.block),
      ...point.c,
      ...point.c_before,
      point.share ?? point.g[0],
    ],
  };
}

/** One row of weights and five draws from it. Drawn before its parent, its variance is 0.129. */
export const UPDATE_ORDER: Case = {
  model: `index k in 1..2\n index h in 1..
    data u[t]: int
    g ~ Stick(2) over k
    lam[h] ~ DP(2 * g)
    c[t] ~ Categorical(lam[key(u[t])])
    share[t] = lam[key(u[t]), 1]`,
  data: { u: [7, 7, 7, 7, 7] },
  exact: [0.5, 5 / 36],
  report: ({ share }) => [share[0], (share[0] - 0.5) ** 2],
  sweeps: 40_000,
};

const CHANCES = [0.1, 0.2, 0.3, 0.4];
const priorOfFour = partitionPrior(4);
const LEVELS = [0.2, 1.4, 1.1, 3];

/** The numbers of the blocks matter here, so a move that favours some of them shows. */
export function numbered(simulated: boolean): Case {
  return {
    model: `index k in 1..4
      data y[t]
      block ~ Partition([${CHANCES}]) over k
      y[t] ~ Normal(block[t], sd: 2)`,
    data: { y: LEVELS },
    over: { block: numberings(4) },
    weight: ({ block }) =>
      priorOfFour(block, CHANCES) *
      (simulated ? 1 : f.product(LEVELS, (y, t) => f.normal(y, block[t], 4))),
    report: ({ block }) => [
      ...[1, 2, 3].map((count) => Math.max(...block) === count),
      ...block,
      ...f.together(block),
      Math.max(...block) === 2 && f.sum(block) === 6,
    ],
    simulated,
  };
}

const FLAGS = [0, 1, 1, 0, 1];
const NOISY = [0.1, 1.2, 0.7, -0.4, 1.5];

/** A mean for each pair of a latent flag and a covariate. */
export const MEANS: Case = {
  model: `index h in 1..
    data y[t]
    data u[t]: int
    s[t] ~ Bernoulli(0.3)
    m[h] ~ Normal(0, var: 2)
    y[t] ~ Normal(m[key([s[t], u[t]])], var: 0.5)`,
  data: { y: NOISY, u: FLAGS },
  over: { s: vector(...Array<Domain>(5).fill(integers(0, 1))) },
  weight: ({ s }) =>
    f.product<number>(s, (flag) => f.bernoulli(flag, 0.3)) *
    f.product(
      f.groups(
        s.map((flag, t) => 1 + 2 * flag + FLAGS[t]),
        NOISY,
      ),
      (rows) => f.sharedMean(rows, 0.5, 0, 2),
    ),
  sweeps: 8000,
};

/** Two sequences of a second-order chain, in tuples of bare labels. */
export const PANEL: Case = {
  model: `${INDICES}
    ${POISSON}
    lam[h] ~ Dirichlet([0.4, 0.8]) over k
    c[before] = 1
    c[t] ~ Categorical(lam[key([c[t-1], c[t-2]])])`,
  data: { n: COUNTS },
  starts: [0, 4],
  over: { c: paths(2, 6) },
  weight: ({ c }) => {
    const lagged = (t: number, lag: number): number => (t - lag < (t < 4 ? 0 : 4) ? 1 : c[t - lag]);
    const tuples = c.map((_, t) => [lagged(t, 1), lagged(t, 2)]);
    return byTuple(c, tuples, [0.4, 0.8]) * emitted(c, COUNTS);
  },
  sweeps: 8000,
};

const SYMBOLS = [1, 2, 2, 1, 2, 2, 1, 2, 1];

/** Flags that choose the lags of observed symbols, of which one is missing. */
export const SYMBOL_LAGS: Case = {
  model: `index j in 1..2\n index h in 1..\n index v in levels(x)
    data x[t]: category
    on[j] ~ Bernoulli(0.4)
    P[h] ~ Dirichlet(0.5) over v
    x[t] ~ Categorical(P[key([on[j] * x[t-j] for j])])`,
  data: { x: SYMBOLS.map((code, t) => (t === 4 ? NaN : "ab"[code - 1])) },
  over: { on: vector(integers(0, 1), integers(0, 1)), gap: integers(1, 2) },
  weight: ({ on, gap }) => {
    const x = SYMBOLS.with(4, gap);
    const tuples = x.slice(2).map((_, t) => [on[0] * x[t + 1], on[1] * x[t]]);
    return (
      f.product<number>(on, (flag) => f.bernoulli(flag, 0.4)) *
      byTuple(x.slice(2), tuples, [0.5, 0.5])
    );
  },
  report: (point) => [...point.on, point.gap ?? point.x[4]],
  sweeps: 8000,
};

const BLUR = [
  [0.8, 0.2],
  [0.3, 0.7],
];

/** The soft model: each lag sees its state through noise. */
export const SOFT: Case = {
  model: `${INDICES}
    ${POISSON}
    lam[h] ~ Dirichlet([0.4, 0.8]) over k
    c[before] = 1
    z[t, j] ~ Categorical(${JSON.stringify(BLUR)}[c[t-j]]) over k
    c[t] ~ Categorical(lam[key(z[t])])`,
  data: { n: COUNTS.slice(0, 4) },
  over: { c: paths(2, 4), z: paths(2, 8) },
  weight: ({ c, z }) =>
    f.product<number>(z, (seen, at) => BLUR[(c[(at >> 1) - 1 - (at & 1)] ?? 1) - 1][seen - 1]) *
    byTuple(
      c,
      c.map((_, t) => z.slice(2 * t, 2 * t + 2)),
      [0.4, 0.8],
    ) *
    emitted(c, COUNTS.slice(0, 4)),
  sweeps: 8000,
};

const THREE_RATES = [1, 1.5, 5];
const SPARSE = [0.1, 0.3, 0.05];

/** Sparse rows and states that are alike, so that groups of rows often move. */
export const RESTRICTED: Case = {
  model: `index k in 1..3\n index h in 1..
    data n[t]: int
    lam[h] ~ Dirichlet([${SPARSE}]) over k
    c[before] = 1
    c[t] ~ Categorical(lam[key([c[t-1] == 3, c[t-2] == 3])])
    n[t] ~ Poisson([${THREE_RATES}][c[t]])
    require not (c[t-1] == 2 and c[t] == 1)`,
  data: { n: COUNTS },
  over: { c: paths(3, 6) },
  weight: ({ c }) =>
    c.some((label, t) => c[t - 1] === 2 && label === 1)
      ? 0
      : byTuple(
          c,
          c.map((_, t) => [c[t - 1] === 3, c[t - 2] === 3]),
          SPARSE,
        ) * emitted(c, COUNTS, THREE_RATES),
  report: ({ c }) => [...c, ...f.together(c)],
  sweeps: 30_000,
};

const EDGES = [-2, ...NOISY.slice(0, -1).toSorted((a, b) => a - b), 2];

/** The posterior of the threshold is flat between neighbouring values of the series. */
export const THRESHOLD: Case = {
  model: `index h in 1..
    data y[t]
    tau ~ Uniform(-2, 2)
    m[h] ~ Normal(0, var: 2)
    y[t] ~ Normal(m[key(y[t-1] > tau)], var: 0.3)`,
  data: { y: NOISY },
  over: { tau: EDGES.slice(1).flatMap((high, at) => between(EDGES[at], high, 2)) },
  weight: ({ tau }) =>
    f.product(
      f.groups(
        NOISY.slice(0, -1).map((y) => 1 + Number(y > tau)),
        NOISY.slice(1),
      ),
      (rows) => f.sharedMean(rows, 0.3, 0, 2),
    ),
};
