import { expect, test } from "vitest";
import { sampleInProcess } from "../../../workflow/fit/in-process.js";
import type { RunOptions } from "../../../workflow/run/types.js";
import { formatSummary } from "../../../workflow/summary/format.js";
import { figure } from "../../../workflow/base/text.js";
import { fill, options, toyModule, years, type Toy } from "./toy.js";
import { unbounded } from "./toys.js";

const summaryOf = (toy: Toy, overrides: Partial<RunOptions> = {}) =>
  sampleInProcess(toyModule(toy), years(20), options(overrides)).summary;

const normal: Toy = { drawn: ["x"], draw: ({ random }) => ({ x: [random.normal()] }) };

test("good chains get no warning", () => {
  const summary = summaryOf(normal);
  expect(summary).toMatchObject({ rows: 20, seed: 1, converged: true, warnings: [] });
  expect(formatSummary(summary)).toContain("no sign of trouble");
});

test("the warm-up and thinning choose the sweeps that are kept", () => {
  const counter = toyModule({ drawn: ["x"], draw: ({ sweep }) => ({ x: [sweep] }) });
  const { draws } = sampleInProcess(counter, years(2), options({ warmup: 10, draws: 3, thin: 4 }));
  expect([...draws.x[3]]).toEqual([14, 18, 22]);
});

test("chains that settle on different numbers of regimes are called out", () => {
  const summary = summaryOf({
    sizes: { k: ({ mu }) => mu.length },
    drawn: ["mu k", "s t -> k"],
    labelSets: [{ name: "k", labels: [{ name: "s", kind: "chain" }], parameters: ["mu"] }],
    draw({ random, chain }) {
      const count = [9, 5, 10, 8][chain];
      return {
        mu: fill(count, () => random.normal()),
        s: fill(20, (row) => Math.floor((row * count) / 20) + 1),
      };
    },
  });
  expect(summary.converged).toBe(false);
  expect(summary.warnings[0]).toMatch(
    /chains disagree.*settled on 5, 8, 9 and 10 regimes.*Do not trust.*--ess 400.*--max-sweeps/,
  );
  expect(formatSummary(summary).replace(/\s+/g, " ")).toContain(summary.warnings[0]);
});

test("too few draws, a stuck chain and an infinite value each get their warning", () => {
  expect(summaryOf(normal, { draws: 3 }).warnings[0]).toContain("cannot be judged");
  const wave: Toy = { drawn: ["x"], draw: ({ sweep }) => ({ x: [sweep % 10] }) };
  expect(summaryOf(wave, { draws: 20 }).warnings[0]).toMatch(/Too few effective draws.*--ess 400/);

  const stuck = summaryOf({
    drawn: ["x"],
    draw: ({ random, chain }) => ({ x: [chain === 2 ? 0 : random.normal()] }),
  });
  expect(stuck.warnings[0]).toContain("Chain 3 never moved");

  const infinite = summaryOf({ ...normal, defined: { r: ({ x }) => [1 / Number(x[0] > 0)] } });
  expect(infinite.warnings).toEqual([expect.stringContaining("draws of r are not finite")]);
  expect(infinite.variables.r).toMatchObject({ mean: null, q05: 1, rhat: null });
  expect(JSON.parse(JSON.stringify(infinite))).toEqual(infinite);
});

test("a model's own log_likelihood does not hide ours", () => {
  const { variables } = summaryOf({ ...normal, defined: { log_likelihood: () => [7] } });
  expect(variables.log_likelihood_model.mean).toBe(7);
  expect(variables.log_likelihood).toEqual(variables.x);
});

test("the text fits a terminal, with long arrays abridged", () => {
  const large = summaryOf(
    {
      sizes: { k: 20 },
      drawn: ["P k k"],
      draw: ({ random }) => ({ P: fill(400, () => -1e-9 * random.uniform()) }),
    },
    { draws: 20 },
  );
  expect(Object.keys(large.variables)).toContain("P[20,20]");
  expect(formatSummary(large)).toContain("P has 400 elements; --json gives them all.");
  const regimes = formatSummary(sampleInProcess(unbounded, years(100), options()).summary);
  expect(regimes).toMatch(/Number of regimes of s: 3 \(\d+\.\d%\), 4 /);
  expect(regimes).toMatch(/^3 +1900 to 1929$/m);
  for (const line of `${formatSummary(large)}\n${regimes}`.split("\n")) {
    expect(line.length).toBeLessThanOrEqual(100);
  }
});

test("figures show the digits that their spread calls for", () => {
  const shown = [figure(0.012345), figure(3582.46, 4), figure(0.99912, 0.0003), figure(-1.234e-9)];
  expect(shown).toEqual(["0.0123", "3582.5", "0.99912", "-1.23e-9"]);
});
