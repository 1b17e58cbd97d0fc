import { orImpossible } from "../../../distributions/family.js";
import { cholesky, solveLower, solveLowerTransposed } from "../../../math/cholesky.js";
import { logGamma } from "../../../math/index.js";
import type { Random } from "../../../random.js";
import { Coordinates } from "../../generic/coordinates.js";

const MOST_STEPS = 20;
const MOST_BACKTRACKS = 12;
const MOST_PROBES = 8;
const FIRST_REACH = 0.01;
/** A finite difference should bend the log density by about this much, and must by more than rounding. */
const BEST_BEND = 0.01;
const LEAST_BEND = 1e-8;
/** A step that promises less than this starts within a standard deviation of the peak. */
const SMALL_GAIN = 0.5;
/** A step that gains what it promised, to within this, has found a quadratic. */
const QUADRATIC_SLACK = 0.05;

/**
 * A Student t fitted to the peak of a density by Newton steps with finite differences. The fit is
 * a function of the density and the origin alone, so a reverse move can make it again.
 */
export class Laplace extends Coordinates {
  private centre: Float64Array = new Float64Array(0);
  /** The unit of each coordinate, in which the slope, curvature, factor and step are held. */
  private reach: Float64Array = new Float64Array(0);
  private nextReach: Float64Array = new Float64Array(0);
  private above: Float64Array = new Float64Array(0);
  private step: Float64Array = new Float64Array(0);
  private held: Float64Array = new Float64Array(0);
  private curvature: Float64Array = new Float64Array(0);
  private lower: Float64Array = new Float64Array(0);
  private degrees: number = 0;
  private logConstant: number = 0;

  /** `logDensity` takes the variables out of the point, and returns their density. */
  constructor(private readonly logDensity: () => number) {
    super();
    this.hasWholeJacobian = true;
  }

  clear(): void {
    this.size = 0;
  }

  /** Keeps the point that was put in since `clear`, for `weighHeld`. */
  hold(): Float64Array {
    if (this.held.length !== this.size) this.allocate();
    for (let at = 0; at < this.size; at++) this.held[at] = this.point[at];
    return this.held;
  }

  /** False if the density is zero at the origin or has no slope to follow. Follows a `hold`. */
  fit(origin: readonly number[]): boolean {
    const { centre, size } = this;
    for (let at = 0; at < size; at++) centre[at] = origin[at] ?? 0;
    this.nextReach.fill(FIRST_REACH);
    let here = this.evaluateAlong(0);
    if (here === -Infinity) return false;
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      if (!this.differentiate(here)) return false;
      const gain = this.solve();
      if (gain < SMALL_GAIN) {
        this.advance(1);
        break;
      }
      let length = 1;
      let there = this.evaluateAlong(length);
      for (let tries = 0; !(there > here) && tries < MOST_BACKTRACKS; tries++)
        there = this.evaluateAlong((length /= 4));
      if (!(there > here)) break;
      this.advance(length);
      if (length === 1 && Math.abs(there - here - gain) < QUADRATIC_SLACK) break;
      here = there;
    }
    return true;
  }

  /** Sets the variables to a draw from the fit, and returns the log of the density over the fit's. */
  weighDraw(random: Random): number {
    const { step, size, degrees } = this;
    const stretch = Math.sqrt(degrees / 2 / random.gamma(degrees / 2));
    for (let at = 0; at < size; at++) step[at] = stretch * random.normal();
    solveLowerTransposed(this.lower, step, size);
    return this.evaluateAlong(1) - this.logFitted();
  }

  /** The same for the point that was held. */
  weighHeld(): number {
    for (let at = 0; at < this.size; at++) this.point[at] = this.held[at];
    return this.evaluate() - this.logFitted();
  }

  private allocate(): void {
    const { size } = this;
    [this.centre, this.reach, this.nextReach, this.above, this.step, this.held] = Array.from(
      { length: 6 },
      () => new Float64Array(size),
    );
    [this.curvature, this.lower] = [0, 1].map(() => new Float64Array(size * size));
    const degrees = (this.degrees = 6 + 2 * size);
    this.logConstant =
      logGamma((degrees + size) / 2) -
      logGamma(degrees / 2) -
      (size / 2) * Math.log(degrees * Math.PI);
  }

  private logFitted(): number {
    const { point, centre, reach, lower, size, degrees } = this;
    let logScale = 0;
    let squares = 0;
    for (let column = 0; column < size; column++) {
      let sum = 0;
      for (let row = column; row < size; row++)
        sum += (lower[row * size + column] * (point[row] - centre[row])) / reach[row];
      squares += sum * sum;
      logScale += Math.log(lower[column * size + column] / reach[column]);
    }
    return this.logConstant + logScale - ((degrees + size) / 2) * Math.log1p(squares / degrees);
  }

  /** Leaves the slope in `step`, and the negative Hessian in `curvature`. */
  private differentiate(here: number): boolean {
    const { point, centre, reach, above, curvature, size } = this;
    for (let at = 0; at < size; at++) point[at] = centre[at];
    for (let row = 0; row < size; row++) {
      if (!this.probe(row, here)) return false;
      point[row] = centre[row] + reach[row];
      for (let column = 0; column < row; column++) {
        point[column] = centre[column] + reach[column];
        const twist = above[row] + above[column] - here - this.evaluate();
        curvature[row * size + column] = curvature[column * size + row] = twist;
        point[column] = centre[column];
      }
      point[row] = centre[row];
    }
    return true;
  }

  /** Differences along one coordinate, over a reach that suits its units. */
  private probe(at: number, here: number): boolean {
    const { point, centre } = this;
    let reach = this.nextReach[at];
    for (let probes = 0; probes < MOST_PROBES; probes++) {
      point[at] = centre[at] - reach;
      const below = this.evaluate();
      point[at] = centre[at] + reach;
      const above = this.evaluate();
      const bend = 2 * here - below - above;
      const size = Math.abs(bend);
      const better = reach * Math.max(0.01, Math.min(100, Math.sqrt(BEST_BEND / size)));
      if (size > LEAST_BEND && size < 1) {
        this.reach[at] = reach;
        this.nextReach[at] = Math.min(better, 10 * reach);
        this.above[at] = above;
        this.step[at] = (above - below) / 2;
        this.curvature[at * this.size + at] = bend;
        return true;
      }
      reach = better;
    }
    return false;
  }

  /** Turns the slope into a Newton step, and returns the gain that it promises. */
  private solve(): number {
    const { lower, curvature, step, size } = this;
    if (Number.isNaN(cholesky(lower, curvature, size)[0])) {
      lower.fill(0);
      for (let at = 0; at < size * size; at += size + 1)
        lower[at] = Math.sqrt(Math.abs(curvature[at]));
    }
    solveLower(lower, step, size);
    let gain = 0;
    for (let at = 0; at < size; at++) gain += (step[at] * step[at]) / 2;
    solveLowerTransposed(lower, step, size);
    return gain;
  }

  private advance(length: number): void {
    for (let at = 0; at < this.size; at++)
      this.centre[at] += length * this.step[at] * this.reach[at];
  }

  private evaluateAlong(length: number): number {
    const { point, centre, step, reach } = this;
    for (let at = 0; at < this.size; at++)
      point[at] = length === 0 ? centre[at] : centre[at] + length * step[at] * reach[at];
    return this.evaluate();
  }

  private evaluate(): number {
    this.cursor = 0;
    this.logJacobian = 0;
    return orImpossible(this.logDensity() + this.logJacobian);
  }
}
