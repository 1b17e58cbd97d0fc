import { expect, test } from "vitest";
import { formatForecast } from "../../../workflow/forecast/format.js";
import { fitted } from "./fitted.js";

const PATHS = 20_000;
const STATES = 1000;

function expectNear(actual: number | null, exact: number, standardError: number) {
  expect(Math.abs(actual! - exact)).toBeLessThan(4 * standardError);
}

/** `between` is the variance, over the posterior, of the event's probability given a state. */
function expectShare(actual: number | null, exact: number, between = 0) {
  expectNear(actual, exact, Math.sqrt((exact * (1 - exact)) / PATHS + between / STATES));
}

const AUTOREGRESSION = `index t in rows
  data y[t]
  phi ~ Normal(0, var: 1)
  y[t] ~ Normal(phi * y[t-1], var: 0.25)`;

test.each([250, 10])("a conjugate autoregression, from %i states a chain", async (draws) => {
  const y = [1, 1.2, 0.4, 0.9, 1.5, 1.1, 0.2, 0.8, 1.6, 3];
  const lagged = y.slice(0, -1);
  const variance = 1 / (1 + lagged.reduce((sum, x) => sum + (x * x) / 0.25, 0));
  const centre = variance * lagged.reduce((sum, x, t) => sum + (x * y[t + 1]) / 0.25, 0);
  const moment = (n: number): number =>
    n < 1 ? Number(n === 0) : centre * moment(n - 1) + (n - 1) * variance * moment(n - 2);

  const { forecast } = await fitted(AUTOREGRESSION, { y }, { draws });
  const { rows, states } = forecast({ horizon: 4, draws: PATHS, quantiles: [0.975] });
  expect(states).toBeGreaterThanOrEqual(400);
  rows.forEach(({ series, step, date }) => {
    const between = 9 * (moment(2 * step) - moment(step) ** 2);
    let within = 0;
    for (let lag = 0; lag < step; lag++) within += 0.25 * moment(2 * lag);
    expect(date).toBe(String(10 + step));
    expectNear(series.y.mean, 3 * moment(step), Math.sqrt(between / states + within / PATHS));
    // A power of a normal has a kurtosis below 9 here, so its variance has a relative error below this.
    expectNear(series.y.sd! ** 2, between + within, (between + within) * Math.sqrt(8 / states));
  });
  const sd = Math.sqrt(9 * variance + 0.25);
  // The error of a normal's 97.5% quantile is 2.67 times that of its mean.
  expectNear(rows[0].series.y["q97.5"], 3 * centre + 1.96 * sd, (2.67 * sd) / Math.sqrt(states));
});

test("a chain with known parameters follows its filter and its transition matrix", async () => {
  const y = [0.1, -0.4, 2.2, 1.9, 1.2];
  const { forecast } = await fitted(
    `index t in rows
     index k in 1..2
     data y[t]
     P = [[0.9, 0.1], [0.3, 0.7]]
     mu = [0, 2]
     s[first] ~ Categorical([0.5, 0.5]) over k
     s[t] ~ Categorical(P[s[t-1]]) over k
     y[t] ~ Normal(mu[s[t]], var: 1)`,
    { y },
  );
  const next = (second: number) => 0.1 + 0.6 * second;
  let second = 0.5;
  y.forEach((value, t) => {
    const prior = t === 0 ? second : next(second);
    const odds = (prior / (1 - prior)) * Math.exp(2 * value - 2);
    second = odds / (1 + odds);
  });
  const spread = second * (1 - second);
  for (const { step, regimes, series } of forecast({ horizon: 3, draws: PATHS }).rows) {
    second = next(second);
    const between = spread * 0.36 ** step;
    expectShare(regimes.s.probabilities![1], second, between);
    expectNear(series.y.mean, 2 * second, Math.sqrt(2 / PATHS + (4 * between) / STATES));
  }
});

test("a Dirichlet process opens a cluster with probability alpha / (alpha + n)", async () => {
  const { forecast } = await fitted(
    `index t in rows
     index k in 1..
     data y[t]
     g ~ Stick(2) over k
     mu[k] ~ Normal(0, var: 25)
     z[t] ~ Categorical(g)
     y[t] ~ Normal(mu[z[t]], var: 1)`,
    { y: [-5, -5.5, -4, 4, 5, 0] },
  );
  // The weight outside the fitted clusters is Beta(2, 6), whatever the partition.
  for (const { regimes } of forecast({ horizon: 3, draws: PATHS }).rows)
    expectShare(regimes.z.new, 2 / 8, (2 * 6) / (64 * 9));
});

test("a break comes at its hazard, and brings a mean from the prior", async () => {
  const { forecast } = await fitted(
    `index t in rows
     index r in 1..
     data y[t]
     mu[r] ~ Normal(0, var: 100)
     regime[t] ~ Breaks(0.1) over r
     y[t] ~ Normal(mu[regime[t]], var: 0.0001)`,
    { y: [-3, -3, -3, 8, 8, 8, 8] },
  );
  for (const { step, regimes, series } of forecast({ horizon: 6, draws: PATHS }).rows) {
    expectShare(regimes.regime.new, 1 - 0.9 ** step);
    expectNear(series.y.mean, 8 * 0.9 ** step, 10 / Math.sqrt(PATHS));
  }
});

test("paths that leave the support are counted at each step", async () => {
  const { paths } = await fitted(
    `index t in rows
     data y[t]
     drift ~ Normal(0, var: 1e-12)
     y[t] ~ Normal(y[t-1] + drift, var: y[t-1])`,
    { y: [2, 1.5, 1] },
  );
  const { forecast, draws } = paths({ horizon: 3, draws: PATHS });
  const lost = forecast.rows.map((row) => row.lost);
  expect(lost[0]).toBe(0);
  expectShare(lost[1] / PATHS, 0.158655);
  expect(lost[2]).toBe(draws.y[1].filter((value) => !(value > 0)).length);
  // Those that remain have the mean of a normal cut off at zero.
  expectNear(forecast.rows[1].series.y.mean, 1 + 0.241971 / 0.841345, 1.5 / Math.sqrt(PATHS));
  expect(forecast.warnings.join()).toContain(`By step 3, ${lost[2]} of 20,000 paths`);
  expect(formatForecast(forecast)).toMatch(/q95 +lost\n/);
});

test("weights tilt the states", async () => {
  const { stored, forecast } = await fitted(
    "index t in rows\n data y[t]\n mu ~ Normal(0, var: 1)\n y[t] ~ Normal(mu, var: 1)",
    { y: [0] },
  );
  // The weights of a second observation, 1.5, move the mean from 0 to 0.5.
  for (const chain of stored.chains)
    chain.weights = chain.states.map(({ values }) => Math.exp(-((1.5 - values.mu[0]) ** 2) / 2));
  const [{ series }] = forecast({ horizon: 1, draws: PATHS }).rows;
  expectNear(series.y.mean, 0.5, Math.sqrt(1 / 3 / (STATES / 2) + 1 / PATHS));
});

test("a missing cell has its posterior, and a missing last row passes its doubt on", async () => {
  const { forecast } = await fitted(
    // A last row with nothing in it would be trimmed, so z keeps this one.
    `index t in rows
     data y[t]
     data z[t]
     c ~ Normal(0, var: 1e-12)
     y[t] ~ Normal(y[t-1] + c, var: 1)
     z[t] ~ Normal(0, var: 1)`,
    { year: [2000, 2001, 2002, 2003], y: [0, null, 4, null], z: [0.3, -1, 0.5, 1] },
  );
  const { missing, rows } = forecast({ horizon: 1, draws: PATHS });
  expect(missing.map(({ date }) => date)).toEqual(["2001", "2003"]);
  expectNear(missing[0].series.y.mean, 2, Math.sqrt(0.5 / STATES));
  expectNear(missing[0].series.y.sd! ** 2, 0.5, 0.5 * Math.sqrt(2 / STATES));
  expectNear(rows[0].series.y.sd! ** 2, 2, 2 * Math.sqrt(2 / STATES));
});

test("categories get the Dirichlet's predictive, and vectors go by element", async () => {
  const { forecast } = await fitted(
    `index t in rows
     index v in levels(c)
     data c[t]: category
     data y[t]: vector
     p ~ Dirichlet(1) over v
     c[t] ~ Categorical(p)
     y[t] ~ Normal([1, -1], cov: [[1, 0.5], [0.5, 4]])`,
    { c: ["up", "up", "down", "up"], y: [0, 1, 2, 3].map((t) => [t, -t]) },
  );
  const { rows, warnings } = forecast({ horizon: 1, draws: PATHS });
  expectShare(rows[0].categories.c.up, 4 / 6, (4 * 2) / (36 * 7));
  expectNear(rows[0].series["y[2]"].mean, -1, 2 / Math.sqrt(PATHS));
  expectNear(rows[0].series["y[2]"].sd, 2, 2 / Math.sqrt(2 * PATHS));
  expect(warnings).toEqual([]);
});

test("a mean that does not exist is noted", async () => {
  const { forecast } = await fitted(
    "index t in rows\n data y[t]\n mu ~ Normal(0, var: 1)\n y[t] ~ Cauchy(mu, scale: 1)",
    { y: [0, 1] },
  );
  expect(forecast({ horizon: 2 }).warnings.join()).toContain("do not settle the mean and sd of y");
});

test("stored states have the summary's labels, and the fit's summaries", async () => {
  const y = Array.from({ length: 40 }, (_, t) => 10 * (Math.floor(t / 5) % 3) + (t % 2));
  const { stored, summary, forecast } = await fitted(
    `index t in rows
     index k in 1..3
     data y[t]
     P[k] ~ Dirichlet(1) over k
     mu[k] ~ Normal(mean(y), var: 100)
     s[t] ~ Categorical(P[s[t-1]])
     y[t] ~ Normal(mu[s[t]], var: 1)`,
    { y },
  );
  expect(Object.values(stored.dataset.data.summaries!)).toEqual([[9.25]]);
  for (const { values } of stored.chains.flatMap(({ states }) => states))
    expect([...values.s]).toEqual(y.map((value) => Math.floor(value / 10)));
  const [{ regimes }] = forecast({ horizon: 1, draws: PATHS }).rows;
  expectShare(regimes.s.probabilities![1], summary.variables["P[2,2]"].mean!);
});
