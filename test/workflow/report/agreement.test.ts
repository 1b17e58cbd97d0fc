import { expect, it } from "vitest";
import { runContext } from "../../../workflow/report/context.js";
import { buildInForce } from "../../../workflow/report/estimates.js";
import { buildTransitions } from "../../../workflow/report/regimes/transitions.js";
import { buildReport } from "../../../workflow/report/report.js";
import { workspace } from "../../cli/stickle.js";

const { path, json } = workspace();
const DATA = "us_macrodata_1959_2009";
const LENGTH = ["--chains", "1", "--warmup", "30", "--draws", "60"];

it("has the summary's chance of staying in every regime, the rare ones too", async () => {
  const rows = ["--bind", "y=realint", "--from", "1959-04-01"];
  json("fit", "infinite-hmm", DATA, ...rows, ...LENGTH, "-o", "chain");
  const run = runContext(path("chain"));
  const { regimes } = run.summary.labels.s;
  const [{ from, probabilities, caption }] = (await buildTransitions(run))!;
  const shown = from.map((name) => regimes.find((regime) => regime.name === name)!);
  expect(shown.some(({ presence }) => presence < 0.9)).toBe(true);
  shown.forEach(({ parameters }, at) =>
    expect(probabilities[at][at]).toBeCloseTo(parameters["P[self]"].mean!, 9),
  );
  expect(caption).not.toContain("differ");
});

it("shows a covariance's diagonal and one triangle, and names the columns and the run", async () => {
  const rows = ["--bind", "y=[infl, unemp, tbilrate]", "--from", "2000"];
  json(
    "fit",
    "break-var",
    DATA,
    ...rows,
    "--chains",
    "1",
    "--warmup",
    "5",
    "--draws",
    "10",
    "-o",
    "var",
  );
  const labels = buildInForce(runContext(path("var")))!.estimates.map(({ label }) => label);
  expect(labels.filter((label) => label.startsWith("Sigma")).sort()).toEqual(
    ["1,1", "1,2", "1,3", "2,2", "2,3", "3,3"].map((place) => `Sigma[${place}]`),
  );
  const { origin, sections } = await buildReport(path("var"));
  expect(origin).toMatch(/^Made on \d{4}-.* UTC from the run "var".*no update and no forecast/);
  expect(sections.map(({ title }) => title)).not.toContain("The series");
  expect(sections.find(({ id }) => id === "predictive")).toMatchObject({
    data: { series: [{ name: "infl" }, { name: "unemp" }, { name: "tbilrate" }] },
  });
});
