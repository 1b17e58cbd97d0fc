import { drawFromTotals } from "../../distributions/category.js";
import { Scratch } from "../../math/scratch.js";
import { Band } from "./band.js";
import type { GaussianPaths } from "./gaussian-paths.js";

/** The log density of all that reads one indicator but not the paths. */
type LogPrior = (row: number, site: number) => number;

/**
 * Draws each row's indicators with the paths integrated out, in time linear in the rows (Gerlach,
 * Carter and Kohn 2000), in information form. A row's terms read a window of rows that ends with
 * it. What earlier rows say of the window's start, and later ones of its end, are two messages.
 */
export class Indicators {
  /** Of the window, which is small enough for its band to be full. */
  private readonly size: number;
  /** How many coordinates a message covers: all but one row's. */
  private readonly overlap: number;
  private readonly window: Band;
  private readonly earlier: Float64Array;
  private readonly later: Float64Array;
  private readonly weights = new Scratch();

  constructor(
    private readonly paths: GaussianPaths,
    private readonly logPrior: LogPrior,
  ) {
    this.overlap = paths.reach * paths.side;
    this.size = this.overlap + paths.side;
    this.window = new Band(this.size, this.size);
    this.earlier = new Float64Array((this.overlap * (this.overlap + 3)) / 2);
    this.later = new Float64Array(paths.rows.count * this.earlier.length);
  }

  /** Each indicator is one of 0 to `choices - 1`. The paths must be drawn next. */
  draw(indicators: Int32Array, choices: number): void {
    const { earlier, size, overlap } = this;
    const { rows, side } = this.paths;
    const sites = indicators.length / rows.count;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const first = rows.bounds[sequence] + rows.lag;
      const end = rows.bounds[sequence + 1];
      if (first >= end) continue;
      this.passBack(first, end);
      // Nothing reads the rows before the first, so any proper density of them will do.
      this.window.clear(0, size);
      for (let i = 0; i < overlap; i++) this.window.curvature[i * size] = 1;
      this.save(earlier, 0, 0);
      for (let row = first; row < end; row++) {
        for (let site = 0; site < sites; site++)
          this.drawOne(indicators, choices, row, site, row * sites + site);
        this.expandRow(row);
        this.add(earlier, 0, 0);
        for (let pivot = 0; pivot < side; pivot++) this.eliminate(pivot, pivot + 1, size);
        this.save(earlier, 0, side);
      }
    }
  }

  private passBack(first: number, end: number): void {
    const { later, size, overlap } = this;
    const { length } = this.earlier;
    later.fill(0, (end - 1) * length, end * length);
    for (let row = end - 1; row > first; row--) {
      this.expandRow(row);
      this.add(later, row * length, size - overlap);
      for (let pivot = size - 1; pivot >= overlap; pivot--) this.eliminate(pivot, 0, pivot);
      this.save(later, (row - 1) * length, 0);
    }
  }

  private drawOne(
    indicators: Int32Array,
    choices: number,
    row: number,
    site: number,
    cell: number,
  ): void {
    const { window, earlier, size } = this;
    const current = indicators[cell];
    const weights = this.weights.take(choices);
    let largest = -Infinity;
    for (let choice = 0; choice < choices; choice++) {
      indicators[cell] = choice;
      let weight = this.logPrior(row, site);
      if (weight > -Infinity) {
        weight += this.expandRow(row);
        this.add(earlier, 0, 0);
        this.add(this.later, row * earlier.length, size - this.overlap);
        weight += (window.factorise(0, size) - window.logDeterminant(0, size)) / 2;
      }
      weights[choice] = Number.isFinite(weight) ? weight : -Infinity;
      largest = Math.max(largest, weights[choice]);
    }
    indicators[cell] = current;
    // No move leads to a value whose weight is out of range, so none may lead from it.
    if (weights[current] === -Infinity) return;
    let total = 0;
    for (let choice = 0; choice < choices; choice++)
      weights[choice] = total += Math.exp(weights[choice] - largest);
    indicators[cell] = drawFromTotals(this.paths.context.random, weights, choices);
  }

  private expandRow(row: number): number {
    const { curvature, gradient } = this.window;
    for (let at = 0; at < curvature.length; at++) curvature[at] = 0;
    for (let at = 0; at < gradient.length; at++) gradient[at] = 0;
    return this.paths.expand(row, row + 1, curvature, gradient, row - this.paths.reach);
  }

  /** Adds the message stored from `at` to the window's coordinates from `start`. */
  private add(messages: Float64Array, at: number, start: number): void {
    const { curvature, gradient } = this.window;
    for (let i = 0; i < this.overlap; i++) {
      gradient[start + i] += messages[at++];
      for (let gap = 0; gap <= i; gap++) curvature[(start + i) * this.size + gap] += messages[at++];
    }
  }

  private save(messages: Float64Array, at: number, start: number): void {
    const { curvature, gradient } = this.window;
    for (let i = 0; i < this.overlap; i++) {
      messages[at++] = gradient[start + i];
      for (let gap = 0; gap <= i; gap++) messages[at++] = curvature[(start + i) * this.size + gap];
    }
  }

  /** Integrates one coordinate out of those from `from` to `to`, which lie to one side of it. */
  private eliminate(pivot: number, from: number, to: number): void {
    const { curvature, gradient } = this.window;
    const { size } = this;
    const diagonal = curvature[pivot * size];
    const reciprocal = diagonal > 0 ? 1 / diagonal : NaN;
    // The pivot's entry for coordinate i is at start + i * stride.
    const start = pivot < from ? -pivot : pivot * size + pivot;
    const stride = pivot < from ? size + 1 : -1;
    for (let i = from; i < to; i++) {
      const ratio = curvature[start + i * stride] * reciprocal;
      gradient[i] -= ratio * gradient[pivot];
      for (let j = from; j <= i; j++)
        curvature[i * size + i - j] -= ratio * curvature[start + j * stride];
    }
  }
}
