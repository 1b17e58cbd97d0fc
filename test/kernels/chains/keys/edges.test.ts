import { expect, test } from "vitest";
import { sampleInProcess } from "../../../../workflow/fit/in-process.js";
import { formatSummary } from "../../../../workflow/summary/format.js";
import { integers, vector } from "../../../exact/domains.js";
import { bernoulli, product } from "../../../exact/formulas.js";
import { holdToExact } from "../../../exact/harness.js";
import { rowsOf } from "../../../workflow/sequential/replicates.js";
import { compile, dataOf, warmedUp } from "../../../support/sampler.js";
import { options, years } from "../../../workflow/run/toy.js";
import { byTuple } from "./cases.js";

const SYMBOLS = [1, 2, 2, 1, 2, 2, 1, 2, 1, 1];

holdToExact({
  "flags beyond the length of the tuple keep their prior": {
    model: `index j in 1..4\n index h in 1..\n index v in levels(x)
      data x[t]: category
      on[j] ~ Bernoulli(0.4)
      P[h] ~ Dirichlet(0.5) over v
      x[t] ~ Categorical(P[key([on[i] * x[t-i] for i in 1..2])])`,
    data: { x: SYMBOLS.map((code) => "ab"[code - 1]) },
    over: { on: vector(...Array.from({ length: 4 }, () => integers(0, 1))) },
    weight: ({ on }) => {
      const tuples = SYMBOLS.slice(2).map((_, t) => [on[0] * SYMBOLS[t + 1], on[1] * SYMBOLS[t]]);
      const prior = product<number>(on, (flag) => bernoulli(flag, 0.4));
      return prior * byTuple(SYMBOLS.slice(2), tuples, [0.5, 0.5]);
    },
    report: ({ on }) => on,
    sweeps: 4000,
  },
});

const chainWith = (tuple: string) =>
  compile(
    rowsOf(`index k in 1..3\n index h in 1..
      data y[t]
      P[h] ~ Dirichlet(0.4) over k
      mu[k] ~ Normal(0, sd: 2)
      c[before] ~ Categorical([1 / 3 for k])
      c[t] ~ Categorical(P[key(${tuple})])
      y[t] ~ Normal(mu[c[t]], sd: 1)`),
  );
const y = Array.from({ length: 20 }, (_, t) => 2 * Math.sin(t));

test("labels in a tuple that cannot be renumbered are not exchangeable", () => {
  expect(chainWith("[c[t-1], y[t-1] > 0]").description.labelSets[0].exchangeable).toBe(false);
});

test("a key of comparisons survives renumbering", () => {
  const sampler = warmedUp(chainWith("c[t-1] == c[t-2]"), dataOf({ y }), { warmup: 5 });
  const before = sampler.logDensity();
  sampler.relabel("k", [1, 2, 0]);
  expect(sampler.logDensity()).toBeCloseTo(before, 8);
});

test("the states before the first row get no table of clusters", () => {
  const dataset = years(20, dataOf({ y }));
  const { summary } = sampleInProcess(chainWith("c[t-1]"), dataset, options({ draws: 20 }));
  const text = formatSummary(summary);
  expect(text).toContain("The regimes of c ");
  expect(text).not.toContain("The clusters of c_before");
});
