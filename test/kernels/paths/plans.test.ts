import { expect, test } from "vitest";
import { planModel } from "../../../compiler/index.js";
import { planOf } from "../../compiler/model-text.js";
import { samplerOf } from "../../exact/harness.js";

const OWN = ["gaussian paths", "indicators", "path marginal", "laplace", "transport"];
const WALK = "x[first] ~ Normal(0, var: 1)\nx[t] ~ Normal(x[t-1], var: v)";

function stepsOf(lines: string, without: string[] = []): string[] {
  const source = `index t in rows\ndata y[t]\nv ~ Gamma(shape: 2, rate: 2)\n${lines}\n`;
  return planModel(source, { name: "model", without })
    .plan.steps.filter(({ kind }) => OWN.includes(kind))
    .map(({ kind, subjects }) => `${kind}: ${subjects.join(" ")}`);
}

const OUTLIERS = `${WALK}\nk[t] ~ Bernoulli(0.1)\ny[t] ~ Normal(x[t], var: 1 + 9 * k[t])`;
const BANDED = ["path marginal: v", "gaussian paths: x"];
const SMOOTH = ["laplace: x", "transport: v"];

test.each([
  [
    "an indicator of each row",
    OUTLIERS,
    ["path marginal: v", "indicators: k", "gaussian paths: x"],
  ],
  [
    "an indicator read at a lag",
    `${WALK}\nk[t] ~ Bernoulli(0.1)\nk[before] = 0\ny[t] ~ Normal(x[t] + k[t-1], var: 1)`,
    BANDED,
  ],
  [
    "an indicator whose runs are read",
    `${WALK}\nindex r in 1..\nk[t] ~ Bernoulli(0.1)\nw[r] ~ Gamma(shape: 2, rate: 2)\ny[t] ~ Normal(x[t], var: 1 + k[t] * w[run(k)[t]])`,
    BANDED,
  ],
  [
    "two paths that multiply each other",
    `${WALK}\nz[first] ~ Normal(0, var: 1)\nz[t] ~ Normal(z[t-1], var: 1)\ny[t] ~ Normal(x[t] * z[t], var: 1)`,
    [...BANDED, "gaussian paths: z"],
  ],
  ["a child that reads it as a log variance", `${WALK}\ny[t] ~ Normal(0, var: exp(x[t]))`, []],
  ["a mean that is not linear", `${WALK}\ny[t] ~ Normal(exp(x[t]), var: 1)`, SMOOTH],
  ["a truncated child", `${WALK}\ny[t] ~ Normal(x[t], var: 1) in (0, inf)`, []],
  ["a requirement", `${WALK}\ny[t] ~ Normal(x[t], var: 1)\nrequire x[t] < 3`, []],
  [
    "a read of the last row",
    `${WALK}\nw ~ Normal(x[last], var: 1)\ny[t] ~ Normal(x[t], var: 1)`,
    [],
  ],
  [
    "a recursion",
    `${WALK}\nm[before] = 0\nm[t] = 0.5 * m[t-1] + x[t]\ny[t] ~ Normal(m[t], var: 1)`,
    [],
  ],
])("the plan for a path with %s", (_, lines, expected) => {
  expect(stepsOf(lines)).toEqual(expected);
});

test("each rule can be switched off", () => {
  expect(stepsOf(OUTLIERS, ["indicators", "path-marginal"])).toEqual(["gaussian paths: x"]);
  expect(stepsOf(OUTLIERS, ["banded"])).toEqual(SMOOTH);
  expect(stepsOf(OUTLIERS, ["banded", "transport"])).toEqual(["laplace: x"]);
  expect(stepsOf(OUTLIERS, ["banded", "laplace"])).toEqual([]);
});

test("a precision that can never be factorised stops the run", () => {
  const model = `data y[t]\nv = 1e-20\n${WALK}\ny[t] ~ Normal(x[t], var: 1)`;
  expect(() => samplerOf({ model, data: { y: [1, 2, 3] } })).toThrow(/banded step of x/);
});

test("a path with indicators keeps its band under heavy tails", () => {
  const { steps } = planOf(`ROWS; jump[t] ~ Bernoulli(0.1); x[first] ~ Normal(0, sd: 1)
    x[t] ~ Normal(x[t-1], sd: 0.1 + jump[t]); y[t] ~ StudentT(x[t], df: 4, scale: 1)`).plan;
  const kinds = steps.map(({ kind }) => kind);
  expect(kinds).toEqual(["scales", "indicators", "gaussian paths", "missing", "allocation"]);
});

test("a path that is seen by its sign gets no Laplace step", () =>
  expect(stepsOf(`${WALK}\ndata d[t]: int\nd[t] ~ Bernoulli(x[t] > 0)`)).toEqual([]));
