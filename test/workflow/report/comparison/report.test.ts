import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { inputsOf } from "../../../../workflow/compare/inputs.js";
import { settingsOf } from "../../../../workflow/compare/settings.js";
import type { ComparisonSummary } from "../../../../workflow/compare/types.js";
import { binomialBand, histogramOf } from "../../../../workflow/report/comparison/calibration.js";
import { buildStanding } from "../../../../workflow/report/comparison/standing.js";
import { buildReport } from "../../../../workflow/report/report.js";
import type { SectionData, SectionId } from "../../../../workflow/report/types.js";
import { CLI, workspace } from "../../../cli/stickle.js";
import { csv, MODELS, normalLogDensity, QUICK, records, ROWS } from "../../compare/fixtures.js";

const { json, path, read, write } = workspace();

async function section<Id extends SectionId>(folder: string, id: Id): Promise<SectionData<Id>> {
  const found = (await buildReport(path(folder))).sections.find((each) => each.id === id)!;
  if ("problem" in found) throw new Error(found.problem);
  return found.data as SectionData<Id>;
}

describe("the report of a panel's comparison", () => {
  const rows = ["p", "q"].flatMap((unit, at) =>
    ROWS.slice(20 * at, 20 * at + 20).map(({ b }, row) => ({ year: 2001 + row, unit, b })),
  );
  write("it's data.csv", csv(rows));
  write("=m.stk", MODELS.fixed.replace("in rows", "in rows by unit"));
  const words = ["=m.stk", "it's data.csv", "--bind", "y=1 * b", "--set", "s=1,3"];
  const { models } = json(
    "compare",
    ...words,
    "--score-from",
    "2011",
    ...QUICK,
    "--threads",
    "1",
    "-o",
    "c",
  );

  it("adds up the exact gaps by date", async () => {
    const { best, axis, rivals } = await section("c", "gaps");
    expect([best, axis.kind, rivals.length]).toEqual(["=m s=1", "year", 1]);
    const { x, y } = rivals[0].line;
    expect(x).toEqual(rows.slice(10, 20).map(({ year }) => year));
    x.forEach((last, at) => {
      const exact = rows
        .filter(({ year }) => year >= 2011 && year <= last)
        .reduce((sum, { b }) => sum + normalLogDensity(b, 0, 3) - normalLogDensity(b, 0, 1), 0);
      expect(y[at]).toBeCloseTo(exact, 3);
    });
    expect(y.at(-1)).toBeCloseTo(models[1].gap, 3);
  });

  it("counts each model's own PITs", async () => {
    const [{ histograms, forecasts }] = (await section("c", "calibration")).variables;
    expect([forecasts, histograms.length]).toEqual([20, 2]);
    for (const { model, counts } of histograms) {
      const own = records(read("c/forecasts.csv")).filter((line) => line.model === `'${model}`);
      expect(counts[2]).toBe(own.filter(({ pit }) => pit >= 0.4 && pit < 0.6).length);
    }
  });

  it("gives a command that a shell runs, and that finds every replicate stored", async () => {
    const { command } = await section("c", "rerun");
    const script = `stickle() { "$0" "${CLI}" "$@" -o c; }\n${command}`;
    const env = { ...process.env, STICKLE_CACHE: path("cache") };
    const { stderr } = spawnSync("sh", ["-c", script, process.execPath], { cwd: path("."), env });
    expect(String(stderr)).toMatch(/Reusing 4 of 4/);
  });

  it("says what is absent or out of step", async () => {
    rmSync(path("c/inputs.json"));
    await expect(section("c", "rerun")).rejects.toThrow(/no valid inputs.json/);
    write("c/scores.csv", read("c/scores.csv").replace(/.*\n$/, ""));
    await expect(section("c", "gaps")).rejects.toThrow(/does not match/);
    write("c/ranking.json", "{}");
    await expect(buildReport(path("c"))).rejects.toThrow(/damaged/);
    rmSync(path("c/ranking.json"));
    await expect(buildReport(path("c"))).rejects.toThrow(/has not finished/);
  });
});

it("records switches, lists and infinity as flags", () => {
  const given = { scoreFrom: 5, set: { K: [2, Infinity] }, header: false, missing: [-9, "x"] };
  const { options } = inputsOf([], "-", settingsOf({ ...given, horizon: 2, refit: true, skip: 0 }));
  expect(options.flat().join(" ")).toBe(
    "--set K=2,inf --score-from 5 --skip 0 --missing -9 --missing x --no-header --horizon 2 --refit --effort 1 --replicates 8 --seed 1",
  );
});

it("puts a PIT of 1 in the last bar, and has R's binomial quantiles", () => {
  expect(histogramOf([0, 0.5, 0.9, 1], 5)).toEqual({ counts: [1, 0, 1, 0, 2], covered: 0.5 });
  expect(binomialBand(80, 0.1)).toEqual([3, 14]);
  expect(binomialBand(100000, 0.05)).toEqual([4865, 5136]);
});

it.each([
  [[[-9, 2]], [], "good", /m0 forecast best/],
  [[[-9, 2]], ["Beware."], "caution", /Read the warnings/],
  [[[-3, 2]], [], "caution", /lead over m1 could be chance/],
  [
    [
      [-3, 1],
      [-9, 5],
    ],
    [],
    "caution",
    /lead over m2 could be chance/,
  ],
  [[[-3, null]], [], "caution", /too few dates/],
  [[[null, null]], [], "good", /m0 has a log score of -10.00/],
])("judges gaps and errors of %j, with warnings %j", (rivals, warnings, level, headline) => {
  const models = [[0, null], ...rivals].map(([gap, gap_se], rank) => ({
    ...{ name: `m${rank}`, gap, gap_se },
    log_score: gap === null ? null : gap - 10,
  }));
  const ranking = { models, warnings, rows_scored: 30 } as ComparisonSummary;
  expect(buildStanding({ ranking })).toMatchObject({
    level,
    headline: expect.stringMatching(headline),
  });
});
