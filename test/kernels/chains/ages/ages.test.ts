import { expect, test } from "vitest";
import { paths } from "../../../exact/domains.js";
import { normal, product } from "../../../exact/formulas.js";
import { holdToExact } from "../../../exact/harness.js";
import { compile } from "../../../support/sampler.js";
import { agesOf } from "./stays.js";

const y = [0.5, 1.5, 1, 2.5];
const ROWS = [0.8, 0.2, 0.3, 0.7];

holdToExact({
  "every path of a chain with a trend in one state": {
    model: `index k in 1..2\n data y[t]\n P = [[0.8, 0.2], [0.3, 0.7]]
      s[t] ~ Categorical(P[s[t-1]]) over k
      y[t] ~ Normal(if s[t] == 1 then age(s)[t] - 1 else 1, sd: 1)`,
    data: { y },
    over: { s: paths(2, 4) },
    weight: ({ s }) =>
      product(agesOf(s), (age, t) => normal(y[t], s[t] === 1 ? age - 1 : 1, 1)) *
      product(s.slice(1) as number[], (to, t) => ROWS[2 * s[t] + to - 3]),
    report: ({ s }) => paths(2, 4).map(([path]) => path.every((label, t) => label === s[t])),
    sweeps: 10_000,
  },
});

const HEAD = `index t in rows\n index k in 1..3\n data y[t]\n mu[k] ~ Normal(0, sd: 1)
  P[k] ~ Dirichlet(1) over k\n`;
const CHAIN = "s[t] ~ Categorical(P[s[t-1]])\n";
const planOf = (lines: string, options = {}): string =>
  compile(HEAD + lines, options)
    .description.steps.map(({ summary }) => summary)
    .join("\n");

test.each([
  ["age(s)[t]", "without limit"],
  ["min(age(s)[t], 7)", "up to 7"],
  ["min(5, age(s)[t] - 1)", "up to 6"],
  ["min(age(s)[t], 2.5)", "up to 3"],
  ["(age(s)[t] > 3)", "up to 4"],
  ["min(age(s)[t], 7) / age(s)[t]", "without limit"],
  ["max(age(s)[t], 7)", "without limit"],
])("a mean in %s is filtered over ages %s, and stays conjugate", (age, cap) => {
  const plan = planOf(`${CHAIN} y[t] ~ Normal(mu[s[t]] * ${age}, sd: 1)`);
  expect(plan).toContain(`a filter over states and ages ${cap}`);
  expect(plan).toMatch(/^mu: .*from a normal/m);
});

test.each([
  ["an older age", "y[t] ~ Normal(if t > 2 then age(s)[t-2] else 0, sd: 1)"],
  [
    "a recursion of the age",
    "m[before] = 0\n m[t] = m[t-1] / 2 + age(s)[t]\n y[t] ~ Normal(m[t], sd: 1)",
  ],
])("the filter declines %s", (_, lines) => {
  expect(planOf(CHAIN + lines)).not.toContain("over states and ages");
});

test("the two halves of Switches meet their own rules", () => {
  const lines = (hazard: string) =>
    `p[k] ~ Beta(1, 4)\n s[t] ~ Switches(${hazard}, to: P[s[t-1]])\n y[t] ~ Normal(mu[s[t]], sd: 1)`;
  expect(planOf(lines("p[s[t-1]]"))).toMatch(/^p: .*from a beta/m);
  const plan = planOf(lines("p[s[t-1]] / age(s)[t-1]"));
  expect(plan).toMatch(/^p: .*counts of stays/m);
  expect(plan).toContain("failed jumps");
  expect(planOf(lines("p[s[t-1]] / t"))).not.toContain("counts of stays");
});

test.each([
  ["s[t] ~ Switches(1.5, to: P[s[t-1]])", /between 0 and 1/],
  ["s[t] ~ Switches(0.1, to: [1, -1, 2])", /zero or more/],
  ["s[t] ~ Switches(0.1)", /\bto\b/],
  ["s ~ Switches(0.1, to: P[1])", /must be a series/],
  ["index r in 1..\n g ~ Stick(1) over r\n s[t] ~ Switches(0.1, to: g)", /unbounded r/],
])("%s is refused", (line, message) => {
  expect(() => planOf(`${line}\n y[t] ~ Normal(0, sd: 1)`)).toThrow(message);
});
