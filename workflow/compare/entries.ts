import { dateNumbers, firstRowFrom, instantsOf } from "../data/window.js";
import { observedValue, type BacktestTask } from "../sequential/backtest.js";
import { modelledRows } from "../sequential/coverage.js";
import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Settings } from "./settings.js";
import type { Bound } from "./target.js";
import { describeVariables, valueAt } from "./variables.js";

/** A candidate that is ready to run. */
export interface Entry extends Bound {
  task: Omit<BacktestTask, "replicate">;
  /** The rows that are scored, in the order of a pass: by date, and then by sequence. */
  scoredRows: number[];
}

export function enter(candidates: readonly Bound[], settings: Settings): Entry[] {
  const { scoreFrom, horizon, window, refit, effort, seed } = settings;
  const firstRows = candidates.map(({ dataset }) =>
    firstRowFrom(dataset, "--score-from", scoreFrom),
  );
  requireTraining(candidates, firstRows, settings);
  return candidates.map((bound, at) => {
    const { data } = bound.dataset;
    const dates = dateNumbers(bound.dataset);
    const firstScored = dates[firstRows[at]];
    const scoredRows = modelledRows(bound.dataset.data, bound.sampler.module.description.lagRows)
      .filter((row) => dates[row] >= firstScored)
      .filter((row) => bound.variables.some((one) => !Number.isNaN(valueAt(bound, one, row))))
      .sort((a, b) => dates[a] - dates[b]);
    if (scoredRows.length === 0) {
      throw new UserError(
        `${bound.name} has nothing to score: ${describeVariables(bound.variables)} has no value to forecast from ${scoreFrom} on.`,
        "Give an earlier --score-from.",
      );
    }
    const cells = bound.variables.flatMap((variable) => variable.cells);
    const task = { data, dates, firstScored, cells, horizon, window, refit, effort, seed };
    return { ...bound, scoredRows, task: { kind: "backtest", ...task } };
  });
}

/** The first origin: the model has a row to learn from, and `sd(y)` and its like have two values. */
function firstOriginOf(bound: Bound, dates: Int32Array): number {
  const { data } = bound.dataset;
  const dateOfNth = (rows: number[], nth: number): number =>
    Int32Array.from(rows, (row) => dates[row]).sort()[nth - 1] ?? Infinity;
  const summarised = bound.sampler.module.description.series
    .filter((series) => series.summarised)
    .flatMap(({ name }) =>
      Array.from({ length: data.series[name].values.length / data.rows }, (_, position) =>
        [...dates.keys()].filter(
          (row) => !Number.isNaN(observedValue(data, row, { series: name, position })),
        ),
      ),
    );
  return Math.max(
    dateOfNth(modelledRows(bound.dataset.data, bound.sampler.module.description.lagRows), 1),
    ...summarised.map((rows) => dateOfNth(rows, 2)),
  );
}

function requireTraining(
  candidates: readonly Bound[],
  firstRows: readonly number[],
  { scoreFrom, horizon }: Settings,
): void {
  const ahead = horizon > 1 ? `, ${plural(horizon, "date")} earlier` : "";
  const starved = candidates.flatMap((bound, at) => {
    const dates = dateNumbers(bound.dataset);
    const earliest = dates.indexOf(firstOriginOf(bound, dates) + horizon);
    if (earliest < 0) {
      throw new UserError(
        `${bound.name} has too few rows both to train on and to forecast${horizon > 1 ? ` ${horizon} dates ahead` : ""}.`,
        `Give more rows${horizon > 1 ? ", or a shorter --horizon" : ""}.`,
      );
    }
    if (dates[firstRows[at]] >= dates[earliest]) return [];
    const { rowNames } = bound.dataset;
    return [{ bound, date: rowNames[earliest], instant: instantsOf(bound.dataset)[earliest] }];
  });
  const worst = starved.sort((a, b) => b.instant - a.instant).at(0);
  if (!worst) return;
  throw new UserError(
    `--score-from ${scoreFrom} leaves ${worst.bound.name} too little to train on${ahead}.`,
    `The earliest that works for every model is --score-from ${worst.date}. A later one lets the priors matter less.`,
  );
}
