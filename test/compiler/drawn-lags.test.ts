import { expect, test } from "vitest";
import { checkModel } from "../../compiler/index.js";
import { integers } from "../exact/domains.js";
import { normal, product } from "../exact/formulas.js";
import { holdToExact } from "../exact/harness.js";
import { modelText } from "./model-text.js";

const y = [0.4, 2.5, -1.5, 2];

holdToExact({
  "a latent path with a presample, read at a drawn lag": {
    model: `data y[t]
      d ~ DiscreteUniform(1, 3)
      c[before] ~ Normal(1, sd: 1)
      c[t] ~ Normal(0, sd: 1)
      y[t] ~ Normal(c[t-d], sd: 1)`,
    data: { y },
    over: { d: integers(1, 3) },
    weight: ({ d }) => product(y, (value, t) => normal(value, t < d ? 1 : 0, 2)),
    given: ({ d }) => [d, d * d, y[d] / 2, (1 + y[d - 1]) / 2],
    report: ({ d, c, c_before }) => [d, d * d, c[0], c_before[0]],
  },
  "data with a presample keep every row under a drawn lag": {
    model: `data y[t]
      d ~ DiscreteUniform(1, 3)
      y[before] = 1
      y[t] ~ Normal(0.5 * y[t-d], sd: 1.5)`,
    data: { y },
    over: { d: integers(1, 3) },
    weight: ({ d }) => product(y, (value, t) => normal(value, 0.5 * (y[t - d] ?? 1), 2.25)),
  },
});

const check = (mean: string) =>
  checkModel(
    modelText(
      `ROWS; d ~ DiscreteUniform(1, 3); c[t] ~ Normal(0, sd: 1); y[t] ~ Normal(${mean}, sd: 1)`,
    ),
    { name: "model" },
  );

test.each(["if t > d then c[t-d] else 0", "if t - d < 1 then 0 else c[t-d]"])(
  "%s stays inside the rows",
  (mean) => expect(check(mean)).toEqual([]),
);

test.each([
  "c[t-d]",
  "if t >= d then c[t-d] else 0",
  "if t > d then 0 else c[t-d]",
  "if t > d or d == 2 then c[t-d] else 0",
  "if t > d then c[t-d-1] else 0",
])("%s does not, and a line for the first row would not help", (mean) => {
  const found = check(mean);
  expect(found).toMatchObject([{ code: "no-start" }]);
  expect(found[0].hint).not.toContain("[first]");
});
