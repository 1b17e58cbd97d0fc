import type { Context } from "../../context.js";
import type { Rows } from "../../rows.js";
import { Band, type Expand } from "./band.js";

/** The weight of each sweep of the warm-up in the anchor. */
const LEARNING_RATE = 0.1;
/** A centre further from the anchor than this, in squared standard deviations, would cost the path its digits. */
const FARTHEST = 1e12;

/**
 * Carries a path along as its parameters move. One Newton step from an anchor, which is fixed once
 * the warm-up ends, gives a normal approximation of the path under any parameters, and the path
 * keeps its standardised residuals from that. Were it exact, the path would be integrated out.
 */
export class Transport {
  private readonly side: number;
  private readonly band: Band;
  private readonly anchor: Float64Array;
  private readonly residuals: Float64Array;
  private readonly kept: Float64Array;
  private lessons: number = 0;

  /** `logTerms` is the log density of some rows, with every part that reads the path or the parameters. */
  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly path: Float64Array,
    reach: number,
    private readonly expand: Expand,
    private readonly logTerms: (first: number, end: number) => number,
  ) {
    this.side = path.length / Math.max(1, rows.count);
    this.band = new Band(path.length, (reach + 1) * this.side);
    this.anchor = new Float64Array(path.length);
    this.residuals = new Float64Array(path.length);
    this.kept = new Float64Array(path.length);
    context.tunables.push(this);
  }

  saveTuning(): number[] {
    return [this.lessons, ...this.anchor];
  }

  /** A sampler with more rows than the saved one repeats its last. */
  restoreTuning([lessons, ...saved]: number[]): void {
    const { anchor, side } = this;
    this.lessons = lessons;
    for (let at = 0; at < anchor.length; at++) anchor[at] = saved[at] ?? anchor[at - side] ?? 0;
  }

  /** Works out the residuals. False if the current parameters give no approximation. */
  hold(): boolean {
    const { rows, path, kept, residuals, band, side } = this;
    if (this.context.adapting) this.learn();
    kept.set(path);
    let isUsable = true;
    for (let sequence = 0; isUsable && sequence < rows.sequences; sequence++) {
      const first = rows.bounds[sequence] + rows.lag;
      const end = rows.bounds[sequence + 1];
      isUsable = this.approximate(first, end);
      for (let at = first * side; at < end * side; at++) residuals[at] = kept[at] - path[at];
      band.standardise(residuals, first * side, end * side);
    }
    isUsable &&= Number.isFinite(this.logDensity());
    path.set(kept);
    return isUsable;
  }

  /** Rebuilds the path under the current parameters, and returns its terms with the log Jacobian. */
  logDensity(): number {
    const { rows, path, anchor, residuals, band, side } = this;
    let total = 0;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const first = rows.bounds[sequence] + rows.lag;
      const end = rows.bounds[sequence + 1];
      if (!this.approximate(first, end)) return -Infinity;
      band.colour(residuals, path, first * side, end * side);
      for (let at = first * side; at < end * side; at++) path[at] += anchor[at];
      total += this.logTerms(first, end) - band.logDeterminant(first * side, end * side) / 2;
    }
    return total;
  }

  private learn(): void {
    const { anchor, path } = this;
    const rate = Math.max(LEARNING_RATE, 1 / ++this.lessons);
    // The rows that only serve as lags hold no number.
    for (let at = 0; at < anchor.length; at++) anchor[at] += rate * (path[at] - anchor[at]) || 0;
  }

  /** Leaves the path at the anchor, and the band factorised there. */
  private approximate(first: number, end: number): boolean {
    const { path, anchor, band, side } = this;
    for (let at = first * side; at < end * side; at++) path[at] = anchor[at];
    band.clear(first * side, end * side);
    this.expand(first, end, band.curvature, band.gradient, 0);
    return band.factorise(first * side, end * side, true) < FARTHEST;
  }
}
