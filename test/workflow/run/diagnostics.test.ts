import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { convergence } from "../../../workflow/diagnostics/convergence.js";
import { concatenate, estimate, quantile } from "../../../workflow/diagnostics/estimates.js";
import { RankedBag } from "../../../workflow/diagnostics/ranked-bag.js";
import { unsortedQuantile } from "../../../workflow/diagnostics/select.js";

const cases: { name: string; expected: Record<string, number | null>; draws: string }[] =
  JSON.parse(readFileSync(new URL("posterior-reference.json", import.meta.url), "utf8"));

const parse = (draws: string) =>
  (JSON.parse(draws) as number[][]).map((chain) => Float64Array.from(chain));

test.each(cases)("agrees with R's posterior package on $name", ({ expected, draws }) => {
  const chains = parse(draws);
  const actual: Record<string, number | null> = {
    ...convergence(chains),
    ...estimate(concatenate(chains)),
  };
  for (const [statistic, value] of Object.entries(expected)) {
    if (value === null) expect(actual[statistic], statistic).toBeNaN();
    else expect(actual[statistic], statistic).toBeCloseTo(value, 8);
  }
});

test("the units of the draws do not matter", () => {
  const chains = parse(cases[1].draws);
  const tiny = convergence(chains.map((chain) => chain.map((value) => value * 2 ** -70)));
  expect({ ...tiny, mcse: tiny.mcse * 2 ** 70 }).toEqual(convergence(chains));
});

test("chains stuck at two values disagree, though R-hat is undefined", () => {
  const result = convergence([5, 5, 8, 8].map((value) => new Float64Array(50).fill(value)));
  expect(result.rhat).toBeNaN();
  expect(result.disagreement).toBe(Infinity);
});

test("a statistic that an infinite or undefined draw spoils is null", () => {
  expect(estimate([1, 2, Infinity])).toMatchObject({ mean: null, sd: null, q50: 2, q95: null });
  expect(Object.values(estimate([1, 2, NaN]))).toEqual([null, null, null, null, null]);
});

test("a quantile by selection is the one by sorting, ties and all", () => {
  const value = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double());
  const values = fc.array(value, { maxLength: 200, size: "max" });
  fc.assert(
    fc.property(values, fc.constantFrom(0, 0.05, 0.5, 0.95, 1), (list, probability) => {
      const expected = quantile(Float64Array.from(list).sort(), probability);
      expect(unsortedQuantile(Float64Array.from(list), probability) + 0).toBe(expected + 0);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("a bag's quantile is the one by sorting what is left in it", () => {
  const value = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double());
  const members = fc.array(fc.tuple(value, fc.boolean()), { maxLength: 200, size: "max" });
  fc.assert(
    fc.property(members, fc.constantFrom(0, 0.05, 0.5, 0.95, 1), (list, probability) => {
      const bag = new RankedBag(Float64Array.from(list, ([value]) => value));
      list.forEach((_, member) => bag.change(member, 1));
      list.forEach(([, stays], member) => stays || bag.change(member, -1));
      const left = Float64Array.from(list.flatMap(([value, stays]) => (stays ? [value] : [])));
      expect(bag.quantile(probability) + 0).toBe(quantile(left.sort(), probability) + 0);
    }),
    { seed: 1, numRuns: 500 },
  );
});
