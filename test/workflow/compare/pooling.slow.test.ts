import { expect, test } from "vitest";
import { workspace } from "../../cli/stickle.js";
import { evidenceOf, expectWithinError, rowsOf } from "../sequential/replicates.js";
import { compile, dataOf } from "../../support/sampler.js";
import { csv, MODELS, QUICK, records, ROWS } from "./fixtures.js";

const { read, write, stickle, json } = workspace();
const SHORT = ["--chains", "2", "--warmup", "20", "--draws", "30", "--threads", "1"];

test.each([
  ["dated", ROWS, "1961", "1971"],
  ["undated", ROWS.map(({ a }) => ({ a })), "11", "11"],
])("what compare writes for %s rows feeds a pool as it is", (out, rows, first, later) => {
  write("fixed.stk", MODELS.fixed);
  write("data.csv", csv(rows));
  const options = [...QUICK, "--threads", "1"];
  json(
    ...`compare fixed.stk data.csv --bind y=a --set m=2,3.5 --score-from ${first} --out ${out}`.split(
      " ",
    ),
    ...options,
  );
  const table = `${out}/log_densities.csv`;
  const fit = stickle("fit", "forecast-pool", table, ...SHORT, "--out", `${out}-run`);
  expect(fit.stderr).toContain("1 is fixed m=2; 2 is fixed m=3.5.");

  // With no memory and equal weights, each row's score is the log of its mean density.
  write(
    "equal.stk",
    rowsOf("data f[t]: vector\nz[t] ~ Categorical([0.5, 0.5])\nfactor f[t, z[t]]"),
  );
  const { models } = json("compare", "equal.stk", table, "--score-from", later, ...options);
  const exact = records(read(`${out}/densities.csv`))
    .slice(10)
    .reduce((sum, row) => sum + Math.log((row["fixed m=2"] + row["fixed m=3.5"]) / 2), 0);
  expect(models[0]).toMatchObject({ crps: null, rmse: null });
  expect(models[0].log_score).toBeCloseTo(exact, 9);
});

test("a table with many zero densities is fitted, updated and forecast, but not simulated", () => {
  const rows = Array.from({ length: 200 }, (_, at) => ({
    year: 1801 + at,
    "good one": at % 10 ? -1 : "-inf",
    poor: at % 10 ? "-inf" : -1,
  }));
  write("early.csv", csv(rows.slice(0, 190)));
  write("all.csv", csv(rows));
  stickle("fit", "static-pool", "early.csv", ...SHORT, "--out", "zeros");
  expect(stickle("update", "zeros", "all.csv").stderr).not.toMatch(/^error/m);
  const forecast = json("forecast", "zeros", "--horizon", "1");
  expect(forecast.origins[0].date).toBe("2000");
  // Each row's label is known, so the weight is near 180 in 200, with a posterior sd of 0.02.
  expect(Math.abs(forecast.rows[0].regimes.z.probabilities[0] - 0.9)).toBeLessThan(0.04);
  expect(stickle("simulate", "static-pool", "--rows", "5").stderr).toContain("cannot be simulated");
});

test("the evidence counts factors over the rows and on the parameters", () => {
  const model = "data x[t]\nm ~ Normal(0, sd: 1)\nfactor -m^2 / 2\nfactor m * x[t]";
  const data = dataOf({ x: [0.5, 0.3, 0.4] });
  expectWithinError(evidenceOf(compile(rowsOf(model)), data), 1.2 ** 2 / 4 - Math.log(2) / 2);
});
