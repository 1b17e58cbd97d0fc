import { expect, test } from "vitest";
import { sampleInProcess } from "../../../workflow/fit/in-process.js";
import { compile, dataOf } from "../../support/sampler.js";

const y = Array.from({ length: 40 }, (_, row) => (row < 30 ? 5 : -5) + Math.sin(row));

async function summaryOf(model: string) {
  const dataset = {
    data: dataOf({ y }),
    rowNames: y.map((_, row) => String(row + 1)),
    rowHeading: "row",
    source: "levels",
    bindings: {},
    warnings: [],
  };
  const module = compile(`index t in rows\ndata y[t]\nz[t] ~ Categorical(g)\n${model}`);
  const options = { chains: 4, warmup: 200, draws: 200, thin: 1, seed: 1, threads: 1, save: [] };
  return (await sampleInProcess(module, dataset, options)).summary;
}

test("labels are numbered by a parameter whose state is not its first axis", async () => {
  const { variables } = await summaryOf(`index d in 1..3\nindex k in 1..2
    g ~ Dirichlet(1) over k\nmu[d, k] ~ Normal(0, sd: 10)\ny[t] ~ Normal(mu[1, z[t]], sd: 1)`);
  expect(variables["mu[1,1]"].mean).toBeCloseTo(-5, 0);
  expect(variables["mu[1,2]"].mean).toBeCloseTo(5, 0);
});

test("unbounded clusters are matched by their rows even where stick order matters", async () => {
  const { labels } = await summaryOf(`index k in 1..\ng ~ Stick(1) over k\ntop = g[1]
    mu[k] ~ Normal(0, sd: 10)\ny[t] ~ Normal(mu[z[t]], sd: 1)`);
  const means = labels.z.regimes.slice(0, 2).map(({ parameters }) => parameters.mu.mean);
  expect(means[0]).toBeCloseTo(-5, 0);
  expect(means[1]).toBeCloseTo(5, 0);
});

test("a path of zeros and ones reports how many of the two it takes", async () => {
  const { variables } = await summaryOf(`g = [0.5, 0.5]\nb[t] ~ Bernoulli(0.5)
    y[t] ~ Normal(10 * b[t] - 5, sd: z[t])`);
  expect(variables["occupied(b)"].mean).toBe(2);
});
