import { Random } from "../../runtime/random.js";
import type { ModelData, SamplerModule } from "../../runtime/sampler.js";
import { SamplingError } from "../../runtime/sampling-error.js";
import type { Cell } from "../../runtime/methods/sequential/stepper.js";
import { variance } from "../diagnostics/estimates.js";
import { hasHeavyTails } from "../diagnostics/tails.js";
import type { OnProgress } from "./progress.js";
import { rowsIn, select, wholeCoverage, withSummariesOf, type Coverage } from "./coverage.js";
import { populationSize } from "./effort.js";
import { FEWEST_PARENTS, Population, type PopulationCheckpoint } from "./population.js";
import { predictiveDraws, predictiveLogDensity } from "./predict.js";

/** A rolling window moves at every date, and so with fewer sweeps each time. */
const ROLLING = { share: 0.125, burnIn: 3 };

/** One independent pass over the dates. It is pure: the same task gives the same result anywhere. */
export interface BacktestTask {
  kind: "backtest";
  data: ModelData;
  /** Each row's date as a whole number that rises by 1 from one date to the next. */
  dates: Int32Array;
  /** Rows of this date and later are scored. At least one modelled row must be `horizon` older. */
  firstScored: number;
  /** The cells that are scored. */
  cells: Cell[];
  /** How many dates ahead, from 1. */
  horizon: number;
  /** The dates in a rolling window, lag rows aside. Without it the window expands. */
  window?: number;
  /** Starts a new chain at each date. */
  refit: boolean;
  effort: number;
  seed: number;
  replicate: number;
}

/** What one pass makes of one cell. All are NaN if the cell is missing. */
export interface CellForecast {
  mean: number;
  /** The Monte Carlo error of the mean if a few extreme draws dominate it, and otherwise 0. */
  tailError: number;
  crps: number;
  /** The predictive probability of a value below the one observed, and of one equal to it. */
  below: number;
  equal: number;
}

interface RowForecast {
  row: number;
  /** Given that the path stays in the model's support. */
  logDensity: number;
  /** How well this pass had foretold the rows up to the origin, which is its weight among passes. */
  logWeight: number;
  /** The share of paths that left the support. */
  lost: number;
  cells: CellForecast[];
}

export interface BacktestResult {
  /** By date, for the modelled rows from `firstScored` on in which a scored cell was observed. */
  rows: RowForecast[];
  sweeps: number;
}

/** A pass between two dates. */
export interface BacktestCheckpoint {
  /** The date from which the next forecasts are made. */
  origin: number;
  rows: RowForecast[];
  logWeight: number;
  population: PopulationCheckpoint;
}

export function observedValue(data: ModelData, row: number, { series, position }: Cell): number {
  const { values } = data.series[series];
  return values[(row * values.length) / data.rows + position];
}

/**
 * The score is the unbiased estimate of E|X - y| - E|X - X'| / 2. Rounded values tie within half a
 * `step`: a formula such as `diff` leaves them just off the grid.
 */
function judge(draws: number[], observed: number, step: number): CellForecast {
  const sorted = Float64Array.from(draws).sort();
  const count = sorted.length;
  const sums = { mean: 0, crps: 0, below: 0, equal: 0 };
  sorted.forEach((draw, rank) => {
    sums.mean += draw;
    sums.crps += Math.abs(draw - observed) - (draw * (2 * rank + 1 - count)) / (count - 1);
    const isTie = draw === observed || Math.abs(draw - observed) < step / 2;
    sums.below += Number(!isTie && draw < observed);
    sums.equal += Number(isTie);
  });
  const share = Number.isNaN(observed) ? NaN : 1 / count;
  const { mean, crps, below, equal } = sums;
  const tailError = hasHeavyTails(sorted) ? Math.sqrt(variance(sorted) * count) : 0;
  return {
    mean: mean * share,
    tailError: tailError * share,
    crps: crps * share,
    below: below * share,
    equal: equal * share,
  };
}

class Backtest {
  private readonly whole: Coverage;
  private readonly rowsByDate = new Map<number, number[]>();
  private readonly lagRows: number;
  private readonly data: ModelData;
  private readonly firstWindow: ModelData;

  constructor(
    private readonly module: SamplerModule,
    private readonly task: BacktestTask,
  ) {
    const { data, dates, firstScored, horizon } = task;
    this.lagRows = module.description.lagRows;
    this.whole = wholeCoverage(data, this.lagRows);
    for (const row of rowsIn(this.whole)) {
      if (!this.rowsByDate.has(dates[row])) this.rowsByDate.set(dates[row], []);
      this.rowsByDate.get(dates[row])?.push(row);
    }
    this.requireKnownLags();
    this.firstWindow = select(data, this.coverageAt(firstScored - horizon), this.lagRows).data;
    this.data = withSummariesOf(module, data, this.firstWindow);
  }

  run(onProgress: OnProgress<BacktestCheckpoint>, from?: BacktestCheckpoint): BacktestResult {
    const { dates, firstScored, horizon, window, effort, seed, replicate } = this.task;
    const refit = this.task.refit || this.module.description.rowOrder.requirements === "whole path";
    const firstOrigin = firstScored - horizon;
    const lastOrigin = dates.reduce((latest, date) => Math.max(latest, date)) - horizon;
    const { parents, warmup } = populationSize(this.firstWindow.rows, effort);
    const share = window && !refit ? ROLLING.share : 1;
    const size = { parents: Math.max(FEWEST_PARENTS, Math.ceil(share * parents)), warmup };
    const population = new Population(this.module, this.data, size, new Random(seed, replicate));
    if (from) population.startFromCheckpoint(from.population);

    const rows = [...(from?.rows ?? [])];
    let logWeight = from?.logWeight ?? 0;
    for (let origin = from?.origin ?? firstOrigin; origin <= lastOrigin; origin++) {
      if (refit || origin === firstOrigin)
        population.startFromChain(this.coverageAt(origin), replicate);
      const targets = this.rowsAt(origin + horizon).filter((row) => this.isObserved(row));
      const arriving = refit ? [] : this.rowsAt(origin + 1);
      // Taking a row in estimates its density anyway.
      const isFree = horizon === 1 && arriving.length === 1 && this.scoresWholeRow();
      const forecasts = targets.map((row) => this.forecast(population, row, logWeight, !isFree));
      rows.push(...forecasts);
      if (origin === lastOrigin && !isFree) break;

      for (const row of arriving) {
        const logDensity = population.absorb(row);
        if (isFree && forecasts.length > 0) forecasts[0].logDensity += logDensity;
        if (!window) logWeight += logDensity;
        if (origin < lastOrigin && !(window && row === arriving.at(-1))) population.renew();
      }
      if (window && !refit && origin < lastOrigin)
        population.slide(this.coverageAt(origin + 1), ROLLING.burnIn);
      onProgress((origin + 1 - firstOrigin) / (lastOrigin + 1 - firstOrigin), () => ({
        origin: origin + 1,
        rows: [...rows],
        logWeight,
        population: population.checkpoint(!refit),
      }));
    }
    return { rows, sweeps: population.sweeps };
  }

  private forecast(
    population: Population,
    row: number,
    logWeight: number,
    withDensity: boolean,
  ): RowForecast {
    const { cells } = this.task;
    const { to } = population.coverage[this.whole.findIndex((span) => row < span.to)];
    const ahead = rowsIn([{ from: to, to: row + 1 }]);
    const { draws, lost } = predictiveDraws(population, ahead, cells);
    const logDensity = withDensity ? predictiveLogDensity(population, ahead, cells) : 0;
    return {
      row,
      logDensity: lost < 1 ? logDensity - Math.log1p(-lost) : -Infinity,
      logWeight,
      lost,
      cells: cells.map((cell, at) =>
        judge(draws[at], observedValue(this.data, row, cell), this.stepOf(cell)),
      ),
    };
  }

  private stepOf(cell: Cell): number {
    return this.module.description.series.find(({ name }) => name === cell.series)?.rounded ?? 0;
  }

  /** A sequence's lag rows cannot be drawn, so a forecast from before them would read their data. */
  private requireKnownLags(): void {
    const { dates, firstScored, horizon } = this.task;
    const { series } = this.module.description;
    if (!series.some(({ modelled, lagRowsRead }) => modelled && lagRowsRead > 0)) return;
    for (const span of this.whole) {
      const first = rowsIn([span]).find((row) => dates[row] >= firstScored && this.isObserved(row));
      if (first === undefined || dates[span.from - 1] <= dates[first] - horizon) continue;
      throw new SamplingError(
        `This row cannot be forecast from ${horizon} dates earlier, when the rows that its sequence needs as lags were not yet known.`,
        "Give a later --score-from or a shorter --horizon, or start the lags with a line such as `y[before] = 0`.",
        first,
      );
    }
  }

  private rowsAt(date: number): number[] {
    return this.rowsByDate.get(date) ?? [];
  }

  private isObserved(row: number): boolean {
    const { cells, data } = this.task;
    if (this.module.description.factors === "rows") return true;
    return cells.some((cell) => !Number.isNaN(observedValue(data, row, cell)));
  }

  private scoresWholeRow(): boolean {
    const { series, rows } = this.data;
    const modelled = this.module.description.series.filter((one) => one.modelled);
    const width = modelled.reduce((sum, { name }) => sum + series[name].values.length / rows, 0);
    return this.task.cells.length === width;
  }

  /** The rows that a forecast made at this date may know. */
  private coverageAt(origin: number): Coverage {
    const { dates, window = Infinity } = this.task;
    return this.whole.map((span) => {
      let { from, to } = span;
      while (to > from && dates[to - 1] > origin) to--;
      while (from < to && dates[from] <= origin - window) from++;
      while (from > span.from && from < span.to && this.lacksLag(from)) from--;
      return { from, to };
    });
  }

  /** A window cannot condition on a missing cell, and so starts earlier. */
  private lacksLag(first: number): boolean {
    const { series, rows } = this.task.data;
    return this.module.description.series.some(({ name, lagRowsRead }) => {
      const width = series[name].values.length / rows;
      const lags = series[name].values.subarray((first - lagRowsRead) * width, first * width);
      return lags.some(Number.isNaN);
    });
  }
}

export function runBacktest(
  module: SamplerModule,
  task: BacktestTask,
  onProgress: OnProgress<BacktestCheckpoint>,
  from?: BacktestCheckpoint,
): BacktestResult {
  return new Backtest(module, task).run(onProgress, from);
}
