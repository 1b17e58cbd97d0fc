import { readFileSync } from "node:fs";
import { test } from "vitest";
import { evidenceOf, expectWithinError } from "../../../workflow/sequential/replicates.js";
import { compile, dataOf } from "../../../support/sampler.js";

/** The maximum likelihood estimates and their log likelihood, from the tests of statsmodels. */
const ESTIMATES = `
  P = [[0.754673, 0.245327], [0.095915, 0.904085]]
  mu = [-0.358811, 1.163516]
  phi = [0.013486, -0.057521, -0.246983, -0.212923]
  v = exp(-2 * 0.262658)`;
const LOG_LIKELIHOOD = -181.26339;

test("the bundled model of Hamilton (1989) has his likelihood, but for its first four rows", () => {
  const lines = readFileSync("models/data/hamilton_gnp.csv", "utf8").trim().split("\n").slice(1);
  const y = lines.map((line) => Number(line.split(",")[1]));
  const known = readFileSync("models/switching-arma/switching-mean-ar.stk", "utf8")
    .replace(/^(P\[k\]|mu\[k\]|phi\[j\]|v |require).*$/gm, "")
    .replace("P[s[t-1]])", "P[s[t-1]]) over k")
    .replace("mean(y)", "0")
    .replace("var(y)", "1");
  const firstRows = y.slice(0, 4).reduce((sum, x) => sum - (x * x + Math.log(2 * Math.PI)) / 2, 0);
  const module = compile(known + ESTIMATES, { freePaths: true });
  expectWithinError(evidenceOf(module, dataOf({ y })), LOG_LIKELIHOOD + firstRows, 0.2);
});
