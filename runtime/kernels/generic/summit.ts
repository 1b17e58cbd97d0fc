import { Peak } from "./peak.js";
import {
  cholesky,
  logDeterminantFromCholesky,
  solveLower,
  solveLowerTransposed,
} from "../../math/index.js";

const MOST_STEPS = 40;
const MOST_RESCALINGS = 12;
const MOST_HALVINGS = 20;
const ROUGH_CLIMBS = 3;
const LEAST_GAIN = 1e-9;
/** The second difference aimed at, which a step of a hundredth of a standard deviation gives. */
const BEND = 1e-4;

/** Newton's method on differences, with `Peak` to cross ground that is not concave. */
export class Summit {
  private readonly reach: Float64Array;
  private readonly slope: Float64Array;
  private readonly curvature: Float64Array;
  private readonly factor: Float64Array;
  private height: number = NaN;

  /** `logDensity` is evaluated at `point`, of which only the coordinates `free` may move. */
  constructor(
    private readonly point: Float64Array,
    private readonly free: readonly number[],
    private readonly logDensity: () => number,
  ) {
    const size = free.length;
    this.reach = new Float64Array(size).fill(0.01);
    this.slope = new Float64Array(size);
    this.curvature = new Float64Array(size * size);
    this.factor = new Float64Array(size * size);
  }

  /** Moves the point to the top. Returns the log density there of a normal with its curvature, or NaN. */
  climb(): number {
    const { free, reach, factor } = this;
    this.height = this.logDensity();
    for (let step = 0; step < MOST_STEPS; step++) {
      const before = this.height;
      if (this.measure()) this.takeNewtonStep();
      else this.climbRoughly();
      if (!(this.height > before + LEAST_GAIN)) break;
    }
    const logUnits = reach.reduce((sum, one) => sum + Math.log(one * Math.sqrt(2 * Math.PI)), 0);
    return 0.5 * logDeterminantFromCholesky(factor, free.length) - logUnits;
  }

  /** The slope and the curvature, in units of `reach`. False unless the density is peaked here. */
  private measure(): boolean {
    const { reach, slope, curvature, height } = this;
    const size = reach.length;
    for (let a = 0; a < size; a++) {
      let bend = NaN;
      for (let tries = 0; tries < MOST_RESCALINGS; tries++) {
        if (tries > 0)
          reach[a] *= Number.isFinite(bend) ? Math.min(30, Math.sqrt(BEND / Math.abs(bend))) : 0.1;
        const [above, below] = [this.beside(1, a), this.beside(-1, a)];
        bend = 2 * height - above - below;
        slope[a] = (above - below) / 2;
        if (Math.abs(bend) > BEND / 30 && Math.abs(bend) < BEND * 30) break;
      }
      curvature[a * size + a] = bend;
      for (let b = 0; b < a; b++) {
        const both = 2 * height - this.beside(1, a, b) - this.beside(-1, a, b);
        curvature[a * size + b] = curvature[b * size + a] =
          (both - bend - curvature[b * size + b]) / 2;
      }
    }
    return !Number.isNaN(cholesky(this.factor, curvature, size)[0]);
  }

  private beside(sign: number, ...axes: number[]): number {
    const { point, free, reach } = this;
    const origin = axes.map((axis) => point[free[axis]]);
    for (const axis of axes) point[free[axis]] += sign * reach[axis];
    const height = this.logDensity();
    axes.forEach((axis, at) => (point[free[axis]] = origin[at]));
    return height;
  }

  private takeNewtonStep(): void {
    const { point, free, reach, slope, factor } = this;
    const move = solveLowerTransposed(factor, solveLower(factor, slope, free.length), free.length);
    const origin = point.slice();
    // Less than one reach from the top, a step that fails has met rounding, and need not be halved.
    const halvings = move.some((units) => Math.abs(units) > 1) ? MOST_HALVINGS : 1;
    for (let halving = 0; halving < halvings; halving++) {
      free.forEach(
        (at, axis) => (point[at] = origin[at] + (move[axis] * reach[axis]) / 2 ** halving),
      );
      const height = this.logDensity();
      if (height >= this.height) return void (this.height = height);
    }
    point.set(origin);
    if (halvings > 1) this.climbRoughly();
  }

  private climbRoughly(): void {
    const { point, free } = this;
    const own = Float64Array.from(free, (at) => point[at]);
    const logDensity = (): number => {
      free.forEach((at, axis) => (point[at] = own[axis]));
      return this.logDensity();
    };
    const peak = new Peak(free.length);
    peak.startAt(own);
    for (let climb = 0; climb < ROUGH_CLIMBS; climb++) peak.climb(own, logDensity);
    this.height = logDensity();
  }
}
