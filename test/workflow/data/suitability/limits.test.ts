import { expect, it } from "vitest";
import { checkModel } from "../../../../compiler/index.js";

const times = (count, item) => Array.from({ length: count }, (_, at) => item(at));
const lines = (count, line) => times(count, line).join("\n");
const N = "Normal(0, sd: 1)";
const indices = times(13, (at) => `i${at}`).join(", ");

it.each([
  ["200000 characters", `a ~ ${N}\n#${"x".repeat(200_000)}`],
  ["1000 statements", lines(1001, (at) => `a${at} = 1 +`)],
  ["200 drawn variables", lines(201, (at) => `a${at} ~ ${N}`)],
  ["100 definitions", `d0 ~ ${N}\n${lines(101, (at) => `d${at + 1} = sin(d${at})`)}`],
  [
    "2000 branches",
    `d0 ~ ${N}\n${lines(40, (at) => `d${at + 1} = if d0 < ${at} then d${at} + 1 else 2 * d${at}`)}`,
  ],
  ["300 items", `a ~ Normal(sum([${times(301, String)}]), sd: 1)`],
  ["12 axes", `index ${indices} in 1..1\na[${indices}] ~ ${N}`],
  ["1000000 positions", `index j in 1..1e9\na[j] ~ ${N}`],
  ["10000000 elements", `index j, k in 1..4000\na[j, k] ~ ${N}`],
  ["1000 rows in a matrix", "a ~ Normal(0, cov: identity(100000))"],
  ["200 deep", `a ~ Normal(${"(".repeat(5000)}1${")".repeat(5000)}, sd: 1)`],
  ["1000 terms", `a ~ Normal(${times(2000, String).join(" + ")}, sd: 1)`],
])("refuses a model past %s", (limit, source) => {
  expect(checkModel(source, { name: "model" })[0]).toMatchObject({
    severity: "error",
    message: expect.stringContaining(limit),
  });
});
