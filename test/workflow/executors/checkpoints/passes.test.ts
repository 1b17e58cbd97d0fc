import { describe, expect, test } from "vitest";
import { perform, type Task } from "../../../../workflow/executors/tasks.js";
import { decode, encode } from "../../../../workflow/run/record/codec.js";
import type { BacktestCheckpoint } from "../../../../workflow/sequential/backtest.js";
import { compile, dataOf } from "../../../support/sampler.js";
import { relay, unbroken } from "./relay.js";

const MODELS = {
  "a finite chain with a lag": `index k in 1..2
P[k] ~ Dirichlet(1) over k
mu[k] ~ Normal(0, var: 4)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]] + 0.3 * y[t-1], var: 0.5)`,
  "an unbounded chain": `index k in 1..
w ~ Stick(2) over k
P[k] ~ DP(3 * w)
mu[k] ~ Normal(0, var: 4)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], var: 0.25)`,
  "a volatility path": `mu ~ Normal(0, sd: 1)
v ~ Gamma(shape: 2, rate: 8)
h[first] ~ Normal(mu, var: v)
h[t] ~ Normal(mu + 0.8 * (h[t-1] - mu), var: v)
y[t] ~ Normal(0, var: exp(h[t]))`,
  "breaks under a recursion": `index k in 1..3
s[t] ~ Breaks(0.1) over k
c[k] ~ Gamma(shape: 2, scale: 0.5)
alpha ~ Beta(1, 8)
v[first] = var(y)
v[t] = c[s[t]] + alpha * y[t-1]^2 + 0.5 * v[t-1]
y[t] ~ Normal(0, var: v[t])`,
  "tuned slices": `a ~ Normal(0, sd: 1)
b ~ Gamma(shape: 2, rate: 2)
y[t] ~ Normal(a^3, sd: b + a^2)`,
};

const Y = Array.from({ length: 16 }, (_, t) => (t % 7 < 4 ? -1 : 2) + Math.sin(t * t));
const GAPS = Y.map((value, row) => ([4, 6, 13].includes(row) ? NaN : value));
const ONE = { data: dataOf({ y: Y }), dates: Int32Array.from(Y.keys()), firstScored: 10 };
const PANEL = {
  data: dataOf({ y: GAPS }, { sequenceStarts: [0, 9] }),
  dates: Int32Array.from(Y.keys(), (row) => (row < 9 ? row : row - 7)),
  firstScored: 4,
};
const SEEDED = { effort: 0.01, seed: 3, replicate: 1 };

const backtest = (options): Task => ({
  kind: "backtest",
  cells: [{ series: "y", position: 0 }],
  horizon: 1,
  refit: false,
  ...SEEDED,
  ...options,
});
const evidence = (data): Task => ({ kind: "evidence", data, ...SEEDED });

const TASKS = {
  "an expanding window": backtest(ONE),
  "a rolling window": backtest({ ...ONE, window: 6 }),
  refits: backtest({ ...ONE, refit: true, firstScored: 12 }),
  "horizon 2": backtest({ ...ONE, horizon: 2 }),
  "two sequences with missing cells": backtest(PANEL),
  "two such sequences, rolling at horizon 2": backtest({
    ...PANEL,
    firstScored: 5,
    window: 3,
    horizon: 2,
  }),
  evidence: evidence(dataOf({ y: Y.slice(0, 7) })),
  "evidence of two sequences with missing cells": evidence(
    dataOf({ y: GAPS.slice(2, 11) }, { sequenceStarts: [0, 5] }),
  ),
};

const modelOf = (text: string, options = {}) =>
  compile(`index t in rows by id\ndata y[t]\n${text}`, options);

function expectSameInRelay(module, task: Task) {
  const { moves, ...moved } = relay(module, task, 1);
  expect(moves).toBeGreaterThan(2);
  expect(moved).toStrictEqual(unbroken(module, task));
}

describe.each(Object.entries(MODELS))("a pass of %s, moved at every checkpoint", (_, text) => {
  const modules = { backtest: modelOf(text), evidence: modelOf(text, { freePaths: true }) };
  test.each(Object.entries(TASKS))("ends the same for %s", (_, task) =>
    expectSameInRelay(modules[task.kind], task),
  );
});

test("the chance of a requirement on a path is the same after a move", () => {
  const text = `${MODELS["a finite chain with a lag"]}\nrequire s[last] == 2`;
  expectSameInRelay(modelOf(text, { freePaths: true }), TASKS.evidence);
});

test.each(["horizon 2", "evidence"])(
  "checkpoints of %s change nothing, and never change",
  (name) => {
    const [module, task] = [modelOf(MODELS["an unbounded chain"]), TASKS[name]];
    const kept: { saved: unknown; bytes: Uint8Array }[] = [];
    const { result } = perform(module, task, (_, checkpoint) => {
      const saved = checkpoint!();
      kept.push({ saved, bytes: encode(saved) });
    });
    expect(result).toStrictEqual(unbroken(module, task).result);
    for (const { saved, bytes } of kept.filter((_, at) => at % 4 === 1)) {
      expect(perform(module, task, () => {}, saved).result).toStrictEqual(result);
      expect(perform(module, task, () => {}, decode(bytes)).result).toStrictEqual(result);
      expect(Buffer.compare(encode(saved), bytes)).toBe(0);
    }
  },
);

test("a checkpoint holds the elements that a particle has made since its parent", () => {
  const module = modelOf(MODELS["an unbounded chain"]);
  const task = backtest({ ...ONE, firstScored: 3 });
  const grown: number[] = [];
  perform(module, task, (_, checkpoint) =>
    grown.push((checkpoint!() as BacktestCheckpoint).population.particles!.grown.length),
  );
  expect(Math.max(...grown)).toBeGreaterThan(0);
  expectSameInRelay(module, task);
});
