import type { Context } from "../../../context.js";
import { Scratch } from "../../../math/scratch.js";
import { numericalFailure } from "../../errors.js";

/** The inverse hyperbolic sine of about the largest double. */
const FARTHEST = 691;
const MOST_SHRINKS = 200;
/** A window of the usual size serves where other lines allow much less than the interval. */
const WINDOW_SHARE = 0.5;
const [NARROWEST_WINDOW, WIDEST_WINDOW] = [0.3, 10];

const [SMALLEST_SHIFT, LARGEST_SHIFT] = [0.1, 3];

const logCosh = (z: number): number => Math.abs(z) + Math.log1p(Math.exp(-2 * Math.abs(z)));

/**
 * Moves a number by a slice step on a cheap part of its conditional, and keeps the move by the ratio
 * of what is left (Christen and Fox 2005). The slice shrinks on the scale of asinh, so that values
 * near 1 and near 1e8 are a few steps apart and nothing needs tuning.
 */
export class ScreenedSlice {
  /** The positions of the element in hand, for the densities to read. */
  readonly element: Int32Array = new Int32Array(16);
  /** Counts of the rows, which the densities read in their place. */
  readonly tables: Float64Array[] = [];
  private readonly saved = new Scratch();

  /** Each density sets the element to its argument. Without `whole`, the cheap part is all. */
  constructor(
    private readonly context: Context,
    private readonly name: string,
    private readonly cheap: (value: number) => number,
    private readonly whole?: (value: number) => number,
  ) {}

  clearTable(table: number, size: number): Float64Array {
    if (this.tables[table]?.length !== size) this.tables[table] = new Float64Array(size);
    return this.tables[table].fill(0);
  }

  /** Returns the element's new value, for the caller to set. */
  update(current: number, low: number, high: number): number {
    const { context, cheap, whole } = this;
    const cheapBefore = cheap(current);
    const proposed = this.slice(current, cheapBefore, low, high);
    if (proposed === current) return current;
    const cheapChange = cheap(proposed) - cheapBefore;
    let change = cheapChange;
    if (whole) {
      const after = whole(proposed);
      if (!Number.isFinite(after)) return current;
      const before = whole(current);
      change = after - (before < Infinity ? before : -Infinity);
      if (!(Math.log(context.random.uniform()) < change - cheapChange)) return current;
    }
    if (context.auditing) context.claimed += change;
    return proposed;
  }

  /**
   * In each column, a Metropolis move that adds one amount to a run of rows. Neighbours that hold
   * each other in narrow intervals can only travel together.
   */
  shift(values: Float64Array, rows: number, columns: number, density: () => number): void {
    const { context } = this;
    const { random } = context;
    const saved = this.saved.take(rows);
    let current = density();
    for (let column = 0; column < columns; column++) {
      const isWhole = random.uniform() < 0.5;
      const one = isWhole ? 0 : random.integer(rows);
      const other = isWhole ? rows - 1 : random.integer(rows);
      const [first, last] = [Math.min(one, other), Math.max(one, other)];
      const amount =
        random.normal() * SMALLEST_SHIFT * (LARGEST_SHIFT / SMALLEST_SHIFT) ** random.uniform();
      for (let row = first; row <= last; row++)
        values[row * columns + column] = (saved[row] = values[row * columns + column]) + amount;
      const proposed = density();
      if (proposed < Infinity && Math.log(random.uniform()) < proposed - current) {
        if (context.auditing) context.claimed += proposed - current;
        current = proposed;
      } else for (let row = first; row <= last; row++) values[row * columns + column] = saved[row];
    }
  }

  private slice(current: number, density: number, low: number, high: number): number {
    const { random } = this.context;
    const origin = Math.asinh(current);
    const level =
      (density < Infinity ? density : -Infinity) + logCosh(origin) + Math.log(random.uniform());
    let left = Math.max(Math.asinh(low), -FARTHEST);
    let right = Math.min(Math.asinh(high), FARTHEST);
    if (this.whole && random.uniform() < WINDOW_SHARE) {
      const width = NARROWEST_WINDOW * (WIDEST_WINDOW / NARROWEST_WINDOW) ** random.uniform();
      const start = origin - width * random.uniform();
      left = Math.max(left, start);
      right = Math.min(right, start + width);
    }
    for (let shrinks = 0; shrinks < MOST_SHRINKS; shrinks++) {
      const z = left + (right - left) * random.uniform();
      const value = Math.sinh(z);
      const there = value >= low && value <= high ? this.cheap(value) : -Infinity;
      if (Number.isFinite(there) && there + logCosh(z) >= level) return value;
      if (z < origin) left = z;
      else right = z;
    }
    if (level === -Infinity) throw numericalFailure(this.name, "slice step");
    return current;
  }
}
