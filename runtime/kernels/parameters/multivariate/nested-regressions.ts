import type { Context } from "../../../context.js";
import { Scratch } from "../../../math/scratch.js";

/** A pivot that has lost this many digits to cancellation is not trusted. */
const SMALLEST_PIVOT = 1e-9;

/**
 * One draw of many regressions' own coefficients together with those that they share, in time linear
 * in the regressions: each is integrated out in turn, the shared ones are drawn, and then each given
 * those. Sums are laid out as in `NormalPosterior`, a regression's own coefficients first, and are
 * overwritten by their Cholesky factors.
 */
export class NestedRegressions {
  /** A regression's own coefficients and then the shared ones: current before a draw, new after it. */
  value: Float64Array = new Float64Array(0);
  private own: number = 0;
  private size: number = 0;
  private sums: Float64Array = new Float64Array(0);
  private sharedSums: Float64Array = new Float64Array(0);
  private readonly valueMemory = new Scratch();
  private readonly replaced = new Scratch();
  private readonly diagonal = new Scratch();

  constructor(private readonly context: Context) {}

  /** False if rounding has spoilt a factor. That rests on other variables alone, so the draw may be left out. */
  factorise(
    sums: Float64Array,
    regressions: number,
    size: number,
    sharedSums: Float64Array,
    shared: number,
  ): boolean {
    const own = size - shared;
    this.own = own;
    this.size = size;
    this.sums = sums;
    this.sharedSums = sharedSums;
    this.value = this.valueMemory.take(size);
    const diagonal = this.diagonal.take(size);
    for (let row = 0; row < shared; row++) diagonal[own + row] = sharedSums[row * shared + row];
    for (let regression = 0; regression < regressions; regression++) {
      const start = regression * size * (size + 1);
      for (let row = 0; row < size; row++)
        diagonal[row] = (row < own ? 0 : diagonal[row]) + sums[start + row * size + row];
      if (!eliminate(sums, start, size, own, diagonal, 0)) return false;
      for (let row = 0; row < shared; row++) {
        sharedSums[shared * shared + row] += sums[start + size * size + own + row];
        for (let column = 0; column <= row; column++)
          sharedSums[row * shared + column] += sums[start + (own + row) * size + own + column];
      }
    }
    return eliminate(sharedSums, 0, shared, shared, diagonal, own);
  }

  drawShared(): void {
    const { own, size } = this;
    this.draw(this.sharedSums, 0, size - own, size - own, own);
  }

  drawOwn(regression: number): void {
    const { own, size } = this;
    this.draw(this.sums, regression * size * (size + 1), size, own, 0);
  }

  /** Draws `count` values from `first` on, given those after them. */
  private draw(
    factor: Float64Array,
    start: number,
    size: number,
    count: number,
    first: number,
  ): void {
    const { value, context } = this;
    const replaced = this.replaced.take(this.size);
    for (let column = count - 1; column >= 0; column--) {
      const pivot = factor[start + column * size + column];
      const noise = context.random.normal();
      const whitened = factor[start + size * size + column];
      replaced[first + column] = value[first + column];
      let drawn = whitened + noise;
      let formerNoise = pivot * replaced[first + column] - whitened;
      for (let row = column + 1; row < size; row++) {
        drawn -= factor[start + row * size + column] * value[first + row];
        formerNoise += factor[start + row * size + column] * replaced[first + row];
      }
      value[first + column] = drawn / pivot;
      if (!context.auditing) continue;
      context.claimed += 0.5 * (formerNoise ** 2 - noise ** 2);
      const precision = this.precisionAt(first + column, start);
      context.rounding.add(precision, replaced[first + column], value[first + column]);
    }
  }

  /** What a diagonal entry was before the elimination. `start` is that of its regression's sums. */
  private precisionAt(at: number, start: number): number {
    if (at >= this.own) return this.diagonal.take(this.size)[at];
    let squares = 0;
    for (let k = 0; k <= at; k++) squares += this.sums[start + at * this.size + k] ** 2;
    return squares;
  }
}

/**
 * Factorises the first `count` columns in place, and leaves the Schur complement in the rest. The
 * linear part is the row after the last. `diagonal`, from `first` on, is what the pivots started as.
 */
function eliminate(
  sums: Float64Array,
  start: number,
  size: number,
  count: number,
  diagonal: Float64Array,
  first: number,
): boolean {
  for (let row = 0; row <= size; row++) {
    const here = start + row * size;
    for (let column = 0; column <= row && column < size; column++) {
      const above = start + column * size;
      let sum = sums[here + column];
      for (let k = Math.min(column, count) - 1; k >= 0; k--)
        sum -= sums[here + k] * sums[above + k];
      if (!Number.isFinite(sum)) return false;
      if (column >= count) sums[here + column] = sum;
      else if (column < row) sums[here + column] = sum / sums[above + column];
      else if (sum > SMALLEST_PIVOT * diagonal[first + row]) sums[here + column] = Math.sqrt(sum);
      else return false;
    }
  }
  return true;
}
