import { variance } from "../diagnostics/estimates.js";
import type { BacktestResult, CellForecast } from "./backtest.js";
import { logMeanExp } from "./weights.js";

/** Past this error, the replicates are so far apart that a few of them carry the mean. */
export const LARGEST_TRUSTED_ERROR = 0.5;

/** An estimate on the log scale from independent replicates. */
export interface Pooled {
  value: number;
  /** Its Monte Carlo standard error. */
  mcse: number;
}

export interface PooledRow {
  row: number;
  logDensity: number;
  lost: number;
  cells: CellForecast[];
}

/**
 * The error is the jackknife's, or that of the replicates' own mean if it is larger: where one
 * replicate outweighs the rest, leaving out the others shows nothing.
 */
export function withError<Replicate>(
  replicates: readonly Replicate[],
  estimate: (some: readonly Replicate[]) => number,
): Pooled {
  const count = replicates.length;
  const leftOut = replicates.map((_, at) => estimate(replicates.toSpliced(at, 1)));
  const alone = replicates.map((replicate) => estimate([replicate]));
  const errors = [variance(leftOut) * (count - 1) ** 2, variance(alone)].map((each) =>
    Math.sqrt(each / count),
  );
  return { value: estimate(replicates), mcse: Math.max(errors[0], errors[1] || 0) };
}

/** Each replicate is unbiased for the evidence, not for its log, so they are averaged before the log. */
export function poolEvidence(logs: readonly number[]): Pooled {
  return withError(logs, logMeanExp);
}

/** Replicates count by how well they foretold the past, as the particles within one do. */
function logDensityAt(passes: readonly BacktestResult[], at: number): number {
  const forecasts = passes.map(({ rows }) => rows[at]);
  return (
    logMeanExp(forecasts.map(({ logWeight, logDensity }) => logWeight + logDensity)) -
    logMeanExp(forecasts.map(({ logWeight }) => logWeight))
  );
}

/** The sum of the log predictive densities. It takes at least two passes. */
export function poolScore(passes: readonly BacktestResult[]): Pooled {
  return withError(passes, (some) =>
    some[0].rows.reduce((sum, _, at) => sum + logDensityAt(some, at), 0),
  );
}

export function poolRows(passes: readonly BacktestResult[]): PooledRow[] {
  return passes[0].rows.map(({ row, cells }, at) => {
    const forecasts = passes.map(({ rows }) => rows[at]);
    const scale = logMeanExp(forecasts.map(({ logWeight }) => logWeight));
    const weights = forecasts.map(({ logWeight }) => Math.exp(logWeight - scale) / passes.length);
    const mean = (values: number[]): number =>
      values.reduce((sum, value, pass) => sum + weights[pass] * value, 0);
    const pooled = (cell: number, key: keyof CellForecast): number =>
      mean(forecasts.map((forecast) => forecast.cells[cell][key]));
    return {
      row,
      logDensity: logDensityAt(passes, at),
      lost: mean(forecasts.map(({ lost }) => lost)),
      cells: cells.map((_, cell) => ({
        mean: pooled(cell, "mean"),
        tailError: Math.hypot(
          ...forecasts.map((one, pass) => weights[pass] * one.cells[cell].tailError),
        ),
        crps: pooled(cell, "crps"),
        below: pooled(cell, "below"),
        equal: pooled(cell, "equal"),
      })),
    };
  });
}
