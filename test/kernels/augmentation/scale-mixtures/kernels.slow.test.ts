import { expect, test, vi } from "vitest";
import { multiply, number } from "../../../../compiler/term/algebra.js";
import { conditionalCheck, jointCheck } from "../../../../workflow/verify/index.js";
import { compile } from "../../../exact/compile.js";

const fault = vi.hoisted(() => ({ stretch: 1 }));

vi.mock("../../../../compiler/analyse/scale-mixtures.js", async (original) => {
  const { scaleMixtureOf } = await original<any>();
  return {
    scaleMixtureOf(...args) {
      const mixture = scaleMixtureOf(...args);
      if (mixture) mixture.args[0] = multiply(number(fault.stretch), mixture.args[0]);
      return mixture;
    },
  };
});

const N = "Normal(0, var: 1)";
const IG = "InverseGamma(shape: 4, scale: 3)";
const VECTORS = `index i in 1..2; data y[t]: vector; m[i] ~ ${N}`;
const PATH = `data y[t]; q ~ ${IG}; h[first] ~ ${N}`;
const MODELS = {
  "a local level with outliers and jumps": `${PATH}; v ~ ${IG}
    h[t] ~ Laplace(h[t-1], scale: sqrt(q)); y[t] ~ StudentT(h[t], df: 4, scale: sqrt(v))`,
  "a log variance with t steps": `${PATH}; h[t] ~ StudentT(h[t-1] / 2, df: 6, scale: sqrt(q / 4))
    y[t] ~ Normal(0, var: exp(h[t]))`,
  "volatility in the mean of a t": `${PATH}; a ~ ${N}; h[t] ~ Normal(h[t-1] / 2, var: q / 4)
    y[t] ~ StudentT(a * exp(h[t]), df: 5, scale: exp(h[t] / 2))`,
  "a t that is seen by interval": `data y[t]: int; data x[t]; a ~ ${N}; b ~ ${N}
    z[t] ~ StudentT(a + b * x[t], df: 4, scale: 1); y[t] ~ Ordinal(z[t], cuts: [0, 1])`,
  "a lasso": `index j in 1..2; data y[t]; data x[t]; v ~ ${IG}; b[j] ~ Laplace(0, scale: sqrt(v))
    y[t] ~ Normal(b[1] + b[2] * x[t], var: v)`,
  "an infinite chain with a t prior and t errors": `index k in 1..; data y[t]
    g ~ Stick(1) over k; P[k] ~ DP(2 * g); mu[k] ~ StudentT(0, df: 5, scale: 1); v[k] ~ ${IG}
    s[t] ~ Categorical(P[s[t-1]]); y[t] ~ StudentT(mu[s[t]], df: 4, scale: sqrt(v[s[t]]))`,
  "a rounded transform": `data y[t]; m ~ ${N}
    log(y[t]) ~ StudentT(m + 3, df: 30, scale: 0.5) rounded 1`,
  "a vector t with a Wishart pair": `${VECTORS}; S ~ InverseWishart(df: 7, scale: 4 * identity(2))
    nu ~ Gamma(shape: 8, rate: 2); y[t] ~ StudentT(m, df: nu, scale: S)`,
  "a multiple of a scale matrix": `${VECTORS}; v ~ ${IG}
    y[t] ~ StudentT(m, df: 3, scale: v * [[1, 0.5], [0.5, 2]])`,
  "a stationary polynomial for each regime": `index k in 1..2; index j in 1..2; data y[t]
    b[k, j] ~ ${N}; require stable(b[k]); z[t] ~ Categorical([0.5, 0.5]) over k
    y[t] ~ Laplace(sum(b[z[t], j] * y[t-j] for j), scale: 1)`,
};

function statuses(text: string): string[] {
  const module = compile(`index t in rows\n${text.replaceAll("; ", "\n")}`);
  expect(module.description.steps[0].name).toMatch(/latent scales/);
  return [conditionalCheck, jointCheck].map((check) => {
    const { status, detail } = check(module, { effort: 0.1 });
    return `${status}: ${detail}`;
  });
}

test.each(Object.entries(MODELS))("%s", (_, text) => {
  fault.stretch = 1;
  for (const status of statuses(text)) expect(status).toMatch(/^pass/);
});

test("both checks catch scales that are drawn from the wrong law", () => {
  fault.stretch = 3;
  for (const status of statuses(MODELS["a lasso"])) expect(status).toMatch(/^fail/);
});
