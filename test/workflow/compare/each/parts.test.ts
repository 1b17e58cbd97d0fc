import { expect, it } from "vitest";
import { readEach, settingsByColumn } from "../../../../workflow/compare/each/columns.js";
import { seriesFolder } from "../../../../workflow/compare/each/folders.js";
import { WeightedProgress } from "../../../../workflow/compare/each/progress.js";
import { standingsOf } from "../../../../workflow/compare/each/standings.js";
import { settingsOf } from "../../../../workflow/compare/settings.js";

const NAMES = ["a", "b", "a-b", "p, q", "twin", "twin", 'say "x"'];
const table: any = {
  source: "data.csv",
  remarks: [],
  columns: NAMES.map((name) => ({ name, cells: [] })),
};
const candidate: any = {
  source: { name: "m" },
  sampler: { module: { description: { series: [{ name: "y" }, { name: "x" }] } } },
};
const settingsFor = (name: string, options: object) =>
  settingsByColumn(name, [candidate], table, settingsOf({ scoreFrom: 1, ...options }));

it("reads lists and ranges of columns", () => {
  const columns = (list: string | string[]) => readEach({ y: list }, table).columns;
  expect(columns('b, "p, q", a..a-b')).toEqual(["b", "p, q", "a", "a-b"]);
  expect(columns(["p, q", "a"])).toEqual(["p, q", "a"]);
  expect(columns('"p, q"..')).toEqual(["p, q", "V5", "V6", 'say "x"']);
  expect(() => columns("a,z")).toThrow(/no column "z"/);
  expect(() => columns("a,")).toThrow(/lacks a column/);
  expect(() => readEach({ y: "a", x: "b" }, table)).toThrow(/one name/);
  expect(() => readEach({ "m:y": "a" }, table)).toThrow(/one name/);
});

it("puts the column wherever a formula has the name", () => {
  const bound = (bind: object, column: string) => settingsFor("y", { bind })(column).bind;
  expect(bound({ x: 'lag(y) / y + "y"' }, "b")).toEqual({ y: "b", x: 'lag(b) / b + "y"' });
  expect(bound({ y: "y-b" }, "a")).toEqual({ y: '"a"-b' });
  expect(bound({ "m:y": "log(y)" }, "p, q")).toEqual({ y: "p, q", "m:y": 'log("p, q")' });
  expect(() => bound({ y: "log(y)" }, 'say "x"')).toThrow(/quotation mark/);
  const joint = settingsFor("v", { bind: { y: "[v, b]" }, target: "v" })("a");
  expect(joint).toMatchObject({ bind: { y: "[a, b]" }, target: "a" });
  expect(() => bound({ y: "b" }, "a")).toThrow(/same data every time/);
  expect(() => bound({ y: "log(y" }, "a")).toThrow(/nor a formula/);
  expect(() => settingsFor("z", {})).toThrow(/no model reads z/);
});

it("gives every column a safe folder of its own", () => {
  const names = ["gdp", "GDP", "..", "/", "nul", "日本", "a b", "a_b", "x".repeat(300)];
  const folders = names.map(seriesFolder);
  expect(new Set(folders).size).toBe(names.length);
  for (const folder of folders) expect(folder).toMatch(/^series\/(?!nul$)\w[a-z0-9_-]{0,50}$/);
});

it("shares the places of tied models, and ranks failed ones last", () => {
  const series = (gaps: Record<string, number>, ...failed: string[]): any => ({
    models: Object.entries(gaps).map(([name, gap]) => ({ name, gap, log_score: gap - 5 })),
    failed: failed.map((name) => ({ name })),
  });
  const all = [series({ p: 0, q: 0, r: -2 }), series({ q: 0, p: -3 }, "r")];
  expect(standingsOf(["p", "q", "r"], all)).toEqual([
    { name: "q", mean_rank: 1.25, wins: 2, total_gap: 0, failures: 0 },
    { name: "p", mean_rank: 1.75, wins: 1, total_gap: -3, failures: 0 },
    { name: "r", mean_rank: 3, wins: 0, total_gap: null, failures: 1 },
  ]);
});

it("weights progress by each model's time", () => {
  const progress = new WeightedProgress();
  for (const model of ["p", "q", "r"]) progress.add(model, { pending: 2 });
  progress.add("p", { done: 1, timed: 1, seconds: 1 });
  expect(progress.share()).toBeCloseTo(1 / 6);
  progress.add("q", { done: 1, timed: 1, seconds: 9 });
  expect(progress.share()).toBeCloseTo(10 / (2 + 18 + 10));
});
