import type { Table } from "../data/table.js";

/** Values of modelled cells at the first step, as in `{ "y[2]": [-1, 0, 1] }`: a forecast for each. */
export type Given = Record<string, number | readonly number[]>;

export interface ForecastSettings {
  /** How many rows to add to each sequence. With `given` it is 1 by default; otherwise it is needed. */
  horizon?: number;
  given?: Given;
  /** Paths to simulate. */
  draws?: number;
  /** Probabilities between 0 and 1. */
  quantiles?: readonly number[];
  seed?: number;
}

export interface ForecastRequest extends ForecastSettings {
  /** The covariates, and perhaps the dates, of the rows to come. */
  future?: Table;
  /** With fewer posterior draws than this in all, more are made by sweeping. */
  fewestStates?: number;
}

/** Quantiles are named by their percentage: `q05`, `q50`, `q97.5`. What is undefined is `null`. */
export interface NumberForecast {
  mean: number | null;
  sd: number | null;
  /** The Monte Carlo standard error of the mean. */
  mcse: number | null;
  [quantile: `q${string}`]: number | null;
}

/** What is known of the modelled series at one row. Elements are named as `y[2]` and `S[2,1]`. */
export interface RowEstimates {
  /** Its value in the column that the model splits rows by, if it does. */
  sequence?: string;
  /** A date, a row number, or `+1`, `+2`, ... */
  date: string;
  series: Record<string, NumberForecast>;
  /** By category series, the probability of each level. */
  categories: Record<string, Record<string, number | null>>;
}

interface RegimeForecast {
  /** The probability that the regime is not that of the sequence's last row. */
  changed: number | null;
  /** That no fitted row is in it; for `Breaks`, none of this sequence, so that a break has come. */
  new: number | null;
  /** Of each regime of a finite set, numbered as in the run's summary. */
  probabilities?: (number | null)[];
}

/** Its figures are over the paths that are still in the model's support. */
export interface ForecastRow extends RowEstimates {
  /** The values at the first step that this row's figures are conditional on, if any. */
  given?: Record<string, number>;
  /** From 1. */
  step: number;
  /** How many paths have left the support by this step. */
  lost: number;
  /** By label variable. */
  regimes: Record<string, RegimeForecast>;
}

export interface Forecast {
  model: string;
  /** What the dates are: "date", "year" or "row". */
  row_heading: string;
  /** For each sequence, its last row and the frequency by which its dates were continued, if any. */
  origins: { sequence?: string; date: string; frequency: string | null }[];
  /** By vector series, the columns that its elements stand for, if those have names of their own. */
  elements?: Record<string, string[]>;
  horizon: number;
  /** The paths simulated. */
  draws: number;
  /** The posterior draws that they start from. */
  states: number;
  seed: number;
  /** The names of the quantiles, in rising order. */
  quantiles: `q${string}`[];
  /** Sequence by sequence, or given value by given value, and step by step. */
  rows: ForecastRow[];
  /** The posterior of the missing cells, for each fitted row that has any. */
  missing: RowEstimates[];
  warnings: string[];
}

/** By series or element, and then by row of the forecast, a value a path: NaN once the path is lost. */
export type ForecastDraws = Record<string, Float64Array[]>;
