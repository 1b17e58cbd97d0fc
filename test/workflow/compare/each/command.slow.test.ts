import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { workspace } from "../../../cli/stickle.js";
import { csv, MODELS, QUICK, records, ROWS } from "../fixtures.js";

const { path, read, write, stickle } = workspace();
for (const name of ["learned", "bounded"] as const) write(`${name}.stk`, MODELS[name]);
const ODD = "../A $(b)";
const rows = ROWS.map(({ year, a, c }) => ({ year, a, [ODD]: year === 1983 ? -1 : a + 1, c }));
write("data.csv", csv(rows));

const COMMON = ["data.csv", "--score-from", "1971", "--threads", "1", ...QUICK];
const compare = (...words: string[]) =>
  stickle("compare", "learned.stk", "bounded.stk", ...COMMON, ...words);

it("gives each column a single comparison's results, keeps them past failures, and reuses them", () => {
  const each = ["--each", "y=a..", "--bind", "y=2*y", "-o", "all"];
  const first = compare(...each, "--json");
  const { series, failed, models } = JSON.parse(first.stdout);
  expect(first.status).toBe(1);
  expect(failed).toMatchObject([{ name: "c", message: expect.stringContaining('column "c"') }]);
  expect(series).toMatchObject([
    { name: "a", folder: "series/a", failed: [] },
    { name: ODD, scored: [`2*"${ODD}"`], failed: [{ name: "bounded" }] },
  ]);
  expect(models.find(({ name }) => name === "bounded")).toMatchObject({ total_gap: null });
  expect(readdirSync(path("all/series"))).toEqual(["a", expect.stringMatching(/^a_b-\w{8}$/)]);
  const lines = records(read("all/overview.csv"));
  expect(lines.map((line) => line.series)).toEqual(["a", "a", ODD, ODD, "c", "c"]);
  expect(lines[2]).toMatchObject({ rank: 1, log_score: series[1].models[0].log_score });

  compare("--bind", `y=2*"${ODD}"`, "-o", "one");
  for (const name of ["scores.csv", "forecasts.csv", "inputs.json"])
    expect(read(`all/${series[1].folder}/${name}`)).toBe(read(`one/${name}`));

  write(`all/series/a/replicates/${readdirSync(path("all/series/a/replicates"))[0]}`, "{");
  const again = compare(...each);
  expect(again.stderr).toMatch(/Reusing 7 of 8 replicates/);
  expect(again.stdout).toMatch(/^Model +Mean rank +Wins +Total gap +Failures$/m);
  expect(again.stdout).toContain(series[0].models[0].log_score.toFixed(2));

  expect(stickle("report", "all").stderr).toContain("stickle report all/series/a\n");
  expect(stickle("report", "all/series/a").status).toBe(0);
});
