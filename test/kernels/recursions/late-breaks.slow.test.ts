import { expect, test } from "vitest";
import { logMeanExp } from "../../../workflow/sequential/weights.js";
import { workspace } from "../../cli/stickle.js";
import { compile } from "../../exact/compile.js";
import { evidenceOf, expectWithinError } from "../../workflow/sequential/replicates.js";
import { dataOf } from "../../support/sampler.js";
import { wobble } from "./series.js";

// Too rare a break for a particle to try, and no parameter by which the weights could grow uneven.
const HAZARD = 1e-8;
const MODEL = `index t in rows
  index k in 1..2
  data y[t]
  c = [0.45, 0.75]
  s[t] ~ Breaks(${HAZARD}) over k
  v[first] = 0.9
  v[t] = c[s[t]] + 0.5 * v[t-1]
  y[t] ~ Normal(0, var: v[t])`;
const y = wobble(900, (row) => (row < 510 ? 1 : 1.3));

/** With the second regime from row `date` on. Past the last row, there is no break. */
function logJoint(date: number): number {
  let total = (date - 1) * Math.log1p(-HAZARD) + (date < y.length ? Math.log(HAZARD) : 0);
  let variance = 0.9;
  y.forEach((value, row) => {
    if (row > 0) variance = (row < date ? 0.45 : 0.75) + 0.5 * variance;
    total -= (Math.log(2 * Math.PI * variance) + value ** 2 / variance) / 2;
  });
  return total;
}

test("a pass finds a break that shows slowly, and has the enumerated evidence", () => {
  const exact = logMeanExp(y.map((_, row) => logJoint(row + 1))) + Math.log(y.length);
  expect(exact - logJoint(y.length)).toBeGreaterThan(5);
  const evidence = evidenceOf(compile(MODEL), dataOf({ y }), { effort: 0.1 });
  expectWithinError(evidence, exact, 0.3);
});

const { write, stickle } = workspace();

test("compare warns of late breaks only when it scores many rows", () => {
  write("slow.stk", MODEL);
  write("data.csv", `y\n${y.slice(0, 560).join("\n")}\n`);
  const warnings = (from: number): string[] => {
    const flags = `--score-from ${from} --effort 0.02 --replicates 2 --threads 1 --json`;
    return JSON.parse(stickle("compare", "slow.stk", "data.csv", ...flags.split(" ")).stdout)
      .warnings;
  };
  const late = expect.stringMatching(/slow\.stk: .* log score can then be too low/);
  expect(warnings(20)).toContainEqual(late);
  expect(warnings(550)).not.toContainEqual(late);
});
