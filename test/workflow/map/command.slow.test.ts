import { expect, test } from "vitest";
import { SHORT, workspace } from "../../cli/stickle.js";

const { stickle, json, read, write, node } = workspace();
const FAITHFUL = ["dp-mixture", "old_faithful", "--bind", "y=waiting", "--method", "map"];
const lines = (name: string) =>
  read(name)
    .trim()
    .split("\n")
    .map((line) => line.split(","));

test("a point estimate is written, reopened and forecast, but never resumed or updated", () => {
  const summary = json(
    "fit",
    ...FAITHFUL,
    "--restarts",
    "3",
    "--score-from",
    "201",
    "--out",
    "run",
  );
  expect(summary).toMatchObject({ method: "map", rows: 200, map: { held_out: { rows: 72 } } });
  expect(summary.map.restarts).toHaveLength(3);
  expect(summary.variables["occupied(z)"]).toMatchObject({
    mean: 2,
    sd: null,
    q50: null,
    rhat: null,
  });
  // Waits of 79 and 54 minutes, in clusters numbered by their first parameter.
  const labels = lines("run/labels/z.csv");
  expect(labels).toHaveLength(201);
  const means = labels
    .slice(1, 3)
    .map(([, z]) => summary.labels.z.regimes[+z - 1].parameters.mu.mean);
  expect(means.map((mean) => Math.round(mean / 5))).toEqual([16, 11]);
  expect(stickle("summary", "run").stdout).toMatch(/Point estimates, not posterior draws/);
  expect(json("forecast", "run", "--horizon", "1").warnings[0]).toMatch(/point estimate/);
  expect(stickle("fit", "--resume", "--out", "run").stderr).toMatch(/cannot be resumed/);
  expect(stickle("update", "run", "old_faithful").stderr).toMatch(/cannot be updated/);
});

test("the one-file sampler gives the same estimate", () => {
  write("y.csv", "y\n1.1\n0.8\n9.2\n1.3\n9.9\n9.4\n");
  stickle("compile", "dp-mixture", "--method", "map", "-o", "map.mjs");
  const own = JSON.parse(node(["map.mjs", "y.csv", "--json"]).stdout);
  expect(own).toEqual(json("fit", "dp-mixture", "y.csv", "--method", "map"));
});

test("both methods write each subject's cluster under its name", () => {
  const rows = ["a", "b", "c", "d", "e", "f"].flatMap((name, i) =>
    [0, 1, 2, 3, 4, 5].map(
      (x) => `${name},${x},${(i % 2 ? 20 - 2 * x : 2 * x) + Math.sin(7 * x + i)}\n`,
    ),
  );
  write("panel.csv", `subject,x,y\n${rows.join("")}`);
  for (const [out, options] of Object.entries({ point: ["--method", "map"], draws: SHORT })) {
    json("fit", "dp-random-effects", "panel.csv", ...options, "--out", out);
    const [header, ...body] = lines(`${out}/labels/z.csv`);
    expect(header).toEqual(["subject", "z", ...(out === "draws" ? ["z.probability"] : [])]);
    expect(body.filter(([, z]) => z === body[0][1]).map(([name]) => name)).toEqual(["a", "c", "e"]);
  }
});

test("gaps and options of sampling are refused", () => {
  write("gap.csv", "year,y\n2001,1.5\n2002,\n2003,2.5\n2004,3.1\n");
  expect(stickle("fit", "dp-mixture", "gap.csv", "--method", "map").stderr).toMatch(
    /missing at year 2002/,
  );
  expect(stickle("fit", ...FAITHFUL, "--draws", "5").stderr).toMatch(/--draws does not apply/);
});
