import { expect, test } from "vitest";
import { compile } from "../../exact/compile.js";
import { breakPaths, evenly, vector } from "../../exact/domains.js";
import { bernoulli, normal } from "../../exact/formulas.js";
import { holdToExact } from "../../exact/harness.js";

const CARRIED = /shift breaks, with x/;
const BREAKS = `index k in 1..2
  data y[t]
  s[t] ~ Breaks(0.4) over k
  mu[k] ~ Normal(0, sd: 1)
  x[before] = 0`;
const ADDED = `${BREAKS}
  x[t] ~ Normal(0.8 * x[t-1], sd: 1)
  y[t] ~ Normal(2 * x[t] - mu[s[t]], sd: 1)`;
const IN_MEAN = `${BREAKS}
  x[t] ~ Normal(mu[s[t]] + 0.8 * x[t-1], sd: 1)
  y[t] ~ Normal(2 * x[t], sd: 1)`;

/** Two rows with the path integrated out. `level` and `carriedOver` are the slopes of y in this row's mu and the last's. */
const twoRows = (model: string, level: number, carriedOver: number) => ({
  model,
  data: { y: [2, -3] },
  alone: CARRIED,
  over: { s: breakPaths(2), mu: vector(evenly(-6, 6), evenly(-6, 6)) },
  weight({ s, mu }) {
    const first = 2 - level * mu[0];
    const mean = level * mu[s[1] - 1] + carriedOver * mu[0] + 0.64 * first;
    const prior = bernoulli(s[1] === 2, 0.4) * normal(mu[0], 0, 1) * normal(mu[1], 0, 1);
    return prior * normal(first, 0, 5) * normal(-3, mean, 5 + 0.64 * 0.8);
  },
});

holdToExact({
  "a path offsets the breaks of a level that is added to it": twoRows(ADDED, -1, 0),
  "a path keeps its shocks under breaks in its mean": twoRows(IN_MEAN, 2, 1.6),
});

test.each([
  ["the rule is off", ADDED, ["level-shift"]],
  ["the path is bounded", ADDED.replace("x[t-1], sd: 1)", "x[t-1], sd: 1) in (0, inf)"), []],
  ["its rows are independent", ADDED.replace("0.8 * x[t-1]", "0"), []],
  [
    "the breaks are in another argument",
    ADDED.replace(" - mu[s[t]], sd: 1", ", sd: exp(mu[s[t]])"),
    [],
  ],
])("no path is carried if %s", (_, model, without) => {
  const { steps } = compile(`index t in rows\n${model}\n`, { without }).description;
  expect(steps.filter(({ summary }) => CARRIED.test(summary))).toEqual([]);
});
