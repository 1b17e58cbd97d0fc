import { cholesky, solveLower, solveLowerTransposed } from "../../math/cholesky.js";
import { Scratch } from "../../math/scratch.js";
import type { Random } from "../../random.js";
import type { Rows } from "../../rows.js";
import type { BlockDensity } from "./block-density.js";

/** Neighbouring rows are scored together, as long as about this many stretches are left. */
const ENOUGH_STRETCHES = 200;
const LONGEST_STRETCH = 16;
/** Finite differences, relative to the size of a coordinate. */
const ROW_REACH = 1e-6;
const PRIOR_REACH = 1e-3;
const LEAST_SIZE = 0.01;

export function strideFor({ count }: Rows): number {
  return Math.max(1, Math.min(LONGEST_STRETCH, Math.floor(count / ENOUGH_STRETCHES)));
}

/**
 * The normal that one step of the method of scoring fits at a point, with the outer products of the
 * rows' scores for the information (Berndt, Hall, Hall and Hausman 1974). That takes one pass a
 * coordinate, where a Hessian takes their square. It depends on nothing but the point and the density.
 */
export class Scoring {
  /** The log density at the point. */
  logDensity: number = NaN;
  size: number = 0;
  stretches: number = 0;
  /** Coordinate by coordinate, the score of each stretch of rows. */
  scores: Float64Array = new Float64Array(0);
  /** The lower factor of the information. */
  lower: Float64Array = new Float64Array(0);
  origin: Float64Array = new Float64Array(0);
  /** From the origin to the fitted peak. */
  step: Float64Array = new Float64Array(0);
  /** What the step promises to add to the log density. */
  gain: number = 0;
  private free: readonly number[] = [];
  private information: Float64Array = new Float64Array(0);
  private noise: Float64Array = new Float64Array(0);
  private readonly marks = new Scratch();
  private readonly movedMarks = new Scratch();

  constructor(
    private readonly block: BlockDensity,
    private readonly rows: Rows,
  ) {}

  /**
   * Fits the coordinates `free` at the block's point. All but the first `inRows` are fitted to the
   * prior alone. False if the density is not smooth there.
   */
  fit(free: readonly number[], inRows: number = free.length): boolean {
    const { block, rows } = this;
    const stride = strideFor(rows);
    const marks = this.marks.take(rows.count + 1);
    const prior = block.logPrior();
    this.logDensity = -Infinity;
    if (prior === -Infinity) return false;
    const stretches = block.markRows(marks, rows.lag, stride);
    if (!Number.isFinite(marks[stretches - 1])) return false;
    this.logDensity = prior + marks[stretches - 1];
    this.prepare(free, stretches);
    const { size, scores, information, step, origin } = this;
    const { values } = block;
    for (let row = 0; row < size; row++) {
      const here = (origin[row] = values[free[row]]);
      const reach = ROW_REACH * (Math.abs(here) + LEAST_SIZE);
      this.differentiatePrior(row, prior);
      const own = row * stretches;
      const moved = row < inRows ? this.marksAlong(free[row], here + reach) : marks;
      if (!moved) return false;
      let before = 0;
      for (let at = 0; at < stretches; at++) {
        const slope = (moved[at] - marks[at]) / reach;
        scores[own + at] = slope - before;
        before = slope;
      }
      step[row] += before;
      for (let column = 0; column <= row; column++) {
        let sum = column === row ? information[row * size + row] : 0;
        const other = column * stretches;
        for (let at = 0; at < stretches; at++) sum += scores[own + at] * scores[other + at];
        information[row * size + column] = information[column * size + row] = sum;
      }
    }
    return this.solve();
  }

  /** Moves the block's point this share of the step from the origin. */
  advance(share: number): void {
    const { free, origin, step } = this;
    for (let at = 0; at < this.size; at++)
      this.block.values[free[at]] = origin[at] + share * step[at];
  }

  /** The same, and then by a normal draw with the fitted spread times `spread`. */
  draw(random: Random, share: number, spread: number): void {
    const { free, noise, size } = this;
    for (let at = 0; at < size; at++) noise[at] = spread * random.normal();
    solveLowerTransposed(this.lower, noise, size);
    this.advance(share);
    for (let at = 0; at < size; at++) this.block.values[free[at]] += noise[at];
  }

  /** The squared distance, in fitted spreads, from that share of the step to these free coordinates. */
  distanceTo(target: Float64Array, share: number): number {
    const { origin, step, lower, size } = this;
    let squares = 0;
    for (let column = 0; column < size; column++) {
      let sum = 0;
      for (let row = column; row < size; row++)
        sum += lower[row * size + column] * (target[row] - origin[row] - share * step[row]);
      squares += sum * sum;
    }
    return squares;
  }

  /** The log of the fitted density's height, up to a constant of the size. */
  logHeight(): number {
    let sum = 0;
    for (let at = 0; at < this.size; at++) sum += Math.log(this.lower[at * this.size + at]);
    return sum;
  }

  private marksAlong(coordinate: number, value: number): Float64Array | undefined {
    const { block, rows } = this;
    const moved = this.movedMarks.take(rows.count + 1);
    const here = block.values[coordinate];
    block.values[coordinate] = value;
    const isInside = block.logPrior() > -Infinity;
    if (isInside) block.markRows(moved, rows.lag, strideFor(rows));
    block.values[coordinate] = here;
    return isInside ? moved : undefined;
  }

  /** A prior's tail may be straight on this scale, and its slope then stands in for its bend. */
  private differentiatePrior(row: number, prior: number): void {
    const { block, free, origin, size } = this;
    const reach = PRIOR_REACH * (Math.abs(origin[row]) + LEAST_SIZE);
    block.values[free[row]] = origin[row] - reach;
    const below = block.logPrior();
    block.values[free[row]] = origin[row] + reach;
    const above = block.logPrior();
    block.values[free[row]] = origin[row];
    const isSmooth = below + above > -Infinity;
    const slope = isSmooth ? (above - below) / (2 * reach) : 0;
    const bend = isSmooth ? Math.abs(2 * prior - below - above) / (reach * reach) : 0;
    this.step[row] = slope;
    this.information[row * size + row] = Math.max(bend, Math.min(1, slope * slope));
  }

  private solve(): boolean {
    const { lower, step, size } = this;
    if (Number.isNaN(cholesky(lower, this.information, size)[0])) return false;
    solveLower(lower, step, size);
    this.gain = 0;
    for (let at = 0; at < size; at++) this.gain += (step[at] * step[at]) / 2;
    solveLowerTransposed(lower, step, size);
    return Number.isFinite(this.gain);
  }

  private prepare(free: readonly number[], stretches: number): void {
    const size = (this.size = free.length);
    this.free = free;
    this.stretches = stretches;
    if (this.scores.length < size * stretches) this.scores = new Float64Array(2 * size * stretches);
    if (this.step.length >= size) return;
    [this.origin, this.step, this.noise] = [0, 1, 2].map(() => new Float64Array(size));
    [this.information, this.lower] = [0, 1].map(() => new Float64Array(size * size));
  }
}
