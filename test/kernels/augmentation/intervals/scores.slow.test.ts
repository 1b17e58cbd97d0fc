import { expect, test } from "vitest";
import { between, eachPoint, evenly, integers, integral } from "../../../exact/domains.js";
import { normal, product } from "../../../exact/formulas.js";
import { fitted } from "../../../workflow/forecast/fitted.js";
import {
  backtestOf,
  evidenceOf,
  expectWithinError,
  rowsOf,
} from "../../../workflow/sequential/replicates.js";
import { compile, dataOf } from "../../../support/sampler.js";
import { ORDERED_GRID, ORDERED_PROBIT, Phi, chanceOf, grades, orderedWeight, x } from "./cases.js";

function massOf(y: number[]): number {
  let total = 0;
  eachPoint(ORDERED_GRID, (point, measure) => (total += measure * orderedWeight(point, y)));
  return total;
}

test("the evidence of an ordered probit with an empty cell", () => {
  const found = evidenceOf(compile(rowsOf(ORDERED_PROBIT)), dataOf({ y: grades, x }));
  expectWithinError(found, Math.log(massOf(grades) / massOf([])));
});

test("the evidence of three persistent signs is an orthant probability", () => {
  const model = rowsOf(`data d[t]: int
    phi ~ Uniform(0, 0.95)
    z[first] ~ Normal(0, var: 1 / (1 - phi^2))
    z[t] ~ Normal(phi * z[t-1], var: 1)
    d[t] ~ Bernoulli(z[t] > 0)`);
  // With the signs +, +, - the correlations are phi, -phi and -phi^2.
  const exact = integral(between(0, 0.95), (phi) => 1 / 8 - Math.asin(phi ** 2) / (4 * Math.PI));
  expectWithinError(evidenceOf(compile(model), dataOf({ d: [1, 1, 0] })), Math.log(exact / 0.95));
});

test("the evidence of two correlated signs a row", () => {
  const model = rowsOf(`data d[t]: int
    data e[t]: int
    r ~ Uniform(0, 0.9)
    z[t] ~ Normal([0, 0], cov: [[1, r], [r, 1]])
    d[t] ~ Bernoulli(z[t, 1] > 0)
    e[t] ~ Bernoulli(z[t, 2] > 0)`);
  const chance = (r: number) => 0.25 + Math.asin(r) / (2 * Math.PI);
  const exact = integral(between(0, 0.9), (r) => chance(r) ** 2 * (0.5 - chance(r)));
  const found = evidenceOf(compile(model), dataOf({ d: [1, 0, 1], e: [1, 0, 0] }));
  expectWithinError(found, Math.log(exact / 0.9));
});

test("a sign is scored apart from the series that shares its weight and unknown lead", () => {
  const model = rowsOf(`data y[t]
    data d[t]: int
    data x[t]
    lead ~ DiscreteUniform(1, 2)
    b ~ Normal(0, var: 1)
    y[t] ~ Normal(b * x[t - lead], var: 1)
    z[t] ~ Normal(0.5 * y[t] + 0.5 * b * x[t - lead], var: 0.75)
    d[t] ~ Bernoulli(z[t] < 0)`);
  const y = [0, 0, 0.8, -1.1, 1.5, 0.2];
  const d = [0, 0, 0, 1, 0, 1];
  const chance = (row: number): number => {
    let [joint, total] = [0, 0];
    eachPoint({ b: evenly(-5, 5), lead: integers(1, 2) }, ({ b, lead }) => {
      const earlier = [2, 3, 4].filter((t) => t < row);
      const weight =
        normal(b, 0, 1) *
        product(earlier, (t) => {
          const index = b * x[t - lead];
          return normal(y[t], index, 1) * chanceOf(2 - d[t], [0], (y[t] + index) / 2, 0.75);
        });
      total += weight;
      joint += weight * Phi((1 - 2 * d[row]) * b * x[row - lead]);
    });
    return joint / total;
  };
  const options = { firstScored: 4, cells: [{ series: "d", position: 0 }], effort: 0.2 };
  const { score } = backtestOf(model, dataOf({ y, d, x }), options);
  expectWithinError(score, Math.log(chance(4) * chance(5)));
});

test("a forecast gives each category's probability, where the first row reads a lagged covariate", async () => {
  const text = rowsOf(`data y[t]: int
    data x[t]
    b ~ Normal(1, sd: 0.0001)
    m[t] = b * x[t-1]
    z[first] ~ Normal(m[first], var: 1)
    z[t] ~ Normal(m[t], var: 1)
    y[t] ~ Ordinal(z[t], cuts: [-1, 0.5])`);
  const { forecast } = await fitted(text, { y: grades, x });
  const { categories } = forecast({ horizon: 1 }).rows[0];
  for (const grade of [1, 2, 3]) {
    const exact = chanceOf(grade, [-1, 0.5], x[5]);
    const error = Math.sqrt((exact * (1 - exact)) / 4000);
    expect(Math.abs(categories.y[grade]! - exact)).toBeLessThan(4 * error);
  }
});
