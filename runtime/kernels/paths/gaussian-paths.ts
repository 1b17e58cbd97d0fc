import type { Context } from "../../context.js";
import type { Rows } from "../../rows.js";
import { numericalFailure } from "../errors.js";
import { Band, type Expand } from "./band.js";

/** A variance may stray near zero for a while. One that stays there would freeze the paths. */
const MOST_FAILURES_RUNNING = 200;

/**
 * Paths that are jointly normal given the rest, with a banded precision (Rue 2001). The log density
 * is expanded around the current values, which loses fewer digits than around zero and, being
 * quadratic, gives the same distribution.
 */
export class GaussianPaths {
  /** How many numbers a row holds, over all the paths. */
  readonly side: number;
  private readonly band: Band;
  private readonly step: Float64Array;
  private readonly noise: Float64Array;
  private failures: number = 0;

  /** `reach` is the longest lag. */
  constructor(
    readonly context: Context,
    readonly rows: Rows,
    private readonly name: string,
    private readonly paths: readonly Float64Array[],
    readonly reach: number,
    readonly expand: Expand,
  ) {
    const size = paths.reduce((total, { length }) => total + length, 0);
    this.side = size / Math.max(1, rows.count);
    this.band = new Band(size, (reach + 1) * this.side);
    this.step = new Float64Array(size);
    this.noise = new Float64Array(size);
    context.tunables.push(this);
  }

  saveTuning(): number[] {
    return [this.failures];
  }

  restoreTuning([failures]: number[]): void {
    this.failures = failures;
  }

  /** The log integral of the paths' terms over the paths, up to a constant. NaN if out of range. */
  logMarginal(): number {
    const { rows, band, side } = this;
    let total = 0;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const first = rows.bounds[sequence] + rows.lag;
      const end = rows.bounds[sequence + 1];
      band.clear(first * side, end * side);
      total += this.expand(first, end, band.curvature, band.gradient, 0);
      total += band.factorise(first * side, end * side) / 2;
      total -= band.logDeterminant(first * side, end * side) / 2;
    }
    return total;
  }

  draw(): void {
    const { rows } = this;
    let hasFailed = false;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const first = rows.bounds[sequence] + rows.lag;
      if (!this.drawSequence(first, rows.bounds[sequence + 1])) hasFailed = true;
    }
    this.failures = hasFailed ? this.failures + 1 : 0;
    if (this.failures < MOST_FAILURES_RUNNING) return;
    throw numericalFailure(
      this.name,
      "banded step",
      "The posterior may be improper, or one variance under 1e-12 of another: give the path a proper start, rescale the data, or make a path that does not move a plain parameter.",
    );
  }

  /** Whether the precision can be factorised does not depend on the paths, so staying put is valid. */
  private drawSequence(first: number, end: number): boolean {
    const { context, band, side, step, noise } = this;
    const from = first * side;
    const to = end * side;
    band.clear(from, to);
    this.expand(first, end, band.curvature, band.gradient, 0);
    const height = band.factorise(from, to);
    if (!Number.isFinite(height)) return false;
    band.peak(step, from, to);
    const squares = band.noise(context.random, noise, from, to);
    if (context.auditing) context.claimed += (height - squares) / 2;
    let offset = 0;
    for (const path of this.paths) {
      const size = path.length / this.rows.count;
      for (let row = first; row < end; row++) {
        const start = row * side + offset;
        for (let at = 0; at < size; at++)
          path[row * size + at] += step[start + at] + noise[start + at];
      }
      offset += size;
    }
    return true;
  }
}
