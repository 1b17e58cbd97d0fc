import { expect, test } from "vitest";
import { holdToExact } from "../../../exact/harness.js";
import { rowsOf } from "../../../workflow/sequential/replicates.js";
import { compile, dataOf, warmedUp } from "../../../support/sampler.js";
import { HARD, MEANS, PANEL, UPDATE_ORDER, hard, numbered } from "./cases.js";

holdToExact({
  "the lags that matter, by enumeration": hard(),
  "rows are drawn after their parent": UPDATE_ORDER,
  "moves of a partition": numbered(false),
  "draws of a partition": numbered(true),
  "a mean for each key": MEANS,
  "bare labels in two sequences": PANEL,
});

const summaries = (model: string, without: string[] = []): string =>
  compile(rowsOf(model), { without })
    .description.steps.map(({ summary }) => summary)
    .join("\n");

test("rows are integrated out only where they are the probabilities of one draw", () => {
  expect(summaries(HARD)).toMatch(/c: Gibbs draw .* counts by key.* with lam integrated out/);
  expect(summaries(HARD)).toMatch(/block: Metropolis moves .* with lam integrated out/);
  expect(summaries(HARD, ["keyed-rows"])).not.toMatch(/counts by key/);
  expect(summaries(HARD, ["dirichlet"])).not.toMatch(/counts by key/);
  const read = "data w[t]\n w[t] ~ Normal(lam[key([block[j, c[t-j]] for j]), 1], sd: 1)";
  expect(summaries(`${HARD}\n${read}`)).not.toMatch(/counts by key/);
});

test("ten states and ten lags hold a row only for each tuple in use", () => {
  const module = compile(
    rowsOf(`index k in 1..10\n index j in 1..10\n index h in 1..
      data y[t]
      lam[h] ~ Dirichlet(1) over k
      mu[k] ~ Normal(0, sd: 1)
      c[before] ~ Categorical([0.1 for k])
      c[t] ~ Categorical(lam[key([c[t-j] for j])])
      y[t] ~ Normal(mu[c[t]], sd: 1)`),
  );
  const y = Array.from({ length: 40 }, (_, t) => Math.sin(t));
  const sampler = warmedUp(module, dataOf({ y }), { warmup: 5 });
  const whole = [...sampler.read("c_before").toReversed(), ...sampler.read("c")];
  const histories = new Set(y.map((_, t) => whole.slice(t, t + 10).join()));
  expect(sampler.size("h")).toBe(histories.size);

  // The tuples are renumbered with their labels.
  const before = sampler.logDensity();
  sampler.relabel("k", [3, 4, 5, 6, 7, 8, 9, 0, 1, 2]);
  expect(sampler.logDensity()).toBeCloseTo(before, 8);
  expect(sampler.size("h")).toBe(histories.size);
});
