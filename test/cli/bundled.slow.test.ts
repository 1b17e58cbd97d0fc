import { describe, expect, it, vi } from "vitest";
import { Arguments } from "../../cli/arguments.js";
import { fit as command } from "../../cli/commands/fit.js";
import { dataOptions, modelOptions } from "../../cli/options.js";
import type * as Library from "../../index.js";
import { listModels } from "../../workflow/inputs/bundled.js";
import { inRepository, workspace } from "./stickle.js";

// In one process the compiler warms up once, which halves the time.
const { fit, report }: typeof Library = await import(inRepository("dist/index.js"));
const { path } = workspace();
vi.stubEnv("STICKLE_CACHE", path("cache"));

/** One of each kind whose report is built too, with a section that it must have. */
const REPORTED: Record<string, string> = {
  "infinite-hmm": "Transitions",
  "poisson-breaks": "Parameters in force",
  "stochastic-volatility": "Latent paths",
  "break-var": "Regimes along the rows",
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
  it.each(listModels())("$name", async ({ name, example }) => {
    const [, ...words] = example.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    expect(words.slice(0, 2)).toEqual(["fit", name]);
    const args = new Arguments(command, words.slice(1), "stickle fit");
    const options = { ...dataOptions(args), ...modelOptions(args), out: path(name) };
    const short = { chains: 1, warmup: 20, draws: 20 };
    const { variables } = (await fit(name, args.operands[1], { ...options, ...short })).summary;
    expect(variables.log_likelihood.mean).toSatisfy(Number.isFinite);
    if (!(name in REPORTED)) return;
    const { sections, warnings } = await report(path(name));
    expect(warnings).toEqual([]);
    expect(sections).toContain(REPORTED[name]);
  });
});
