import type { Rows } from "../../../runtime/rows.js";
import { quantile } from "../../diagnostics/estimates.js";
import type { Element } from "../../forecast/subjects.js";
import { thinLine, type Line } from "../thin.js";
import type { Times } from "../time.js";
import { binsOver, centralRange, roundedShare, sharesIn, sortedFinite } from "./histogram.js";
import { levelStatistics, numberStatistics, shareAbove } from "./statistics.js";
import type { Bins, ReplicatedSeries, TestStatistic } from "./types.js";

const SHOWN = 3;
const STRETCHES = 400;
const BINS = 24;

/** Compares replicates of one series with its data, on the modelled cells that were observed. */
export class SeriesCheck {
  private readonly rows: number[] = [];
  private readonly follows: Uint8Array;
  private readonly observed: Float64Array;
  private readonly bins: Bins;
  private readonly lines: Line[] = [];
  private readonly shares: number[][] = [];
  private readonly statistics: Record<string, number>[] = [];
  private copies: number = 0;

  constructor(
    readonly element: Element,
    data: Float64Array,
    { count, place, lag }: Rows,
    private readonly times: Times,
  ) {
    const { width, position, levels } = element;
    for (let row = 0; row < count; row++)
      if (place[row] >= lag && !Number.isNaN(data[row * width + position])) this.rows.push(row);
    this.follows = Uint8Array.from(
      this.rows,
      (row, at) => +(place[row] > 0 && this.rows[at - 1] === row - 1),
    );
    this.observed = this.cellsOf(data);
    const [low, high] = centralRange(this.observed.toSorted(), 0);
    this.bins = levels
      ? binsOver(1, levels.length, levels.length, true)
      : binsOver(low, high, BINS, this.observed.every(Number.isInteger) && element.isWhole);
  }

  get cells(): number {
    return this.rows.length;
  }

  /** Whether every replicate has been the data again. */
  get isCopy(): boolean {
    return this.copies > 0 && this.copies === this.statistics.length;
  }

  add(series: Float64Array): void {
    const values = this.cellsOf(series);
    if (values.every((value, at) => value === this.observed[at])) this.copies++;
    if (this.lines.length < SHOWN) this.lines.push(this.lineOf(values));
    this.shares.push(sharesIn(this.bins, values));
    this.statistics.push(this.statisticsOf(values));
  }

  result(): ReplicatedSeries {
    const { element, bins, observed } = this;
    const shares = sharesIn(bins, observed);
    const band = (probability: number): number[] =>
      shares.map((_, bin) =>
        roundedShare(quantile(sortedFinite(this.shares.map((all) => all[bin])), probability)),
      );
    return {
      name: element.name,
      levels: element.levels,
      observed: this.lineOf(observed),
      replicates: this.lines,
      bins,
      shares: { observed: shares, low: band(0.05), high: band(0.95) },
      statistics: Object.entries(this.statisticsOf(observed)).flatMap(([name, value]) =>
        this.test(name, value),
      ),
    };
  }

  private test(name: string, observed: number): TestStatistic[] {
    const values = sortedFinite(this.statistics.map((all) => all[name]));
    if (!Number.isFinite(observed) || values.length === 0) return [];
    if (values[0] === observed && values.at(-1) === observed) return [];
    // A few explosive replicates would put all the rest in one bin.
    const [lower, upper] = centralRange(values, 0.25);
    const fence = upper > lower ? 4 * (upper - lower) : Infinity;
    const [least, most] = centralRange(values, 0.01);
    const [low, high] = [Math.max(least, lower - fence), Math.min(most, upper + fence)];
    const isWhole = values.every(Number.isInteger);
    const bins = binsOver(Math.min(low, observed), Math.max(high, observed), BINS, isWhole);
    const above = roundedShare(shareAbove(values, observed));
    return [{ name, observed, bins, replicated: sharesIn(bins, values), above }];
  }

  private statisticsOf(values: Float64Array): Record<string, number> {
    const measure = this.element.levels ? levelStatistics : numberStatistics;
    return measure({ values, follows: this.follows });
  }

  private cellsOf(series: Float64Array): Float64Array {
    const { rows, element } = this;
    const cells = new Float64Array(rows.length);
    for (let at = 0; at < rows.length; at++)
      cells[at] = series[rows[at] * element.width + element.position];
    return cells;
  }

  private lineOf(values: Float64Array): Line {
    const byRow = new Float64Array(this.times.at.length).fill(NaN);
    this.rows.forEach((row, at) => (byRow[row] = values[at]));
    return thinLine(this.times, byRow, STRETCHES);
  }
}
