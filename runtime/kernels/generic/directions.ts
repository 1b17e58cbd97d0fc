import { cholesky } from "../../math/index.js";

const FIRST_WINDOW = 40;
const LARGEST_LEARNED = 40;

/** The lines along which a block is sliced and the width for each, as learned in the warm-up. */
export class Directions {
  /** Column by column, the Cholesky factor of the covariance; absent, the coordinate axes. */
  basis: Float64Array | undefined;
  private readonly widths: Float64Array;
  private moves: number = 0;
  private seen: number = 0;
  private window: number;
  private readonly mean: Float64Array;
  private readonly scatter: Float64Array;

  /** With a size of 0, all coordinates share one width and no shape is learned. */
  constructor(private readonly size: number) {
    const learned = size > 1 && size <= LARGEST_LEARNED ? size : 0;
    this.widths = new Float64Array(Math.max(1, size)).fill(1);
    this.mean = new Float64Array(learned);
    this.scatter = new Float64Array(learned * learned);
    this.window = FIRST_WINDOW + 4 * learned;
  }

  /** `next` gives, one by one, the numbers that `save` listed. */
  static restore(next: () => number): Directions {
    const directions = new Directions(next());
    const { size, widths, mean, scatter } = directions;
    [directions.moves, directions.seen, directions.window] = [next(), next(), next()];
    if (next() === 1) directions.basis = new Float64Array(size * size);
    for (const values of [widths, mean, scatter, directions.basis])
      values?.forEach((_, at) => (values[at] = next()));
    return directions;
  }

  save(): number[] {
    const { size, moves, seen, window, widths, mean, scatter, basis = [] } = this;
    const hasBasis = Number(basis.length > 0);
    return [size, moves, seen, window, hasBasis, ...widths, ...mean, ...scatter, ...basis];
  }

  width(direction: number): number {
    return this.widths[this.size === 0 ? 0 : direction];
  }

  /** A slice is on average three times as wide as a move within it is long. */
  learnWidth(direction: number, distance: number): void {
    const at = this.size === 0 ? 0 : direction;
    const isFarOff = 1000 * distance < this.widths[at];
    const rate = isFarOff ? 0.5 : Math.max(0.03, 1 / (2 + this.moves++ / this.widths.length));
    this.widths[at] = Math.max(1e-200, this.widths[at] + rate * (4 * distance - this.widths[at]));
  }

  /** Windows double in length, so that the early drift of the chain is forgotten. */
  learnShape(point: Float64Array): void {
    const { mean, scatter } = this;
    const size = mean.length;
    if (size === 0) return;
    const weight = this.seen / ++this.seen;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        scatter[row * size + column] +=
          weight * (point[row] - mean[row]) * (point[column] - mean[column]);
      }
    }
    for (let row = 0; row < size; row++) mean[row] += (point[row] - mean[row]) / this.seen;
    if (this.seen < this.window) return;

    const covariance = scatter.map(
      (sum, at) => (sum / this.seen) * (at % (size + 1) === 0 ? 1 + 1e-4 : 1),
    );
    const basis = cholesky(new Float64Array(size * size), covariance, size);
    if (basis.every(Number.isFinite)) {
      this.basis = basis;
      this.widths.fill(4);
      this.moves = 4 * size;
    }
    this.seen = 0;
    this.window *= 2;
    scatter.fill(0);
  }
}
