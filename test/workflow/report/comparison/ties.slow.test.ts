import { expect, it } from "vitest";
import { Random } from "../../../../runtime/random.js";
import type { Calibration } from "../../../../workflow/report/comparison/calibration.js";
import { buildReport } from "../../../../workflow/report/report.js";
import { workspace } from "../../../cli/stickle.js";
import { csv, MODELS, QUICK, total } from "../../compare/fixtures.js";

const { json, path, write } = workspace();
/** The 99.9% point of chi-squared with 9 degrees of freedom. */
const CRITICAL = 27.88;

const random = new Random(1);
let tenths = 500;
const rows = Array.from({ length: 400 }, () => ({
  n: random.poisson(0.5),
  // The differences of these miss the multiples of 0.1 by rounding error.
  rate: (tenths += Math.round(0.7 * random.normal())) / 10,
}));
write("data.csv", csv(rows));
write("counts.stk", MODELS.counts.replace("Poisson(3)", "Poisson(0.5)"));
write("rounded.stk", MODELS.rounded.replace("(3, sd: 2) rounded 1", "(0, sd: 0.07) rounded 0.1"));

it.each([
  ["counts", "n"],
  ["rounded", "diff(rate)"],
])("the PIT histogram of the true model is flat for %s data", async (name, formula) => {
  const options = ["--bind", `y=${formula}`, "--score-from", "10", "--threads", "1", ...QUICK];
  json("compare", `${name}.stk`, "data.csv", ...options, "-o", name);
  const { sections } = await buildReport(path(name));
  const { data } = sections.find(({ id }) => id === "calibration") as { data: Calibration };
  const [{ forecasts, histograms }] = data.variables;
  const expected = forecasts / 10;
  const terms = histograms[0].counts.map((count) => (count - expected) ** 2 / expected);
  expect(total(terms)).toBeLessThan(CRITICAL);
});
