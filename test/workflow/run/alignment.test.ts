import { describe, expect, test } from "vitest";
import { Random } from "../../../runtime/random.js";
import { sampleInProcess } from "../../../workflow/fit/in-process.js";
import { bestAssignment } from "../../../workflow/run/labels/assignment.js";
import { positions } from "../../../workflow/run/layout.js";
import { byLabel, fill, options, shuffle, toyModule, years } from "./toy.js";
import { switching } from "./toys.js";

/** Four standard errors of a mean of 2,000 independent draws of unit variance. */
const ERROR = 4 / Math.sqrt(2000);

function expectNear(actual: number | null, expected: number, sd: number) {
  expect(Math.abs(actual! - expected)).toBeLessThan(sd * ERROR);
}

test("the Hungarian method finds what trying every pairing finds", () => {
  const random = new Random(1);
  for (let size = 1; size <= 5; size++) {
    const pairings = positions(fill(size, () => size))
      .filter((rows) => new Set(rows).size === size)
      .map((rows) => rows.map((row) => row - 1));
    for (let trial = 0; trial < 40; trial++) {
      const scores = Float64Array.from(fill(size * size, () => random.integer(9) - 4));
      const total = (rows: number[]) =>
        rows.reduce((sum, row, column) => sum + scores[row * size + column], 0);
      const found = [...bestAssignment(scores, size)];
      expect(pairings).toContainEqual(found);
      expect(total(found)).toBe(Math.max(...pairings.map(total)));
    }
  }
});

describe("two regimes whose labels switch at every sweep", () => {
  const run = sampleInProcess(switching, years(100), options({ save: ["s", "high"] }));
  const { variables, labels } = run.summary;

  test("are told apart by their rows, not by sorting each draw", () => {
    expectNear(variables["mu[1]"].mean, 0, 1);
    expectNear(variables["mu[2]"].mean, 1, 1);
    expect(variables["P[1,1]"]).toMatchObject({ mean: 0.9, sd: 0, rhat: null });
    expect(variables["P[2,1]"].mean).toBeCloseTo(0.3, 12);
  });

  test("have their definitions evaluated after alignment", () => {
    run.draws.gap.forEach((gap, chain) => {
      const [low, high] = [run.draws["mu[1]"][chain], run.draws["mu[2]"][chain]];
      expect(gap).toEqual(high.map((value, draw) => value - low[draw]));
    });
  });

  test("have their saved paths aligned", () => {
    for (let chain = 0; chain < 4; chain++) {
      const atRow5 = (path: Float64Array) => new Set(path.filter((_, cell) => cell % 100 === 5));
      expect(atRow5(run.paths.s[chain])).toEqual(new Set([2]));
      expect(atRow5(run.paths.high[chain])).toEqual(new Set([1]));
    }
  });

  test("give per-row results, with none for the lag row", () => {
    const { rows } = run;
    expect(Object.values(rows).every((column) => Number.isNaN(column[0]))).toBe(true);
    expect([rows["s.prob.2"][39], rows["s.prob.1"][41], rows["s.change"][1]]).toEqual([1, 1, 0]);
    expectNear(rows["s.change"][40], 0.75, 0.44);
    expect(rows["s.prob.1"][40]).toBe(rows["s.change"][40]);
    expect(rows["s.mu.mean"][10]).toBeCloseTo(variables["mu[2]"].mean!, 12);
    // A 5% quantile of 500 normal draws has a standard error of 0.095.
    expect(Math.abs(rows["s.mu.q95"][90] - 1.645)).toBeLessThan(0.38);
    expect(Math.abs(rows["s.mu.q05"][10] + 0.645)).toBeLessThan(0.38);
  });

  test("are summarised with their shares, durations and dates", () => {
    const [low, high] = labels.s.regimes;
    expectNear(high.duration, 39.25, 0.44);
    expect(high.share).toBeCloseTo(high.duration! / 99, 12);
    expect(high.spans).toEqual([{ from: "1901", to: "1939", rows: 39 }]);
    expect(low.spans).toEqual([{ from: "1940", to: "1999", rows: 60 }]);
    expect(low.parameters.mu.mean).toBe(variables["mu[1]"].mean);
    expect(variables["occupied(s)"].mean).toBe(2);
  });
});

describe("parameters decide", () => {
  const separated = (labelOf: string, sites: (random: Random) => number[], size = 3) =>
    toyModule({
      sizes: { k: size, i: 2 },
      drawn: ["mu k", labelOf],
      labelSets: [{ name: "k", labels: [{ name: "z", kind: "mixture" }], parameters: ["mu"] }],
      draw({ random }) {
        const labels = shuffle(size, random);
        return {
          mu: byLabel(
            labels,
            fill(size, (k) => 20 * k + random.normal()),
          ),
          z: sites(random).map((regime) => labels[regime] + 1),
        };
      },
    });

  const persistent = (random: Random) => {
    let regime = random.integer(3);
    return fill(300, () => (regime = random.uniform() < 0.9 ? regime : random.integer(3)));
  };

  test.each([
    ["the rows say nothing, in long runs", "z t -> k", persistent],
    ["the rows say nothing", "z t -> k", (random: Random) => fill(300, () => random.integer(3))],
    ["two regimes are empty", "z t -> k", () => fill(300, () => 1)],
    ["there are two sites", "z i -> k", (random: Random) => fill(2, () => random.integer(3))],
    ["there is one site", "z -> k", (random: Random) => [random.integer(3)]],
  ])("when %s", (_, label, sites) => {
    const { draws } = sampleInProcess(separated(label, sites), years(300), options({ draws: 200 }));
    for (let k = 0; k < 3; k++) {
      const all = draws[`mu[${k + 1}]`].flatMap((chain) => [...chain]);
      expect(Math.max(...all.map((value) => Math.abs(value - 20 * k)))).toBeLessThan(6);
    }
  });
});

test("a regime that holds every row is never mistaken for an empty one", () => {
  const module = toyModule({
    sizes: { k: 3 },
    drawn: ["mu k", "z t -> k"],
    labelSets: [{ name: "k", labels: [{ name: "z", kind: "chain" }], parameters: ["mu"] }],
    draw({ random }) {
      const labels = shuffle(3, random);
      const mu = [0.1, 2, 2].map((sd) => sd * random.normal());
      return { mu: byLabel(labels, mu), z: fill(50, () => labels[0] + 1) };
    },
  });
  const { regimes } = sampleInProcess(module, years(50), options()).summary.labels.z;
  expect(regimes.map(({ share }) => share).sort()).toEqual([0, 0, 1]);
});

test("a Gibbs sampler of a mixture, its labels switched, gives the draws of an unswitched one", () => {
  const noise = new Random(5);
  const y = fill(120, (row) => (row % 3 === 0 ? 3 : 0) + noise.normal());
  const mixture = (switches: boolean) => {
    const mu = [0, 3];
    return toyModule({
      sizes: { k: 2 },
      drawn: ["mu k", "z t -> k"],
      labelSets: [{ name: "k", labels: [{ name: "z", kind: "mixture" }], parameters: ["mu"] }],
      draw({ random }) {
        const odds = (value: number) => Math.exp(((value - mu[1]) ** 2 - (value - mu[0]) ** 2) / 2);
        const z = y.map((value) => Number(random.uniform() < 1 / (1 + odds(value))));
        for (const k of [0, 1]) {
          const own = y.filter((_, row) => z[row] === k);
          const precision = own.length + 0.01;
          mu[k] = own.reduce((a, b) => a + b, 0) / precision + random.normal() / precision ** 0.5;
        }
        const shuffled = shuffle(2, random);
        const labels = switches ? shuffled : [0, 1];
        return { mu: byLabel(labels, mu), z: z.map((k) => labels[k] + 1) };
      },
    });
  };
  const [plain, switched] = [false, true].map((switches) =>
    sampleInProcess(mixture(switches), years(120), options({ draws: 200 })),
  );
  expect(plain.summary.variables["mu[1]"].q95).toBeLessThan(1);
  expect(switched.draws).toEqual(plain.draws);
  expect(switched.rows).toEqual(plain.rows);
});

test("several sets and variables are each aligned, and a set that is not exchangeable is left", () => {
  const module = toyModule({
    sizes: { k: 2, j: 3, r: 2, i: 2 },
    drawn: ["a k", "b j", "c r", "s t i -> k", "u t -> k", "z t -> j", "w t -> r"],
    labelSets: [
      {
        name: "k",
        labels: [
          { name: "s", kind: "chain" },
          { name: "u", kind: "chain" },
        ],
        parameters: ["a"],
      },
      { name: "j", labels: [{ name: "z", kind: "mixture" }], parameters: ["b"] },
      { name: "r", exchangeable: false, labels: [{ name: "w", kind: "chain" }], parameters: ["c"] },
    ],
    draw({ random }) {
      const [k, j] = [shuffle(2, random), shuffle(3, random)];
      return {
        a: byLabel(k, [2, 1]),
        b: byLabel(j, [30, 10, 20]),
        c: [9, 8],
        s: fill(24, (cell) => k[cell % 2] + 1),
        u: fill(12, () => k[0] + 1),
        z: fill(12, (row) => j[row % 3] + 1),
        w: fill(12, (row) => (row < 6 ? 1 : 2)),
      };
    },
  });
  const dataset = years(12, { sequenceStarts: [0, 6] });
  const { summary, rows } = sampleInProcess(module, dataset, options({ draws: 20 }));
  const means = Object.values(summary.variables).map(({ mean }) => mean);
  expect(means).toEqual([1, 2, 10, 20, 30, 9, 8, 1, 2, 1, 3, 2]);
  expect([rows["s.1.prob.2"][3], rows["s.2.prob.1"][3], rows["u.a.mean"][0]]).toEqual([1, 1, 2]);
  expect([...rows["z.b.mean"].subarray(0, 3)]).toEqual([30, 10, 20]);
  // A new sequence is not a change, but it does end a visit.
  expect(Math.max(...rows["w.change"])).toBe(0);
  expect(summary.labels.u.regimes.map(({ duration }) => duration)).toEqual([null, 6]);
});
