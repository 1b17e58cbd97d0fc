import type { Rows } from "../../../rows.js";

/** A running product is moved into its log before it can overflow. */
const LARGEST_PRODUCT = 1e100;

/**
 * A path with `x[t] ~ Normal(intercept + slope * x[t-1], variance)`, weighted at each row by
 * `exp(pull * x - precision * x^2 / 2)`. A stretch lies within one sequence, from `from` up to `to`.
 */
export class GaussianChain {
  readonly intercept: Float64Array;
  readonly slope: Float64Array;
  readonly variance: Float64Array;
  readonly pull: Float64Array;
  readonly precision: Float64Array;
  /** Each row's standardised value, given the weights and the row after it. */
  readonly noise: Float64Array;
  private readonly filteredMean: Float64Array;
  private readonly filteredVariance: Float64Array;

  constructor(private readonly rows: Rows) {
    const column = (): Float64Array => new Float64Array(rows.count);
    this.intercept = column();
    this.slope = column();
    this.variance = column();
    this.pull = column();
    this.precision = column();
    this.noise = column();
    this.filteredMean = column();
    this.filteredVariance = column();
  }

  /** The Kalman filter, given the path before the stretch. Returns the log of the mean weight. */
  filter(path: Float64Array, from: number, to: number): number {
    const { intercept, slope, variance, pull, precision, filteredMean, filteredVariance } = this;
    let mean = this.rows.place[from] > this.rows.lag ? path[from - 1] : 0;
    let spread = 0;
    let twiceLog = 0;
    let product = 1;
    for (let row = from; row < to; row++) {
      if (!(variance[row] > 0)) return NaN;
      const expected = intercept[row] + slope[row] * mean;
      const predicted = slope[row] * slope[row] * spread + variance[row];
      const narrowing = 1 + predicted * precision[row];
      const surprise = pull[row] - precision[row] * expected;
      filteredVariance[row] = spread = predicted / narrowing;
      filteredMean[row] = mean = expected + spread * surprise;
      twiceLog += pull[row] * expected + surprise * mean;
      product *= narrowing;
      if (product > LARGEST_PRODUCT) {
        twiceLog -= Math.log(product);
        product = 1;
      }
    }
    return 0.5 * (twiceLog - Math.log(product));
  }

  /**
   * After `filter`, turns the path into `noise` or the noise into the path, given the path after the
   * stretch. The map is linear and one to one, and standard normal noise gives a conditional draw.
   */
  convert(path: Float64Array, from: number, to: number, into: "noise" | "path"): void {
    const { intercept, slope, variance, noise, filteredMean, filteredVariance } = this;
    const isIntoPath = into === "path";
    const last = this.goesOn(to) ? -1 : to - 1;
    for (let row = to - 1; row >= from; row--) {
      let mean = filteredMean[row];
      let spread = filteredVariance[row];
      if (row !== last) {
        const next = row + 1;
        const share = spread / (slope[next] * slope[next] * spread + variance[next]);
        mean += share * slope[next] * (path[next] - intercept[next] - slope[next] * mean);
        spread = share * variance[next];
      }
      if (isIntoPath) path[row] = mean + Math.sqrt(spread) * noise[row];
      else noise[row] = (path[row] - mean) / Math.sqrt(spread);
    }
  }

  /** The same in one pass from path to path, whose noise is `kept` of its own and the rest `noise`. */
  relax(path: Float64Array, from: number, to: number, kept: number): void {
    const { intercept, slope, variance, noise, filteredMean, filteredVariance } = this;
    const last = this.goesOn(to) ? -1 : to - 1;
    const fresh = 1 - kept * kept;
    let moved = 0;
    for (let row = to - 1; row >= from; row--) {
      let mean = filteredMean[row];
      let spread = filteredVariance[row];
      let meanMoved = 0;
      if (row !== last) {
        const next = row + 1;
        const share = spread / (slope[next] * slope[next] * spread + variance[next]);
        meanMoved = share * slope[next] * moved;
        mean += share * slope[next] * (path[next] - intercept[next] - slope[next] * mean);
        spread = share * variance[next];
      }
      const old = path[row];
      path[row] = mean + kept * (old - mean + meanMoved) + Math.sqrt(fresh * spread) * noise[row];
      moved = path[row] - old;
    }
  }

  /** The log density of a stretch's own steps, up to a constant and without the weights. */
  logPrior(path: Float64Array, from: number, to: number): number {
    const { intercept, slope, variance, rows } = this;
    let total = 0;
    for (let row = from; row < to; row++) {
      const previous = rows.place[row] > rows.lag ? path[row - 1] : 0;
      const step = path[row] - intercept[row] - slope[row] * previous;
      total -= 0.5 * (Math.log(variance[row]) + (step * step) / variance[row]);
    }
    return total;
  }

  private goesOn(row: number): boolean {
    return row < this.rows.count && this.rows.place[row] > this.rows.lag;
  }
}
