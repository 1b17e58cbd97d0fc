// The mistakes of a first hour, each with the way out that it is shown.
import { mkdirSync } from "node:fs";
import { expect, test } from "vitest";
import { Arguments } from "../../cli/arguments.js";
import { fit } from "../../cli/commands/fit.js";
import { quantileFigure } from "../../workflow/base/text.js";
import type { UserError } from "../../workflow/base/user-error.js";
import { checkSource } from "../../workflow/compile/compile.js";
import { requireColumn } from "../../workflow/data/table.js";
import { readSummary } from "../../workflow/folder/read.js";
import { loadModel, loadTable } from "../../workflow/inputs/load.js";
import { workspace } from "./stickle.js";

const { path, write, stickle } = workspace();
write("regimes.stk", "a ~ Normal(0, sd: 1)\n");
write("prices.csv", "CPI inflation,unemp\n1,2\n3,4\n");
mkdirSync(path("runs/regimes-1"), { recursive: true });
write("runs/regimes-1/run.json", "{}");

async function refusal(action: () => unknown): Promise<string> {
  try {
    await action();
  } catch (error) {
    return `${(error as UserError).message} ${(error as UserError).hint}`;
  }
  throw new Error("Nothing was refused.");
}

test.each([
  ["lag(y, 1)", "y[t-1]"],
  ["diff(y)", "y[t] - y[t-1]"],
  ["c(1, 2)", "[1, 2]"],
  ["ifelse(t > 9, 1, 0)", "if condition then a else b"],
  ["plogis(1)", "Did you mean logistic?"],
  ["L(t)", "square brackets"],
])("%s in a model is answered with %s", (call, hint) => {
  const text = `index t in rows\ndata y[t]\ndata L[t]\ny[t] ~ Normal(${call}, sd: 1)`;
  const [first] = checkSource(loadModel({ text }), {});
  expect(first.code).toBe("unknown-function");
  expect(first.hint).toContain(hint);
});

test.each([
  ["--iter", 'Did you mean "--draws"?'],
  ["--n.burnin", 'Did you mean "--warmup"?'],
  ["--cores", 'Did you mean "--threads"?'],
  ["--data", "Give DATA with no option before it."],
  ["--n.ahead", "--n.ahead. See"],
])("fit %s is answered with %s", async (option, hint) => {
  expect(await refusal(() => new Arguments(fit, [option], "stickle fit"))).toContain(hint);
});

test.each<[string, () => unknown]>([
  ["is data, but stands in the place of a model", () => loadModel(path("prices.csv"))],
  ["is a model, but stands in the place of data", () => loadTable(path("regimes.stk"))],
  ['regimes.stk"?', () => loadModel(path("regims.stk"))],
  ['prices.csv"?', () => loadTable(path("prices"))],
  ["The working folder is", () => loadTable(path("wages.csv"))],
  ["leave out the ending: nile.", () => loadTable("nile.csv")],
  ["leave out the ending: autoregression.", () => loadModel("autoregression.stk")],
  ["Give one of the runs in it", () => readSummary(path("runs"))],
  ['regimes-1"?', () => readSummary(path("runs/regime-1"))],
  ["Give the folder that holds it", () => readSummary(path("runs/regimes-1/run.json"))],
  [
    'Did you mean "CPI inflation"?',
    async () => requireColumn((await loadTable(path("prices.csv")))!, "inflation"),
  ],
])("a wrong path or column is answered with: %s", async (hint, action) => {
  expect(await refusal(action)).toContain(hint);
});

test.each([
  ["check regimes", 'Did you mean "regimes.stk"?'],
  ["summary regimes-1", 'Did you mean "runs/regimes-1"?'],
  ["forecast regimes.stk", "Run `stickle fit MODEL DATA` first"],
])("stickle %s is answered with %s", (line, hint) => {
  const { status, stderr } = stickle(...line.split(" "));
  expect(stderr).toContain(hint);
  expect(status).toBe(1);
});

test("a quantile is 0 only where it is nothing beside its interval", () => {
  expect(quantileFigure(3.61e-182, 0.04, 0.0931)).toBe("0");
  expect(quantileFigure(-2e-9, 1, 3)).toBe("0");
  expect(quantileFigure(0.00012, 1, 3)).toBe("0.000120");
  // A daily variance is small throughout, however large one wild draw makes its sd.
  expect(quantileFigure(2.5e-6, 1, 4e-5)).toBe("2.50e-6");
  expect(quantileFigure(null, null, 0)).toBe("-");
});
