import { describe, expect, test } from "vitest";
import { lateBreaks } from "../../../workflow/sequential/late-breaks.js";
import { between, breakPaths, integral, positive, vector } from "../../exact/domains.js";
import { compile } from "../../exact/compile.js";
import { type Case, holdToExact, moments, samplerOf } from "../../exact/harness.js";
import { evidenceOf, expectWithinError, rowsOf } from "../../workflow/sequential/replicates.js";
import { dataOf } from "../../support/sampler.js";
import { varianceLikelihood, wobble } from "./series.js";

const SIX = [0.5, -1, 0.3, 2.5, -3, 2];
const y = wobble(11, (row) => (row < 4 || row > 7 ? 0.4 : 2));

const known = (hazard: number, c: string) => `index k in 1..3
  data y[t]
  c = ${c}
  s[t] ~ Breaks(${hazard}) over k
  v[first] = 2
  v[t] = c[s[t]] + 0.1 * y[t-1]^2 + 0.8 * v[t-1]
  y[t] ~ Normal(0, var: v[t])`;
const KNOWN = known(0.1, "[0.2, 0.6, 0.1]");

function pathPrior(path: number[], hazard: number, last: number): number {
  let prior = 1;
  for (let t = 1; t < path.length; t++)
    if (path[t - 1] < last) prior *= path[t] > path[t - 1] ? hazard : 1 - hazard;
  return prior;
}

const fixedIntercepts = (data: number[], path: number[], c: number[]) =>
  varianceLikelihood(data, 2, (t, v) => c[path[t] - 1] + 0.1 * data[t - 1] ** 2 + 0.8 * v);

const CASES: Record<string, Case> = {
  "known parameters, enumerated beforehand": {
    model: KNOWN,
    data: { y: SIX },
    exact: [0.44943, 0.44962, 0.10094],
    rounding: 5e-6,
    report: ({ s }) => [1, 2, 3].map((label) => s[5] === label),
    sweeps: 6000,
  },
  "intercepts that break beside a shared weight": {
    model: `index k in 1..3
      data y[t]
      c[k] ~ Gamma(shape: 3, rate: 3)
      b ~ Beta(2, 4)
      s[t] ~ Breaks(0.15) over k
      v[first] = 1
      v[t] = c[s[t]]^2 + b * v[t-1]
      y[t] ~ Normal(0, var: v[t])`,
    data: { y },
    over: {
      s: breakPaths(y.length, 3),
      c: vector(...Array(3).fill(positive(0.015, 6, 13))),
      b: between(0, 1, 8),
    },
    weight: ({ s, c, b }) =>
      pathPrior(s, 0.15, 3) *
      (c[0] * c[1] * c[2]) ** 2 *
      Math.exp(-3 * (c[0] + c[1] + c[2])) *
      b *
      (1 - b) ** 3 *
      varianceLikelihood(y, 1, (t, v) => c[s[t] - 1] ** 2 + b * v),
    report: ({ s, c, b }) => [c[0], c[1], c[2], b, s[3], s[6], s[10] === 1, s[10] === 3],
    rounding: 1e-3,
    sweeps: 10_000,
  },
  // The requirement stops every move of a single break, which would hide a fault in those of pairs.
  "breaks that come in pairs": {
    model: `index k in 1..3
      data y[t]
      mu[k] ~ Normal(0, sd: 0.5)
      s[t] ~ Breaks(0.06) over k
      require s[last] != 2
      y[t] ~ Normal(mu[s[t]] / age(s)[t], sd: 2)`,
    off: ["ages"],
    data: { y },
    over: { s: breakPaths(y.length, 3) },
    weight: ({ s }) =>
      [1, 2, 3].reduce(
        (weight, label) => {
          const own = y.filter((_, t) => s[t] === label);
          const sum = own.reduce((total, value, at) => total + value / (at + 1) / 4, 0);
          const precision = own.reduce((total, _, at) => total + 1 / (at + 1) ** 2 / 4, 4);
          return (weight * Math.exp(sum ** 2 / precision / 2)) / Math.sqrt(precision);
        },
        Number(s.at(-1) !== 2) * pathPrior(s, 0.06, 3),
      ),
    report: ({ s }) => [s[10] === 3, s[5] === 2, s[5] === 3],
  },
  "two sequences that must break": {
    model: `${known(0.2, "[0.1, 3, 0.5]")}
      require s[last] > 1`,
    data: { y },
    starts: [0, 6],
    over: { early: breakPaths(6, 3), late: breakPaths(5, 3) },
    weight: ({ early, late }) =>
      [early, late].reduce(
        (weight, path, at) =>
          weight *
          Number(path.at(-1) > 1) *
          pathPrior(path, 0.2, 3) *
          fixedIntercepts(y.slice(6 * at, 6 * at + 6), path, [0.1, 3, 0.5]),
        1,
      ),
    given: ({ early, late }) => moments(early[2], early[5], late[1], late[4]),
    report: ({ s }) => moments(s[2], s[5], s[7], s[10]),
    sweeps: 8000,
  },
};

describe("breaks that feed a recursion", () => {
  holdToExact(CASES);

  test.each(Object.entries(CASES))("move by their dates with %s", (_, example) => {
    const summaries = samplerOf(example).steps.map(({ summary }) => summary);
    expect(summaries.filter((line) => line.startsWith("s:"))).toEqual([
      expect.stringMatching(/shift, add and remove breaks/),
    ]);
  });

  test("have the enumerated likelihood in a sequential pass", () => {
    const evidence = evidenceOf(compile(rowsOf(KNOWN)), dataOf({ y: SIX }));
    expectWithinError(evidence, -12.434519, 0.01);
  });

  test("bring a warning on the evidence of a long series, if there is room for one", () => {
    const { description } = compile(rowsOf(KNOWN));
    expect(lateBreaks(description, 3000)).toEqual([expect.stringMatching(/too low/)]);
    expect(lateBreaks(description, 200)).toEqual([]);
    const single = compile(rowsOf(known(0.1, "[0.2]").replace("1..3", "1..1")));
    expect(lateBreaks(single.description, 3000)).toEqual([]);
  });

  test("are found by a sequential pass when fewer than one particle a row would try one", () => {
    const data = wobble(14, (row) => (row < 7 ? 0.8 : 4.5));
    const weight = (path: number[]) =>
      pathPrior(path, 2e-5, 3) * fixedIntercepts(data, path, [0.01, 8, 8]);
    const total = integral(breakPaths(14, 3), weight);
    expect(weight(Array(14).fill(1)) / total).toBeLessThan(0.1);
    const module = compile(rowsOf(known(2e-5, "[0.01, 8, 8]")));
    const evidence = evidenceOf(module, dataOf({ y: data }), { effort: 0.5 });
    expectWithinError(evidence, Math.log(total) - 7 * Math.log(2 * Math.PI), 0.1);
  });
});
