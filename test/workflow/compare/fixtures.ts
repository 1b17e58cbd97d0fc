import Papa from "papaparse";
import { Random } from "../../../runtime/random.js";

export const QUICK = ["--effort", "0.1", "--replicates", "2"];
const FIRST_YEAR = 1951;

const random = new Random(5);
export const ROWS = Array.from({ length: 40 }, (_, row) => ({
  year: FIRST_YEAR + row,
  a: +Math.exp(1 + 0.3 * random.normal()).toFixed(3),
  b: +random.normal().toFixed(3),
  n: random.poisson(3),
  c: random.uniform() < 0.3 ? "wet" : "dry",
}));

export const csv = (rows: object[]) => `${Papa.unparse(rows, { newline: "\n" })}\n`;

export const records = (text: string) =>
  Papa.parse<Record<string, any>>(text, { header: true, dynamicTyping: true, skipEmptyLines: true })
    .data;

const model = (data: string, ...lines: string[]) =>
  ["index t in rows", `data ${data}`, ...lines].join("\n");

/** Its forecasts are Normal(m, sd: s) whatever the past, so that its scores are known exactly. */
const UNRELATED = ["u ~ Normal(0, sd: 1)", "unused = u"];
export const MODELS = {
  fixed: model("y[t]", "const m = 0", "const s = 1", ...UNRELATED, "y[t] ~ Normal(m, sd: s)"),
  learned: model("y[t]", "mu ~ Normal(mean(y), sd: sd(y))", "y[t] ~ Normal(mu, sd: 1)"),
  logs: model("y[t]", ...UNRELATED, "log(y[t]) ~ Normal(1, sd: 0.3)"),
  pair: model("y[t]: vector", ...UNRELATED, "y[t] ~ Normal([3, 0], cov: [[1, 1], [1, 4]])"),
  shares: model("y[t]: vector", ...UNRELATED, "y[t] ~ Dirichlet([3, 1])"),
  counts: model("y[t]: int", ...UNRELATED, "y[t] ~ Poisson(3)"),
  smooth: model("y[t]: int", ...UNRELATED, "y[t] ~ Normal(3, sd: 2)"),
  rounded: model("y[t]", ...UNRELATED, "y[t] ~ Normal(3, sd: 2) rounded 1"),
  labels: model(
    "c[t]: category",
    "index v in levels(c)",
    "p ~ Dirichlet(1) over v",
    "c[t] ~ Categorical(p)",
  ),
  regression: model(
    "y[t]",
    "data x[t]",
    "const lag = 0",
    "b ~ Normal(0, sd: 1)",
    "y[t] ~ Normal(3 + b * x[t-lag], sd: 1)",
  ),
  // Only the requirement rules out a negative value, so the checks before sampling let one pass.
  bounded: model(
    "y[t]",
    "mu ~ Normal(3, sd: 1)",
    "low ~ Uniform(-2, 0.5)",
    "require low > 0",
    "y[t] ~ Normal(mu, sd: 1) in (low, 50)",
  ),
  root: model("y[t]", "mu ~ Normal(1, sd: 1)", "y[t] ~ Normal(mu, var: y[t-1])"),
  peeking: model(
    "y[t]",
    "data x[t]",
    "b ~ Normal(sum(x[t] for t), sd: 1)",
    "y[t] ~ Normal(b, sd: 1)",
  ),
  panel: [
    "const p = 1",
    "index t in rows by unit",
    "data y[t]",
    "mu ~ Normal(0, sd: 3)",
    "y[t] ~ Normal(mu + 0 * y[t-p], sd: 1)",
  ].join("\n"),
};

export const normalLogDensity = (x: number, mean: number, sd: number) =>
  -0.5 * ((x - mean) / sd) ** 2 - Math.log(sd * Math.sqrt(2 * Math.PI));

export const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
