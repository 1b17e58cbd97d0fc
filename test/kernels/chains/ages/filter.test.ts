import { expect, test } from "vitest";
import { AgeFilter, type ByAge } from "../../../../runtime/kernels/chains/ages/age-filter.js";
import { THINNING, type Thinning } from "../../../../runtime/kernels/chains/ages/open-stays.js";
import {
  NegativeBinomial,
  Poisson,
  discreteHazard,
} from "../../../../runtime/distributions/index.js";
import { Context, Random } from "../../../../runtime/index.js";
import { Rows } from "../../../../runtime/rows.js";
import { paths } from "../../../exact/domains.js";
import { normal, product, sum } from "../../../exact/formulas.js";
import { agesOf } from "./stays.js";

interface Chain {
  y: number[];
  states: number;
  cap: number;
  mean(state: number, age: number): number;
  move(from: number, age: number, to: number): number;
}

function filterOf({ y, states, cap, mean, move }: Chain, thinning: Thinning): AgeFilter {
  const adding =
    (weight): ByAge =>
    (row, state, count, ages, sums, to) => {
      for (let at = 0; at < count; at++) sums[at] += Math.log(weight(row, state, ages[at], to));
    };
  const moves = adding((_, state, age, to) => move(state, age, to));
  const chain = {
    score: adding((row, state, age) => normal(y[row], mean(state, age), 1) / (row ? 1 : states)),
    stay: moves,
    leave: moves,
    jumps: (_, table) => table.fill(0),
    jumpsReadRow: false,
    leaveReadsTarget: true,
    cap,
  };
  const context = new Context(new Random(1, 0));
  return new AgeFilter(context, new Rows(y.length, [0], 0), "s", states, chain, thinning);
}

function weightsOf({ y, states, mean, move }: Chain): [number[], number][] {
  return paths(states, y.length).map(([labels]) => {
    const path = labels.map((label) => label - 1);
    const weight = product(agesOf(path), (age, t) => normal(y[t], mean(path[t], age), 1));
    const moves = product(agesOf(path).slice(0, -1), (age, t) => move(path[t], age, path[t + 1]));
    return [path, (weight * moves) / states];
  });
}

const TREND: Chain = {
  y: [0.5, 1.5, 1, 2.5],
  states: 2,
  cap: Infinity,
  mean: (state, age) => (state === 0 ? age - 1 : 1),
  move: (from, _, to) => [0.8, 0.2, 0.3, 0.7][2 * from + to],
};

const wearing = (cap: number): Chain => ({
  y: [0.5, 1.5, 1, 2.5, 0.2, 1.1, 0.7, 1.9, 1.2],
  states: 2,
  cap,
  mean: (state, age) => (state === 0 ? Math.min(age, cap) / 3 : 1),
  move: (from, age, to) => Math.abs(Number(from === to) - 0.5 / (1 + Math.min(age, cap))),
});

test("the filter sums over all paths", () => {
  const logEvidence = filterOf(TREND, THINNING).sample(new Int32Array(4));
  expect(logEvidence).toBeCloseTo(-5.1038257062, 9);
  expect(logEvidence).toBeCloseTo(Math.log(sum(weightsOf(TREND).map(([, own]) => own))), 12);
});

test.each([1, 2, 3])("ages merge at a cap of %i without loss", (cap) => {
  const exact = Math.log(sum(weightsOf(wearing(cap)).map(([, weight]) => weight)));
  expect(filterOf(wearing(cap), THINNING).sample(new Int32Array(9))).toBeCloseTo(exact, 12);
});

// One step from an exact draw must give an exact draw, so the counts are multinomial.
test.each([
  ["stays are few", Infinity, { most: 3, young: 1, kept: 1, depth: 50 }],
  ["light stays are dropped", Infinity, { ...THINNING, depth: 0.3 }],
  ["both meet a cap", 4, { most: 3, young: 0, kept: 2, depth: 1 }],
])("a draw keeps the posterior where %s", (_, cap, thinning) => {
  const draws = 12_000;
  const weights = weightsOf(wearing(cap));
  const total = sum(weights.map(([, weight]) => weight));
  const [filter, random] = [filterOf(wearing(cap), thinning), new Random(2, 0)];
  const cellOf = (path: number[]) => 2 * agesOf(path)[8] + path[8] - 2;
  const [expected, seen] = [new Float64Array(18), new Float64Array(18)];
  for (const [path, weight] of weights) expected[cellOf(path)] += (draws * weight) / total;
  let moved = 0;
  for (let draw = 0; draw < draws; draw++) {
    let target = random.uniform() * total;
    const [old] = weights.find(([, weight]) => (target -= weight) <= 0) ?? weights[0];
    const path = Int32Array.from(old);
    filter.sample(path);
    seen[cellOf([...path])]++;
    moved += Number(path.join() !== old.join());
  }
  expect(moved).toBeGreaterThan(draws / 2);
  // The 99.9% point of a chi-square with 17 degrees of freedom.
  expect(sum([...expected].map((mean, cell) => (seen[cell] - mean) ** 2 / mean))).toBeLessThan(
    40.8,
  );
});

test("hazards by recurrence are those of the tails", () => {
  const laws = [
    [Poisson, 0.01],
    [Poisson, 40],
    [Poisson, 900],
    [NegativeBinomial, 30, 0.2],
    [NegativeBinomial, 5, 300],
  ] as [any, number, number?][];
  for (const [law, a, b] of laws) {
    for (const n of [0, 1, 30, 31, 32, 63, 700, 5000]) {
      const exact = Math.exp(law.logDensity(n, a, b) - law.logTail(n - 1, a, b));
      expect(Math.abs(discreteHazard(law, n, a, b) - exact)).toBeLessThanOrEqual(1e-9 * exact);
    }
  }
  expect([-1, 0, 3].map((n) => discreteHazard(Poisson, n, 0))).toEqual([0, 1, 1]);
  expect(discreteHazard(Poisson, 2, -1)).toBeNaN();
});
