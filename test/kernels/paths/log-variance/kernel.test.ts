import { describe, expect, it } from "vitest";
import { planOf } from "../../../compiler/model-text.js";
import { holdToExact } from "../../../exact/harness.js";
import { QUICK } from "./cases.js";

holdToExact(QUICK);

const WALK = "ROWS; h[first] ~ Normal(0, sd: 1); h[t] ~ Normal(h[t-1], sd: 0.2)";
const W = "w ~ InverseGamma(shape: 2, scale: 1)";

const stepsOf = (text, kind, without = []) =>
  planOf(text, { without })
    .explanation.steps.filter(({ kernel }) => kind.test(kernel))
    .map(({ variables }) => variables.join(" "));
const MIXTURE = /log chi-square/;
const SHIFT = /the level of/;

describe("the rule log-variance", () => {
  it.each([
    "y[t] ~ Normal(0, sd: exp(h[t] / 2))",
    "y[t] ~ Normal(y[t-1], precision: exp(-h[t]))",
    "y[t] ~ Normal(0, sd: 2 * sqrt(exp(h[t])))",
    "y[t] ~ Normal(0, var: 10^h[t])",
    "y[t] ~ Normal(0, var: if t > 3 then exp(h[t])^2 else 1)",
    "y[t] ~ LogNormal(0, var: exp(h[t]))",
    "log(y[t]) ~ Normal(0, var: exp(h[t]))",
    "y[t] ~ Normal(0, var: exp(h[t])) rounded 0.01",
    "index j in 1..2; z[t, j] ~ Normal(0, var: j * exp(h[t])); y[t] ~ Normal(z[t, 1] * z[t, 2], sd: 1)",
  ])("takes %s", (child) => {
    expect(stepsOf(`${WALK}; ${child}`, MIXTURE)).toEqual(["h"]);
    expect(stepsOf(`${WALK}; ${child}`, MIXTURE, ["log-variance"])).toEqual([]);
  });

  it.each([
    `${WALK}; y[t] ~ Normal(h[t], var: exp(h[t]))`,
    `${WALK}; y[t] ~ Normal(0, var: 1 + exp(h[t]))`,
    `${WALK}; y[t] ~ Normal(0, var: exp(h[t]^2))`,
    `${WALK}; y[t] ~ Normal(0, var: abs(h[t]) * exp(h[t]))`,
    `${WALK}; y[t] ~ Normal(0, var: if h[t] > 0 then exp(h[t]) else 1)`,
    `${WALK}; y[t] ~ Normal(0, var: exp(h[t])) in (0, inf)`,
    `${WALK}; y[first] ~ Normal(0, sd: 1); y[t] ~ Normal(0, var: exp(h[t] + h[t-1]))`,
    `${WALK}; y[t] ~ Normal(0, var: exp(h[t])); require h[t] < 3`,
    `${WALK}; y[t] ~ Normal(0, var: exp(h[t])); factor -h[t]^2`,
    `${WALK} in (-3, 3); y[t] ~ Normal(0, var: exp(h[t]))`,
    "ROWS; h[before] = 0; h[t] ~ Normal(tanh(h[t-1]), sd: 1); y[t] ~ Normal(0, var: exp(h[t]))",
    "ROWS; h[before] = 0; h[t] ~ Normal(0, var: exp(h[t-1])); y[t] ~ Normal(0, var: exp(h[t]))",
    "ROWS; h[before] = 0; h[t] ~ Normal(h[t-2], sd: 1); y[t] ~ Normal(0, var: exp(h[t]))",
  ])("declines %s", (text) => expect(stepsOf(text, MIXTURE)).toEqual([]));

  it("leaves out of the walk a parameter that is also in a child's mean", () => {
    const text = `ROWS; a ~ Normal(0, sd: 1); ${W}; h[before] = 0; h[t] ~ Normal(a * h[t-1], var: w)`;
    expect(stepsOf(`${text}; y[t] ~ Normal(a, var: exp(h[t]))`, MIXTURE)).toEqual(["w h"]);
  });
});

describe("the rule level-shift", () => {
  it("takes a factor of the variance", () => {
    const text = `${WALK}; ${W}; y[t] ~ Normal(0, var: w * exp(h[t]))`;
    expect(stepsOf(text, SHIFT)).toEqual(["h w"]);
    expect(stepsOf(text, SHIFT, ["level-shift"])).toEqual([]);
  });

  it.each([
    "y[t] ~ Normal(w, var: w * exp(h[t]))",
    "y[t] ~ Normal(0, var: (1 + w) * exp(h[t]))",
    "y[t] ~ Normal(0, var: w * exp(w * h[t]))",
    "y[t] ~ Normal(0, var: (if t > 3 then w else 1) * exp(h[t]))",
    "data x[t]; x[t] ~ Normal(0, var: exp(h[t])); y[t] ~ Normal(0, var: w * exp(h[t]))",
  ])("declines what a shift would change: %s", (child) => {
    expect(stepsOf(`${WALK}; ${W}; ${child}`, MIXTURE)).toHaveLength(1);
    expect(stepsOf(`${WALK}; ${W}; ${child}`, SHIFT)).toEqual([]);
  });
});
