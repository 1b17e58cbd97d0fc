// What the studies of rate decisions and of the leading index share.
import { join } from "node:path";
import { readLines } from "../bench/csv.js";
import type { CompareOptions, DataInput, Summary } from "../index.js";
import { timedCompare } from "./commands.js";
import { standardised, byRow } from "./numbers.js";
import { type Study, withError } from "./study.js";

export interface Months {
  dates: string[];
  /** A column over those months, read this many months earlier. */
  at(column: string, lag?: number): number[];
  change(column: string, months?: number): number[];
}

export function readMonths({ dataFolder }: Study, from: string, to: string): Months {
  const lines = readLines(join(dataFolder, "us_macro_monthly.csv"));
  const rows = [...lines.keys()].filter((row) => lines[row].date >= from && lines[row].date <= to);
  const at = (column: string, lag: number = 0): number[] =>
    rows.map((row) => Number(lines[row - lag][column]));
  return {
    dates: rows.map((row) => lines[row].date),
    at,
    change: (column, months = 1) => minus(at(column), at(column, months)),
  };
}

export function minus(left: number[], right: number[]): number[] {
  return left.map((value, row) => value - right[row]);
}

/** Columns as rows of a vector, scaled by their first `training` rows so that no forecast sees later ones. */
export function predictorRows(columns: number[][], training: number): number[][] {
  return byRow(...columns.map((column) => standardised(column, column.slice(0, training), 0)));
}

export function meanAndSd({ variables }: Summary, name: string): string {
  return withError(variables[name].mean, variables[name].sd);
}

/** The base-10 log score with its error, the rows whose outcome had over half the probability, and CPU seconds. */
export async function backtest(
  study: Study,
  name: string,
  model: string,
  data: DataInput,
  { effort, ...options }: CompareOptions & { effort: number },
): Promise<string[]> {
  const out = join(study.workFolder, name.replace(/\W+/g, "-"));
  const settings = { effort: effort * study.effort, replicates: 4, threads: 1, overwrite: true };
  const { result, cpuSeconds } = await timedCompare([model], data, {
    ...options,
    ...settings,
    out,
  });
  const [{ log_score, log_score_mcse }] = result.models;
  const rows = readLines(join(out, "scores.csv"));
  return [
    withError((log_score ?? NaN) / Math.LN10, (log_score_mcse ?? NaN) / Math.LN10),
    `${rows.filter(({ density }) => Number(density) > 0.5).length}/${rows.length}`,
    cpuSeconds.toFixed(0),
  ];
}
