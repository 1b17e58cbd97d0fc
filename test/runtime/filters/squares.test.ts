import { describe, expect, test } from "vitest";
import { emitJavaScript } from "../../../compiler/emit/index.js";
import { planModel } from "../../../compiler/index.js";
import { ChainFilter } from "../../../runtime/index.js";
import { Random } from "../../../runtime/random.js";
import { Rows } from "../../../runtime/rows.js";
import { conditionalCheck } from "../../../workflow/verify/index.js";
import { link } from "../../support/sampler.js";
import { BACKENDS, blankPath, enumerate, expectFrequencies, seeded, table } from "./enumeration.js";

describe.each(BACKENDS)("%s", (_, kernels) => {
  test.each([1, 2, 3, 4, 6])("scores that square %i products match enumeration", (products) => {
    const rows = new Rows(9, [0, 5], 1);
    const random = new Random(products);
    const states = 2;
    const a = table(states * (products + 2), () => 0.6 * random.normal());
    const b = table((products + 2) * rows.count, () => random.normal());
    const skipped = 3;
    for (let i = 0; i < products + 2; i++) b[i * rows.count + skipped] = i === 0 ? 0 : NaN;
    const scoreOf = (row: number, k: number): number => {
      if (row === skipped) return 0;
      const parts = table(products + 2, (i) => a[k * (products + 2) + i] * b[i * rows.count + row]);
      return a[k * (products + 2)] + parts[1] * parts.slice(2).reduce((x, y) => x + y) ** 2;
    };

    const filter = new ChainFilter(seeded(1), rows, "regime", kernels());
    filter.prepare(states, products);
    filter.initial.fill(1);
    filter.transition.set([0.7, 0.3, 0.3, 0.7]);
    filter.byState.set(a);
    filter.byRow.set(b);
    filter.scoreSquares();
    const posterior = enumerate(
      rows,
      states,
      (row, from, k) =>
        scoreOf(row, k) + (from === undefined ? 0 : Math.log(from === k ? 0.7 : 0.3)),
    );
    expect(filter.logEvidence()).toBeCloseTo(posterior.logEvidence, 10);
    const path = blankPath(rows);
    expectFrequencies(posterior, () => (filter.sample(path), path));
  });
});

const CHAIN = `
index t in rows
index k in 1..3
index i in 1..4
data y[t]
data x[t]
P[k] ~ Dirichlet([1 for k])
a[k] ~ Normal(0, sd: 1)
b[k, i] ~ Normal(0, sd: 1)
v[k] ~ Gamma(shape: 3, rate: 3)
s[first] ~ Categorical([1 / 3 for k])
s[t] ~ Categorical(P[s[t-1]])
`;

test.each([
  ["y[t] ~ Normal(a[s[t]], sd: v[s[t]])", true],
  ["y[t] ~ Normal(0, var: v[s[t]] * x[t])", true],
  ["y[t] ~ Normal(-a[s[t]] * (x[t] - b[s[t], 1]) / v[s[t]], sd: 2)", true],
  ["y[t] ~ Normal(y[t-1] + a[s[t]] - b[s[t], 2] * y[t-1], precision: v[s[t]] / x[t])", true],
  ["y[t] ~ Normal(sum(b[s[t], i] * x[t]^i for i), var: v[s[t]])", true],
  ["y[t] ~ Normal(a[s[t]] / (x[t] + v[s[t]]), sd: 1)", false],
  ["y[t] ~ Normal(a[s[t]], var: v[s[t]] + x[t])", false],
  ["y[t] ~ Laplace(a[s[t]], scale: v[s[t]])", false],
])("the path's step claims the change in the joint density: %s", (line, isSplit) => {
  const code = emitJavaScript(planModel(`${CHAIN}${line}\n`, { name: "model" }));
  expect(code.includes("scoreSquares()")).toBe(isSplit);
  expect(conditionalCheck(link(code), { effort: 0.03 })).toMatchObject({ status: "pass" });
});
