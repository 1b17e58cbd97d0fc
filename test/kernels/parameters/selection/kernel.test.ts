import { expect, test } from "vitest";
import { planModel } from "../../../../compiler/index.js";
import { Columns, Selection } from "../../../../runtime/index.js";
import { holdToExact } from "../../../exact/harness.js";
import { QUICK, THOROUGH, V, indicators, responses, withLeads } from "./cases.js";

holdToExact(QUICK);

const planOf = (model: string): string =>
  planModel(`index t in rows\n${model}`, { name: "model" })
    .plan.steps.map(({ kernel, reason }) => `${kernel}: ${reason}`)
    .join("\n");

test.each(Object.entries({ ...QUICK, ...THOROUGH }))("the rule takes %s", (_, { model }) =>
  expect(planOf(model)).toMatch(/by enumeration.* integrated out and then drawn/),
);

test.each([
  ["Flat()", "g * b * x[t]", "flat prior"],
  ["Normal(0, sd: 1) in (0, inf)", "g * b * x[t]", "not one unrestricted regression"],
  ["Normal(0, sd: 1)", "g + b * x[t]", "cannot be integrated out"],
])("the rule declines b ~ %s in %s", (prior, mean, reason) => {
  const lines = ["data y[t]", "data x[t]", "g ~ Bernoulli(0.5)", `b ~ ${prior}`];
  const plan = planOf([...lines, `y[t] ~ Normal(${mean}, sd: 1)`].join("\n"));
  expect(plan).not.toMatch(/then drawn/);
  expect(plan).toContain(reason);
});

test("the scores of nine pairs of leads are those of the dense normal, to rounding error", () => {
  const determinant = V[0][0] * V[1][1] - V[0][1] ** 2;
  const columns = new Columns();
  columns.begin(2);
  columns.setPrecisionMatrix(
    Float64Array.of(V[1][1], -V[0][1], -V[0][1], V[0][0]).map((one) => one / determinant),
  );
  for (let t = 0; t < 12; t++) {
    columns.row(1);
    for (const response of responses) columns.intercept(response[t]);
  }
  indicators.forEach((indicator, j) => {
    for (const value of [0, 1, 2]) {
      columns.nextBasis().set(indicator.slice(2 - value, 14 - value));
      columns.keepBasis();
      for (const equation of [0, 1]) columns.column(j, value, j, equation, -1);
    }
  });
  const selection = new Selection();
  selection.begin(Float64Array.of(0.1, 0, 0, 0.1, 0, 0), 2, 2, 3);
  selection.add(columns);
  const gaps = [0, 1, 2].flatMap((first) => {
    selection.set(0, first);
    return [0, 1, 2].map(
      (second) =>
        selection.score(1, second, 0) - Math.log(withLeads([first + 1, second + 1]).density),
    );
  });
  for (const gap of gaps) expect(gap).toBeCloseTo(gaps[0], 10);
});
