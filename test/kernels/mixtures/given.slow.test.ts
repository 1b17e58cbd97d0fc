import { expect, test } from "vitest";
import { chosenElements, keepingOnly } from "../../../workflow/forecast/marginal.js";
import { compile } from "../../exact/compile.js";
import { between, integral, partitions } from "../../exact/domains.js";
import { groups, product, restaurant, student } from "../../exact/formulas.js";
import { fitted } from "../../workflow/forecast/fitted.js";
import { evidenceOf, expectWithinError, rowsOf } from "../../workflow/sequential/replicates.js";
import { dataOf } from "../../support/sampler.js";

const MIXTURE = rowsOf(`index k in 1..
  data y[t]: vector
  g ~ Stick(1) over k
  V[k] ~ InverseWishart(df: 6, scale: 4 * identity(2))
  mu[k] ~ Normal([0, 0], cov: 5 * V[k])
  z[t] ~ Categorical(g)
  y[t] ~ Normal(mu[z[t]], cov: V[z[t]])`);
const ROWS = [
  [0, 0],
  [1, 0.5],
  [-0.5, 1],
  [-6, -8],
  [-5, -9],
];

/** A cluster's predictive, as two Student's t: of x, and of y given x. */
function predictive(members: number[][], x: number) {
  const multiple = 5 / (1 + 5 * members.length);
  const sums = [0, 1].map((i) => members.reduce((sum, row) => sum + row[i], 0));
  const [yy, xy, xx] = [
    [0, 0],
    [0, 1],
    [1, 1],
  ].map(([i, j]) =>
    members.reduce(
      (sum, row) => sum + row[i] * row[j],
      (i === j ? 4 : 0) - multiple * sums[i] * sums[j],
    ),
  );
  const df = 6 + members.length;
  const gap = x - multiple * sums[1];
  return {
    ofX: student(gap, 0, df - 1, Math.sqrt(((1 + multiple) * xx) / (df - 1))),
    df,
    centre: multiple * sums[0] + (gap * xy) / xx,
    scale: Math.sqrt(((1 + multiple + gap ** 2 / xx) * (yy - xy ** 2 / xx)) / df),
  };
}

function clusterDensity(members: number[][]) {
  return product(members, ([y, x], at) => {
    const { ofX, centre, df, scale } = predictive(members.slice(0, at), x);
    return ofX * student(y, centre, df, scale);
  });
}

const joint = (z: number[]) => restaurant(z, 1) * product(groups(z, ROWS), clusterDensity);

/** The mean of something of the next row's t, over all partitions and clusters, given its x. */
function meanGiven(x: number, of: (next: ReturnType<typeof predictive>, isNew: boolean) => number) {
  const total = (value: typeof of) =>
    integral(partitions(5), (z) =>
      [...groups(z, ROWS), []].reduce((sum, members) => {
        const next = predictive(members, x);
        return sum + joint(z) * (members.length || 1) * next.ofX * value(next, !members.length);
      }, 0),
    );
  return total(of) / total(() => 1);
}

test("the evidence of a Dirichlet process over variances", () => {
  const module = compile(
    rowsOf(`index k in 1..
      data y[t]
      g ~ Stick(0.5) over k
      v[k] ~ InverseGamma(shape: 3, scale: 4)
      z[t] ~ Categorical(g)
      y[t] ~ Normal(0, var: v[z[t]])`),
  );
  const data = dataOf({ y: [0.5, -1, 0.3, 6, -7] });
  expectWithinError(evidenceOf(module, data, { effort: 0.5 }), -17.86713);
});

test("the evidence of a mixture of vectors, and of one of their elements alone", () => {
  expect(Math.log(integral(partitions(5), joint))).toBeCloseTo(-25.634449, 5);
  // On five rows the plain sweep mixes well enough, and is much the cheaper.
  const module = compile(MIXTURE, { without: ["collapsed", "split-merge"] });
  // The evidence is the same in any order. A far row is dearest when it opens a cluster late.
  const data = dataOf({ y: ROWS.toReversed() });
  const alone = keepingOnly(
    chosenElements(["y[2]"], module.description, data),
    module.description,
    data,
  );
  expectWithinError(evidenceOf(module, data, { effort: 1 }), -25.634449);
  expectWithinError(evidenceOf(module, alone, { effort: 1 }), -15.607967);
});

test("the predictive of one element given the other is the ratio of posterior averages", async () => {
  const values = [-8, -3, 1];
  const { paths } = await fitted(MIXTURE, { y: ROWS });
  const { forecast, draws } = paths({ given: { "y[2]": values }, draws: 10_000 });
  values.forEach((x, at) => {
    const { series, regimes, given } = forecast.rows[at];
    expect(given).toEqual({ "y[2]": x });
    expect(series["y[2]"].mean).toBe(x);
    const mean = meanGiven(x, ({ centre }) => centre);
    const variance = meanGiven(
      x,
      ({ centre, scale, df }) => (centre - mean) ** 2 + (scale ** 2 * df) / (df - 2),
    );
    // No more is known than the posterior draws hold, each of which counts as one path at worst.
    const allowed = 4 / Math.sqrt(forecast.states);
    expect(Math.abs(series["y[1]"].mean! - mean)).toBeLessThan(allowed * Math.sqrt(variance));
    const expectShare = (actual: number, exact: number) =>
      expect(Math.abs(actual - exact)).toBeLessThan(allowed * Math.sqrt(exact * (1 - exact)));
    const isCentral = (value: number) => Math.abs(value - mean) < 1;
    expectShare(
      draws["y[1]"][at].filter(isCentral).length / forecast.draws,
      meanGiven(x, ({ centre, df, scale }) =>
        integral(between(mean - 1, mean + 1, 20), (value) => student(value, centre, df, scale)),
      ),
    );
    expectShare(
      regimes.z.new!,
      meanGiven(x, (_, isNew) => Number(isNew)),
    );
  });
});

test("a given cell teaches the parameters, and later steps go on from it", async () => {
  const { forecast } = await fitted(
    rowsOf(`data x[t]
      data y[t]
      mu ~ Normal(0, var: 1)
      x[t] ~ Normal(mu, var: 1)
      y[t] ~ Normal(mu + x[t-1], var: 1)`),
    { x: [0, 1], y: [0, 2] },
  );
  const { rows, states } = forecast({ given: { x: 2.6 }, horizon: 2 });
  // Four observations of mu, the prior among them: 0, 1, 2 and 2.6.
  [1.4 + 1, 1.4 + 2.6].forEach((exact, step) =>
    expect(Math.abs(rows[step].series.y.mean! - exact)).toBeLessThan(4 * Math.sqrt(1.25 / states)),
  );
});
