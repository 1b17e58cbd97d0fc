import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { homeOf, nextTurn, workerCount } from "../../../workflow/executors/turns.js";
import { sampleInProcess } from "../../../workflow/fit/in-process.js";
import type { Progress } from "../../../workflow/run/types.js";
import { endOf, ladder } from "../../../workflow/run/windows.js";
import { withDefaults } from "../../../workflow/run/sampling-options.js";
import { formatSummary } from "../../../workflow/summary/format.js";
import { options, toyModule, years, type Toy } from "./toy.js";
import { slowSwitching, slowUnbounded } from "./toys.js";

const aiming = (ess: number, maxSweeps = 100_000) =>
  options({ warmup: 100, draws: 200, target: { ess, maxSweeps } });
const sample = (toy: Toy, settings = aiming(400)) =>
  sampleInProcess(toyModule(toy), years(2), settings);
const normal: Toy = { drawn: ["x"], draw: ({ random }) => ({ x: [random.normal()] }) };

describe("a run with a target", () => {
  test("stops at the first check if it can", () => {
    const { summary } = sample(normal);
    expect(summary).toMatchObject({ warmup: 100, draws: 200, thin: 1, converged: true });
    expect(summary.target).toEqual({ ess: 400, max_sweeps: 100_000, reached: true });
    expect(formatSummary(summary)).toContain("Stopped after 300 sweeps a chain, on reaching");
  });

  test("keeps more draws for a larger target", () => {
    const { variables, draws } = sample(normal, aiming(6000)).summary;
    expect(draws).toBe(3000);
    expect(Math.min(variables.x.ess_bulk!, variables.x.ess_tail!)).toBeGreaterThan(6000);
  });

  test.each([
    ["finite", slowSwitching],
    ["unbounded", slowUnbounded],
  ])("gives what a fixed run gives from the same sweeps, with %s regimes", (_, module) => {
    const progress: Progress[] = [];
    const settings = { ...aiming(400), save: ["s"] };
    const run = sampleInProcess(module, years(100), settings, (each) => progress.push(each));
    const { warmup, draws, thin, target, converged } = run.summary;
    expect([target?.reached, converged]).toEqual([true, true]);
    expect(thin).toBeGreaterThan(2);
    expect(draws).toBeLessThan(2.5 * 200);

    const fixed = options({ warmup, draws, thin, save: ["s"] });
    expect(sampleInProcess(module, years(100), fixed)).toEqual({
      ...run,
      summary: { ...run.summary, target: null },
    });

    const sweeps = progress.filter(({ chain }) => chain === 0).map((each) => each.sweeps);
    expect(sweeps).toEqual(sweeps.toSorted((a, b) => a - b));
    expect(sweeps.at(-1)).toBe(endOf(run.summary));
    expect(progress.every((each) => each.sweeps <= each.totalSweeps)).toBe(true);
    expect(progress.at(-1)!.ess).toBeGreaterThan(progress.find(({ ess }) => ess)!.ess!);
  });

  test("outgrows a start that lasts longer than the warm-up", () => {
    const { summary } = sample({
      drawn: ["x"],
      draw: ({ random, chain, sweep }) => ({
        x: [random.normal() + (sweep < 450 ? 50 * chain : 0)],
      }),
    });
    expect(summary.converged).toBe(true);
    expect(summary.warmup).toBeGreaterThanOrEqual(450);
    expect(summary.variables.x.sd).toBeCloseTo(1, 1);
  });

  test("says that it met the limit, and has evenly spaced draws", () => {
    const counter: Toy = { drawn: ["x"], draw: ({ sweep }) => ({ x: [sweep] }) };
    const { summary, draws } = sample(counter, aiming(400, 5000));
    expect(summary).toMatchObject({ warmup: 900, draws: 256, thin: 16, converged: false });
    expect(summary.target?.reached).toBe(false);
    expect([...draws.x[2]]).toEqual(Array.from({ length: 256 }, (_, i) => 916 + 16 * i));
    expect(summary.warnings[0]).toContain("--ess 400 --max-sweeps 50000");
    expect(formatSummary(summary)).toContain("Stopped at the limit of 5,000 sweeps");
  });

  test("warns if the chains converge but fall short of it", () => {
    const { summary } = sample(normal, aiming(9000, 1100));
    expect(summary).toMatchObject({ converged: true, draws: 1000, target: { reached: false } });
    expect(summary.warnings).toEqual([expect.stringMatching(/below 9000 for x.*--max-sweeps/)]);
  });

  test("is not reached by draws too few to judge, and needs room for one", () => {
    expect(sample(normal, aiming(400, 103)).summary.target?.reached).toBe(false);
    expect(() => sample(normal, aiming(400, 100))).toThrow("leaves no draw");
    expect(() => sample(normal, aiming(0))).toThrow("--ess cannot be 0");
  });

  test("bounds its draws and what it discards, whatever the limit", () => {
    fc.assert(
      fc.property(fc.integer({ min: 101, max: 1e9 }), (limit) => {
        const windows = ladder(aiming(400, limit));
        for (const window of windows) {
          expect(window.draws).toBeLessThan(2.5 * 200);
          expect(4 * (window.warmup - 100)).toBeLessThanOrEqual(window.draws * window.thin);
          expect(endOf(window)).toBeLessThanOrEqual(limit);
        }
        expect(endOf(windows.at(-1)!) + windows.at(-1)!.thin).toBeGreaterThan(limit);
      }),
      { seed: 1 },
    );
  });
});

describe("the defaults", () => {
  const target = (given: object, rows = 200) => {
    const series = { y: { values: new Float64Array(rows), size: 1 } };
    return withDefaults(given, 1, years(rows, { series }).data).target;
  };

  test("have a target unless the length is given", () => {
    expect(target({})).toEqual({ ess: 400, maxSweeps: 51_000 });
    expect(target({ warmup: 500_000 })).toEqual({ ess: 400, maxSweeps: 550_000 });
    expect([target({ draws: 1000 }), target({ thin: 1 })]).toEqual([undefined, undefined]);
    expect(target({ draws: 50, ess: 800 })).toEqual({ ess: 800, maxSweeps: 101_000 });
    expect(() => target({ draws: 50, maxSweeps: 9000 })).toThrow("nothing to limit");
  });

  test("allow fewer sweeps on more data", () => {
    expect([3142, 300_000].map((rows) => target({}, rows)?.maxSweeps)).toEqual([15_000, 2000]);
  });
});

test("work that would divide unevenly gets spare workers, and the last chain goes first", () => {
  expect([workerCount(4, 2, false), workerCount(4, 2, true), workerCount(3, 2, false)]).toEqual([
    2, 4, 3,
  ]);
  expect([workerCount(4, 1, true), workerCount(100, 2, true)]).toEqual([1, 4]);
  expect([0, 1, 2, 3].map((chain) => homeOf(chain, 2))).toEqual([0, 1, 1, 0]);
  expect(nextTurn([0, 2, 3], [50, 0, 20, 30])).toBe(2);
});
