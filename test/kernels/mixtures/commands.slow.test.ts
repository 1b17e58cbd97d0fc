import { expect, test } from "vitest";
import { SHORT, workspace } from "../../cli/stickle.js";

const { stickle, json, read, write } = workspace();
write("rows.csv", "y.1,y.2,x\n0,0,1\n1,0.5,2\n-0.5,1,3\n2,1,4\n");
write(
  "pair.stk",
  `index t in rows
   data y[t]: vector
   data x[t]
   y[t] ~ Normal([mu, 0 * mean(x)], cov: [[2, 1], [1, 1]])
   mu ~ Normal(0, var: 1)`,
);

test("evidence --given divides by the evidence of the given cells", () => {
  const options = ["--given", "y[2]", "--effort", "0.2", "--threads", "1"];
  const { log_evidence, mcse, given } = json("evidence", "pair.stk", "rows.csv", ...options);
  const constant = -2 * Math.log(2 * Math.PI);
  expect(given.log_evidence).toBeCloseTo(constant - 2.25 / 2, 8);
  // The differences of the two elements, 0, 0.5, -1.5 and 1, share the mean mu and sum to zero.
  expect(mcse).toBeLessThan(0.05);
  expect(Math.abs(log_evidence - (constant - Math.log(5) / 2 - 3.5 / 2))).toBeLessThan(6 * mcse);
  expect(stickle("evidence", "pair.stk", "rows.csv", "--given", "y").stderr).toMatch(
    /nothing to score/,
  );
});

test("forecast --given writes a line a value, and refuses what it cannot condition on", () => {
  json("fit", "pair.stk", "rows.csv", "--bind", "x=rank(x)", "-o", "ranked", ...SHORT);
  expect(stickle("update", "ranked", "rows.csv").stderr).toMatch(/would change those ranks/);
  json("fit", "pair.stk", "rows.csv", "-o", "run", ...SHORT);
  write("next.csv", "x\n1\n");
  const given = (...values: string[]) =>
    stickle(
      "forecast",
      "run",
      "--future",
      "next.csv",
      "--draws",
      "100",
      ...values.flatMap((one) => ["--given", one]),
    );
  expect(given("y[2]=-1,1").stdout).toMatch(/given y\[2\] +row +mean/);
  expect(read("run/forecast/summary.csv")).toMatch(
    /^row,\.given\.y\.2,\.step,.*\n5,-1,1,.*\n5,1,1,.*\n$/,
  );
  expect(given("y[3]=1").stderr).toMatch(/Choose from y\[1\], y\[2\]/);
  expect(given("x=1").stderr).toMatch(/covariate/);
  expect(given("y[1]=1,2", "y[2]=1,2,3").stderr).toMatch(/2 values, where 3/);
});

test("compare tells a ranked target from the values that it ranks", () => {
  write("ranks.stk", "index t in rows\ndata u[t]\na ~ Gamma(shape: 2, rate: 2)\nu[t] ~ Beta(a, a)");
  const options = [
    "--bind",
    "u=rank(x)",
    "--score-from",
    "3",
    "--effort",
    "0.05",
    "--threads",
    "1",
  ];
  const aimedAt = (target: string) =>
    stickle("compare", "ranks.stk", "rows.csv", ...options, "--target", target);
  expect(aimedAt("u").stdout).toMatch(/ranks/);
  expect(aimedAt("x").stderr).toMatch(/does not model the target/);
});

test("chains that start from a stationary law are summarised with their labels aligned", () => {
  const y = Array.from({ length: 60 }, (_, row) => (row % 30 < 10 ? -4 : 4) + Math.sin(row));
  write("levels.csv", `y\n${y.join("\n")}\n`);
  write(
    "levels.stk",
    `index t in rows
     index k in 1..2
     data y[t]
     P[k] ~ Dirichlet(1) over k
     mu[k] ~ Normal(0, sd: 5)
     s[first] ~ Categorical(stationary(P))
     s[t] ~ Categorical(P[s[t-1]])
     y[t] ~ Normal(mu[s[t]], sd: 1)`,
  );
  const options = ["--chains", "8", "--warmup", "100", "--draws", "100", "--threads", "1"];
  const { variables } = json("fit", "levels.stk", "levels.csv", "-o", "levels", ...options);
  const levels = [variables["mu[1]"], variables["mu[2]"]];
  // Chains that numbered the states differently would give a standard deviation near 4.
  expect(levels.map(({ mean }) => Math.round(mean)).sort()).toEqual([-4, 4]);
  for (const { sd } of levels) expect(sd).toBeLessThan(0.5);
});
