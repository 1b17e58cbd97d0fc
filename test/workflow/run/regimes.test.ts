import { describe, expect, test } from "vitest";
import { Chain } from "../../../workflow/run/chain.js";
import { sampleInProcess } from "../../../workflow/fit/in-process.js";
import { ThinnedStore } from "../../../workflow/run/record/thinned-store.js";
import { formatSummary } from "../../../workflow/summary/format.js";
import { byLabel, fill, options, shuffle, toyModule, years } from "./toy.js";
import { unbounded } from "./toys.js";

/** Four standard errors of a mean of 2,000 independent draws of unit variance. */
const ERROR = 4 / Math.sqrt(2000);

describe("an unbounded set", () => {
  const { summary, rows, paths } = sampleInProcess(unbounded, years(100), options({ save: ["s"] }));
  const { regimes, occupied } = summary.labels.s;

  test("names its lasting regimes by rising mean and pools the rest", () => {
    expect(regimes.map(({ name }) => name)).toEqual(["1", "2", "3", "other"]);
    [-5, 0, 5].forEach((mean, k) => {
      expect(Math.abs(regimes[k].parameters.mu.mean! - mean)).toBeLessThan(ERROR);
    });
    expect(regimes[2]).toMatchObject({ share: 0.3, duration: 30, presence: 1 });
    expect(regimes[0].spans).toEqual([{ from: "1930", to: "1969", rows: 40 }]);
    expect(regimes[3]).toMatchObject({ duration: 2, presence: occupied[1].probability });
  });

  test("counts only the regimes that hold rows", () => {
    expect(occupied.map(({ count }) => count)).toEqual([3, 4]);
    expect(Math.abs(occupied[1].probability - 0.2)).toBeLessThan(0.4 * ERROR);
    expect(Object.keys(summary.variables)).toEqual(["alpha", "log_likelihood", "occupied(s)"]);
  });

  test("gives per-row results that count the pooled regimes", () => {
    const extra = occupied[1].probability;
    expect([rows["s.prob.other"][50], rows["s.change"][52]]).toEqual([extra, extra]);
    expect(rows["s.prob.1"][50]).toBeCloseTo(1 - extra, 12);
    expect(Math.abs(rows["s.mu.mean"][50] - (55 * extra - 5))).toBeLessThan(ERROR);
    expect(rows["s.mu.q95"][50]).toBeGreaterThan(45);
    expect(rows["s.mu.q95"][49]).toBeLessThan(0);
  });

  test("saves its path under the regimes' names", () => {
    const at = (row: number) => new Set(paths.s[2].filter((_, cell) => cell % 100 === row));
    expect([at(0), at(50), at(99)]).toEqual([new Set([3]), new Set([1, 4]), new Set([2])]);
  });
});

test("a long mixture keeps a bounded store, and its means still use every draw", () => {
  const module = toyModule({
    sizes: { k: () => 2 },
    drawn: ["mu k", "z t -> k"],
    labelSets: [{ name: "k", labels: [{ name: "z", kind: "mixture" }], parameters: ["mu"] }],
    draw({ random, sweep, data }) {
      const labels = shuffle(2, random);
      return { mu: byLabel(labels, [sweep, -1]), z: fill(data.rows, (row) => labels[row % 2] + 1) };
    },
  });
  const settings = options({ chains: 1, warmup: 0, draws: 300 });
  const { partitions } = new Chain(module, years(10_000).data, settings, 0).advance(
    settings,
    () => false,
  )!.labelSets[0];
  expect([partitions.stride, partitions.items.length]).toEqual([4, 75]);
  const { rows } = sampleInProcess(module, years(10_000), settings);
  expect([rows["z.mu.mean"][0], rows["z.prob.2"][0], rows["z.prob.1"][1]]).toEqual([150.5, 1, 1]);
});

test("a thinned store stays evenly spaced", () => {
  const store = new ThinnedStore<number>(10);
  for (let draw = 0; draw < 100; draw++) store.offer(draw, () => draw);
  expect(store.kept).toEqual({ stride: 16, items: [0, 16, 32, 48, 64, 80, 96] });
});

test("breaks keep their order and are dated", () => {
  const module = toyModule({
    sizes: { r: () => 3 },
    drawn: ["rate r", "regime t -> r"],
    labelSets: [
      {
        name: "r",
        exchangeable: false,
        labels: [{ name: "regime", kind: "breaks" }],
        parameters: ["rate"],
      },
    ],
    draw({ sweep }) {
      const second = [59, 60, 60, 61][sweep % 4];
      return { rate: [3, 1, 2], regime: fill(80, (row) => (row < 20 ? 1 : row < second ? 2 : 3)) };
    },
  });
  const { summary } = sampleInProcess(module, years(80), options({ draws: 40 }));
  const { regimes, breaks } = summary.labels.regime;
  expect(regimes.map(({ parameters }) => parameters.rate.mean)).toEqual([3, 1, 2]);
  expect(breaks).toEqual([
    { at: "1920", probability: 1, from: "1920", to: "1920", expected_breaks: 1 },
    { at: "1960", probability: 0.5, from: "1959", to: "1961", expected_breaks: 1 },
  ]);
  expect(formatSummary(summary)).toMatch(/1960 +50\.0% +1959 to 1961 +1\.00/);
});

test("latent paths and missing cells get a mean and a band", () => {
  const module = toyModule({
    sizes: { i: 2 },
    drawn: ["h t i"],
    modelled: ["y t i", "c t"],
    draw: ({ sweep }) => ({
      h: fill(6, (cell) => 1000 * cell + sweep),
      y: [1, 2, 3, sweep, 5, 6],
      c: [1, 1, sweep % 4 === 0 ? 1 : 2],
    }),
  });
  const series = {
    y: { values: Float64Array.of(1, 2, 3, NaN, 5, 6), size: 2 },
    c: { values: Float64Array.of(1, 1, NaN), size: 2, levels: ["dry", "wet"] },
  };
  const settings = options({ chains: 1, warmup: 0, draws: 101 });
  const { rows, missing } = sampleInProcess(module, years(3, { series }), settings);
  expect([...rows["h.2.mean"]]).toEqual([1051, 3051, 5051]);
  expect([rows["h.1.q05"][1], rows["h.1.q95"][1]]).toEqual([2006, 2096]);
  expect(missing).toMatchObject([
    { series: "y.2", row: 1, mean: 51, q05: 6, q95: 96 },
    { series: "c", row: 2, likeliest: "wet" },
  ]);
});
