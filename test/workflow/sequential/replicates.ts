import { expect } from "vitest";
import { runBacktest } from "../../../workflow/sequential/backtest.js";
import { runEvidence } from "../../../workflow/sequential/evidence-pass.js";
import { poolEvidence, poolRows, poolScore } from "../../../workflow/sequential/pooling.js";
import { compile } from "../../support/sampler.js";

const REPLICATES = [0, 1, 2, 3, 4, 5, 6, 7];
/** Student's t with 7 degrees of freedom passes this once in 1,600 times. */
const ERRORS_ALLOWED = 6;

export const rowsOf = (text: string) => `index t in rows\n${text}`;

export function evidenceOf(module, data, { effort = 0.2, seed = 1 } = {}) {
  const task = { kind: "evidence" as const, data, effort, seed };
  return poolEvidence(
    REPLICATES.map(
      (replicate) => runEvidence(module, { ...task, replicate }, () => {}).logEvidence,
    ),
  );
}

export function backtestOf(text: string, data, options, replicates = REPLICATES) {
  const module = compile(text);
  const task = {
    kind: "backtest",
    data,
    dates: Int32Array.from({ length: data.rows }, (_, row) => row),
    cells: [{ series: "y", position: 0 }],
    horizon: 1,
    refit: false,
    effort: 0.5,
    seed: 1,
    ...options,
  };
  const passes = replicates.map((replicate) =>
    runBacktest(module, { ...task, replicate }, () => {}),
  );
  return { passes, score: passes.length > 1 && poolScore(passes), rows: poolRows(passes) };
}

/** `widest` keeps a large error from passing for agreement. */
export function expectWithinError({ value, mcse }, exact: number, widest = 0.1) {
  expect(mcse).toBeLessThan(widest);
  expect(Math.abs(value - exact)).toBeLessThan(ERRORS_ALLOWED * mcse + 1e-9);
}
