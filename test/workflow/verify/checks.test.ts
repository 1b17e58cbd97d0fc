import { describe, expect, test } from "vitest";
import { Random } from "../../../runtime/random.js";
import { calibrationCheck } from "../../../workflow/verify/calibration.js";
import { type Experiment, judge } from "../../../workflow/verify/experiment.js";
import { genericCheck } from "../../../workflow/verify/generic.js";
import { conditionalCheck, jointCheck, runChecks } from "../../../workflow/verify/index.js";
import { compile, dataOf } from "../../support/sampler.js";
import { FAULTS, samplerOf } from "./faults.js";

const QUICK = { effort: 0.01 };
const SERIES = "index t in rows\ndata y[t]\n";

async function statuses(model: string, options = {}) {
  const checks = await runChecks((variant) => compile(model, variant), { ...QUICK, ...options });
  return Object.fromEntries(checks.map(({ name, status }) => [name, status]));
}

describe("a correct sampler passes", () => {
  test.each([
    ["with no data", "a ~ Normal(0, sd: 1)\nb ~ Normal(a, sd: 1)\nrequire a < b"],
    [
      "with heavy tails",
      `${SERIES}m ~ Cauchy(0, scale: 1)\nw ~ Cauchy(0, scale: 1) in (0, inf)
       y[t] ~ Cauchy(m, scale: w)`,
    ],
    [
      "with sequences and covariates of every kind",
      `index t in rows by id\nindex g in levels(group)\nindex j in 1..size(x)
       data group[t]: category\ndata n[t]: int\ndata x[t]: vector\ndata y[t]: int
       a[g] ~ Normal(0, sd: 1)\nb[j] ~ Normal(0, sd: 1)
       y[t] ~ Binomial(n[t], logistic(a[group[t]] + dot(b, x[t])))`,
    ],
    [
      "with a latent path that depends on the data",
      `${SERIES}index k in 1..2\nb ~ Normal(0, sd: 0.5)\nmu[k] ~ Normal(0, sd: 1)
       z[t] ~ Bernoulli(logistic(b * y[t-1]))\ny[t] ~ Normal(mu[z[t] + 1], sd: 1)`,
    ],
    [
      "with weights picked by the data's own labels",
      `index t in rows\nindex v in levels(c)\ndata c[t]: category
       w ~ Dirichlet(1) over v\nc[t] ~ Categorical(w)`,
    ],
    [
      "with matrices for data",
      `index t in rows\ndata Y[t]: matrix
       S ~ InverseWishart(df: 5, scale: identity(size(Y)))\nY[t] ~ Wishart(df: 4, scale: S)`,
    ],
  ])("%s", async (_, model) => {
    expect(await statuses(model)).toEqual({ conditionals: "pass", "joint distribution": "pass" });
  });

  test.each([
    ["explodes", "y[t] ~ Normal(10 * b * y[t-1], sd: 1 + y[t-1]^2)"],
    ["leaves its support", "y[t] ~ Normal(y[t-1] + b, var: y[t-1])"],
  ])("also with its lags held, if it %s", async (_, line) => {
    const found = await statuses(`${SERIES}b ~ Normal(0, sd: 1)\n${line}`);
    expect(found["joint distribution, lags held"]).toBe("pass");
    expect(Object.values(found)).not.toContain("fail");
  });
});

describe("what cannot be judged is not a pass", () => {
  test("an improper prior leaves only the conditionals", () => {
    const module = compile(`${SERIES}mu ~ Flat()\ny[t] ~ Normal(mu, sd: 1)`);
    expect(conditionalCheck(module, QUICK).status).toBe("pass");
    expect(jointCheck(module, QUICK)).toMatchObject({
      status: "not tested",
      detail: expect.stringContaining("improper prior of mu"),
    });
  });

  test.each([
    [/hardly move mu /, "mu ~ Normal(0, sd: 1000)\ny[t] ~ Normal(mu, sd: 0.01)"],
    [/astronomically large/, "mu ~ Normal(0, sd: 1e12)\ny[t] ~ Normal(mu, sd: 1)"],
    [
      /floating-point/,
      "mu ~ Normal(0, sd: 100)\nv ~ Gamma(shape: 0.02, rate: 0.02)\ny[t] ~ Normal(mu, var: v)",
    ],
  ])("%s", (reason, lines) => {
    const module = compile(SERIES + lines);
    const expected = { status: "not tested", detail: expect.stringMatching(reason) };
    expect(jointCheck(module, QUICK)).toMatchObject(expected);
    expect(conditionalCheck(module, QUICK).status).not.toBe("fail");
  });

  test("a sweep that does nothing", () => {
    const module = compile(`${SERIES}mu ~ Normal(0, sd: 1)\ny[t] ~ Normal(mu, sd: 1)`);
    const createSampler = (data, random) => ({ ...module.createSampler(data, random), sweep() {} });
    expect(jointCheck({ ...module, createSampler }, QUICK).status).toBe("not tested");
  });

  test("covariates that cannot be made up, until they are given", () => {
    const module = compile(
      `${SERIES}data x[t]\nb ~ Normal(0, sd: 1)\ny[t] ~ Normal(b, var: x[t] - 100)`,
    );
    expect(jointCheck(module, QUICK)).toMatchObject({ status: "not tested" });
    const data = dataOf({ x: [101, 102, 104] });
    expect(jointCheck(module, { ...QUICK, data })).toMatchObject({ status: "pass" });
  });
});

describe("the thorough checks", () => {
  const fault = FAULTS.find(({ name }) => name.includes("a rate used as a scale"))!;
  const options = { effort: 0.02 };

  test("pass a correct sampler", async () => {
    const found = await statuses(fault.model, { ...options, thorough: true });
    expect(found).toMatchObject({ calibration: "pass", "generic sampler": "pass" });
  });

  test("each fail a wrong one", () => {
    const [wrong, generic] = [samplerOf(fault), compile(fault.model, { without: ["all"] })];
    expect(calibrationCheck(wrong, options).status).toBe("fail");
    expect(genericCheck(wrong, generic, options).status).toBe("fail");
  });

  test("do not hold the generic sampler against itself", () => {
    const generic = compile(fault.model, { without: ["all"] });
    expect(genericCheck(generic, generic, options).status).toBe("not tested");
  });
});

describe("the verdict of an experiment", () => {
  /** Twenty skewed gaps, the first of which is shifted. */
  function experiment(random: Random, shift: number): Experiment {
    return {
      comparisons: Array.from({ length: 20 }, (_, at) => `gap ${at}`),
      run(_, { gaps }) {
        for (let at = 0; at < gaps.length; at++) gaps[at] = Number(random.uniform() < 0.1) - 0.1;
        gaps[0] += shift;
      },
    };
  }

  test("is a false alarm no more often than stated", () => {
    const random = new Random(1);
    const alarms = Array.from({ length: 4000 }, () => judge(experiment(random, 0), 120)[1]);
    // A check's share of the rate allows 1 in 4,000. More than 4 has a chance of 0.004 at that rate.
    expect(alarms.filter(Boolean).length).toBeLessThanOrEqual(4);
  });

  test("names the comparison that is off", () => {
    expect(judge(experiment(new Random(1), 0.2), 120)[1]?.comparison).toBe("gap 0");
  });
});
