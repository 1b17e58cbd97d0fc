import { expect, it, vi } from "vitest";
import type * as Library from "../../../index.js";
import { Random } from "../../../runtime/random.js";
import { errorOfSum, type Scored } from "../../../workflow/compare/ranking.js";
import { resultWarnings } from "../../../workflow/compare/warnings.js";
import { inRepository, workspace } from "../../cli/stickle.js";
import { csv, MODELS, normalLogDensity, records, ROWS, total } from "./fixtures.js";

const { path, read, write } = workspace();
vi.stubEnv("STICKLE_CACHE", path("cache"));
const { compare }: typeof Library = await import(inRepository("dist/index.js"));

write("data.csv", csv(ROWS));
const SCORED = ROWS.slice(20);

function run(names: string, options: Partial<Library.CompareOptions>, data = "data.csv") {
  const models = names.split(" ").map((name) => ({ name, text: MODELS[name] }));
  const defaults = { scoreFrom: 1971, bind: { y: "a" }, effort: 0.1, replicates: 2, threads: 1 };
  return compare(models, path(data), { ...defaults, out: path("out"), ...options });
}

const scoreOf = ({ models }: Library.Comparison, name: string) =>
  models.find((model) => model.name === name).log_score;

it("ranks a grid by scores that are known exactly, and lets logs meet levels", async () => {
  const result = await run("fixed logs", { set: { m: [2, 3], s: [1, 2] } });
  const exact = new Map([
    ["logs", SCORED.map(({ a }) => normalLogDensity(Math.log(a), 1, 0.3) - Math.log(a))],
  ]);
  for (const m of [2, 3])
    for (const s of [1, 2])
      exact.set(
        `fixed m=${m} s=${s}`,
        SCORED.map(({ a }) => normalLogDensity(a, m, s)),
      );
  const order = [...exact.keys()].sort((a, b) => total(exact.get(b)) - total(exact.get(a)));
  expect(result.rows_scored).toBe(20);
  expect(result.models.map(({ name }) => name)).toEqual(order);
  for (const { name, log_score, gap, gap_se } of result.models.slice(1)) {
    const differences = exact.get(name).map((value, at) => value - exact.get(order[0])[at]);
    expect(log_score).toBeCloseTo(total(exact.get(name)), 8);
    expect(gap).toBeCloseTo(total(differences), 8);
    expect(gap_se).toBeCloseTo(errorOfSum(differences, 1), 8);
  }

  const densities = records(read("out/densities.csv"));
  expect(densities.map(({ year }) => year)).toEqual(SCORED.map(({ year }) => year));
  const scores = records(read("out/scores.csv"));
  const forecasts = records(read("out/forecasts.csv"));
  for (const { name, crps, rmse } of result.models) {
    const own = scores.filter(({ model }) => model === name);
    exact.get(name).forEach((value, at) => {
      expect(own[at].log_score).toBeCloseTo(value, 8);
      expect(densities[at][name]).toBeCloseTo(Math.exp(value), 8);
    });
    const cells = forecasts.filter(({ model }) => model === name);
    expect(cells.map(({ observed }) => observed)).toEqual(SCORED.map(({ a }) => a));
    expect(total(cells.map((cell) => cell.crps)) / 20).toBeCloseTo(crps, 10);
    expect(total(cells.map((cell) => (cell.mean - cell.observed) ** 2)) / 20).toBeCloseTo(
      rmse ** 2,
      10,
    );
  }
});

it.each(["y[2]", "2 * b / 2"])(
  "scores the target %s of a joint model and of a single one",
  async (target) => {
    const result = await run("pair fixed", { bind: { y: "[a, b]" }, target });
    const exact = (sd: number) => total(SCORED.map(({ b }) => normalLogDensity(b, 0, sd)));
    expect(scoreOf(result, "pair")).toBeCloseTo(exact(2), 8);
    expect(scoreOf(result, "fixed")).toBeCloseTo(exact(1), 8);
  },
);

it("lets counts meet a rounded model, and spreads the PIT over each count's probability", async () => {
  const result = await run("counts rounded", { bind: { y: "n" }, effort: 2 });
  const mass = (n: number): number => (n === 0 ? Math.exp(-3) : (mass(n - 1) * 3) / n);
  expect(scoreOf(result, "counts")).toBeCloseTo(total(SCORED.map(({ n }) => Math.log(mass(n)))), 8);
  const cells = records(read("out/forecasts.csv")).filter(({ model }) => model === "counts");
  // Each end of the interval is a share of 2,000 draws.
  const error = 4 * Math.sqrt(0.25 / 2000);
  const places = cells.map(({ observed, pit }) => {
    const below = total(Array.from({ length: observed }, (_, n) => mass(n)));
    expect(pit).toBeGreaterThan(below - error);
    expect(pit).toBeLessThan(below + mass(observed) + error);
    return (pit - below) / mass(observed);
  });
  expect(Math.max(...places) - Math.min(...places)).toBeGreaterThan(0.5);
});

it("gives a category no CRPS or RMSE", async () => {
  const { models } = await run("labels", { bind: {} });
  expect(models[0]).toMatchObject({ log_score: expect.any(Number), crps: null, rmse: null });
  expect(records(read("out/forecasts.csv"))[0]).toMatchObject({
    observed: SCORED[0].c,
    mean: null,
  });
});

it("cuts a panel by date", async () => {
  const panel = (shift: number) => [
    ...ROWS.map(({ year, a }) => ({ unit: "A", year, a: year > 1985 ? a + shift : a })),
    ...ROWS.slice(10, 38).map(({ year, b }) => ({ unit: "B", year, a: b })),
  ];
  const linesWith = async (shift: number) => {
    write("panel.csv", csv(panel(shift)));
    expect((await run("panel", {}, "panel.csv")).rows_scored).toBe(38);
    return records(read("out/scores.csv"));
  };
  const [before, after] = [await linesWith(0), await linesWith(3)];
  expect(before.slice(0, 3).map((line) => `${line.year} ${line.sequence}`)).toEqual([
    "1971 A",
    "1971 B",
    "1972 A",
  ]);
  const isSame = before.map((line, at) => line.log_score === after[at].log_score);
  expect(isSame).toEqual(
    before.map(({ year, sequence }) => year < (sequence === "A" ? 1986 : 1987)),
  );
});

it("notes a covariate that is not known at the origin", async () => {
  const notes = async (x: string, lag: number) => {
    const { warnings } = await run("regression", { bind: { y: "a", x }, set: { lag }, horizon: 2 });
    return warnings.filter((warning) => warning.includes("conditional on"));
  };
  expect(await notes("diff(b)", 1)).toHaveLength(1);
  expect(await notes("lag(b)", 1)).toEqual([]);
});

it("reports paths that left the support", async () => {
  const { models, warnings } = await run("root", { horizon: 2 });
  expect(models[0].paths_lost).toBeGreaterThan(0);
  expect(warnings.join()).toMatch(/paths that root simulated left its support/);
});

it("names the effort that would cure a large Monte Carlo error", () => {
  const scored = (name: string, value: number, mcse: number) =>
    ({
      entry: { name, variables: [] },
      score: { value, mcse },
      rows: [{ logDensity: 0, lost: 0 }],
    }) as Scored;
  const ranked = [
    scored("a", 0, 2),
    scored("b", -20, 0.3),
    scored("c", -20.5, 0.4),
    scored("d", -20.501, 0.1),
  ];
  expect(resultWarnings(ranked, 2)).toEqual([
    expect.stringMatching(/of a has a Monte Carlo error of 2\. --effort 20 /),
    expect.stringMatching(/swap b and c.*--effort 20 /),
    expect.stringMatching(/swap c and d.*tied/),
  ]);
});

it("allows for the overlap of forecasts in the error of a gap", () => {
  const random = new Random(1);
  const shocks = Array.from({ length: 20_003 }, () => random.normal());
  const terms = shocks.slice(3).map((_, at) => total(shocks.slice(at, at + 4)));
  // Bartlett's weights over 15 lags, on autocovariances 4, 3, 2, 1. The estimate's own error is 1.6%.
  const expected = Math.sqrt(terms.length * (4 + (2 * (3 * 15 + 2 * 14 + 13)) / 16));
  expect(Math.abs(errorOfSum(terms, 4) / expected - 1)).toBeLessThan(0.05);
  expect(errorOfSum([1, 2, 3, 4], 4)).toBeNaN();
});
