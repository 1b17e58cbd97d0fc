import { describe, expect, it } from "vitest";
import { listModels } from "../../workflow/bundled.js";
import { workspace } from "./stickle.js";

const { json } = workspace();

/** One of each kind whose report is built too, with a section that it must have. */
const REPORTED: Record<string, string> = {
  "infinite-hmm": "Transitions",
  "poisson-breaks": "Parameters in force",
  "stochastic-volatility": "Latent paths",
  "break-var": "The series",
  "categorical-hmm": "The series",
  "dp-mixture": "Density",
  "dp-random-effects": "Regimes",
  "dp-mixture-multivariate": "Scatter plot",
  "haplotype-mosaic": "The panel",
};

it("reports on models that are bundled", () => {
  expect(listModels().map(({ name }) => name)).toEqual(
    expect.arrayContaining(Object.keys(REPORTED)),
  );
});

describe("the Try line of a bundled model runs", () => {
  it.each(listModels())("$name", ({ name, example }) => {
    const [, ...words] = example.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    expect(words.slice(0, 2)).toEqual(["fit", name]);
    for (const option of ["--method", "--chains", "--warmup", "--draws"])
      if (words.includes(option)) words.splice(words.indexOf(option), 2);
    const { variables } = json(
      ...words,
      "--chains",
      "1",
      "--warmup",
      "20",
      "--draws",
      "20",
      "-o",
      name,
    );
    expect(variables.log_likelihood.mean).toSatisfy(Number.isFinite);
    if (!(name in REPORTED)) return;
    const { sections, warnings } = json("report", name);
    expect(warnings).toEqual([]);
    expect(sections).toContain(REPORTED[name]);
  });
});
