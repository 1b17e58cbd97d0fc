import { expect, test } from "vitest";
import { fit, score } from "../../../index.js";
import { inRepository, workspace } from "../../cli/stickle.js";

const { path, read, stickle } = workspace();
const SETTINGS = { chains: 2, warmup: 100, draws: 200, seed: 1, threads: 1 };

test("a score is the posterior predictive density, under the fit's summaries and levels", async () => {
  const text = `index t in rows by id
index v in levels(c)
data y[t]
data c[t]: category
mu ~ Normal(0, sd: 1)
p ~ Dirichlet(1) over v
y[t] ~ Normal(mu + mean(y), sd: 1)
c[t] ~ Categorical(p)`;
  const out = path("conjugate");
  const fitted = { id: [1, 1, 1, 1], y: [1, 2, 3, 6], c: ["a", "b", "b", "b"] };
  await fit({ text }, fitted, { ...SETTINGS, out });
  const fresh = { id: ["x", "x", "z"], y: [4, 3.5, 2], c: ["b", "b", "b"] };
  const { sequences, total, rows } = await score(out, fresh, { draws: 400 });
  const logNormal = (gap, variance) =>
    -0.5 * (gap ** 2 / variance + Math.log(2 * Math.PI * variance));
  const truths = [
    logNormal(1, 6 / 5) + logNormal(0.5 - 1 / 6, 7 / 6) + Math.log((4 / 6) * (5 / 7)),
    logNormal(-1, 6 / 5) + Math.log(4 / 6),
  ];
  sequences.forEach(({ log_score, mcse, exact }, at) => {
    expect([exact, mcse! < 0.06]).toEqual([true, true]);
    expect(Math.abs(log_score! - truths[at])).toBeLessThan(4 * mcse!);
  });
  expect(rows.sequence).toEqual(fresh.id);
  const byRow = rows.log_predictive as number[];
  expect(byRow[0] + byRow[1] + byRow[2]).toBeCloseTo(total.log_score!, 10);
  await expect(score(out, { ...fresh, c: ["b", "d", "b"] })).rejects.toThrow(
    /"d" is a new level of c, and the run was fitted with the levels "a" and "b"/,
  );
}, 30_000);

test("the regimes of an unbounded set are numbered as in the summary", async () => {
  const series = (levels) => ({
    y: levels.flatMap((level) => [-0.9, 0.4, 1.1, -0.2, 0.7, -1.3].map((noise) => level + noise)),
  });
  const text = `index t in rows
index k in 1..
data y[t]
g ~ Stick(1) over k
P[k] ~ DP(2 * g)
mu[k] ~ Normal(0, sd: 30)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], sd: 1)`;
  const out = path("unbounded");
  await fit({ text }, series([20, -20, 0, 20, 0, -20]), { ...SETTINGS, out });
  const { rows, particles } = await score(out, series([0, 20, -20]), { draws: 40 });
  expect(rows.s).toEqual([2, 3, 1].flatMap((regime) => Array(6).fill(regime)));
  expect(particles).toBe(200);
  expect((await score(out, series([45]), { draws: 40 })).rows.s).toEqual(Array(6).fill("other"));
}, 30_000);

test("the command scores under a folder of the first format, and writes its tables", () => {
  const run = inRepository("test/formats/1/finished");
  const { stdout } = stickle("score", run, "nile", "--from", "1931", "--draws", "20", "-o", "out");
  expect(stdout).toMatch(/1931 to 1970 +40 +-2\d\d\.\d\d/);
  expect(read("out/rows.csv")).toMatch(/^year,log_predictive,s,s.probability\n1931,-/);
  expect(read("out/sequences.csv")).toMatch(/^first_row,last_row,rows,log_score,per_row,mcse,/);
  expect(stickle("score", run, "nile", "-o", run).stderr).toContain("is the folder of a run");
}, 30_000);
