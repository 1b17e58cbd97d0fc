import type { Context } from "../../../context.js";
import { drawNormalBetween } from "../../../distributions/index.js";
import {
  cholesky,
  logDeterminantFromCholesky,
  solveLower,
  solveLowerTransposed,
} from "../../../math/index.js";
import { numericalFailure } from "../../errors.js";
import { Ellipse } from "./ellipse.js";
import { CORRELATION, NOISE } from "./relaxation.js";

const JOINT_TRIES = 20;
const WAY_OUT =
  "Its regressors may be collinear, or far from 0 for how little they vary: centre and rescale them, drop one, or tighten the priors.";

/** The posteriors of independent weighted regressions, each with `size` coefficients. */
export class NormalPosterior {
  /** For each regression: the lower triangle of its precision, in a square, then precision x mean. */
  sums: Float64Array = new Float64Array(0);
  /** The coefficients: the current ones before `draw`, and the new ones after it. */
  value: Float64Array = new Float64Array(0);
  private size: number = 0;
  private bounds: Float64Array = new Float64Array(0);
  private replaced: Float64Array = new Float64Array(0);
  private precision: Float64Array = new Float64Array(0);
  private factor: Float64Array = new Float64Array(0);
  private whitened: Float64Array = new Float64Array(0);
  private claim: number = 0;
  private isTruncated: boolean = false;
  /** The candidates so far, or Infinity if the first was no plain draw and so may have no successor. */
  private tries: number = 0;
  private readonly ellipse: Ellipse;
  // The slopes of the observation in hand. A row of a large design has few that are not zero.
  private slopes: number = 0;
  private readonly coordinates: number[] = [];
  private readonly components: number[] = [];
  private readonly values: number[] = [];

  /** `mayKeepValues` says that a draw may move on from the current values, and need not be fresh. */
  constructor(
    private readonly context: Context,
    private readonly name: string,
    private readonly mayKeepValues: boolean = false,
  ) {
    this.ellipse = new Ellipse(context.random);
  }

  reset(regressions: number, size: number): void {
    this.size = size;
    if (this.value.length < size) {
      [this.value, this.replaced, this.whitened] = [0, 1, 2].map(() => new Float64Array(size));
      [this.precision, this.factor] = [0, 1].map(() => new Float64Array(size * size));
    }
    if (this.sums.length < regressions * size * (size + 1))
      this.sums = new Float64Array(regressions * size * (size + 1));
    if (this.bounds.length < 2 * regressions * size)
      this.bounds = new Float64Array(2 * regressions * size);
    this.sums.fill(0);
    for (let at = 0; at < this.bounds.length; at++)
      this.bounds[at] = at % 2 === 0 ? -Infinity : Infinity;
  }

  /** The next observation's deviation grows by `value` for each unit of this coefficient. */
  slope(coordinate: number, value: number, component: number = 0): void {
    this.coordinates[this.slopes] = coordinate;
    this.components[this.slopes] = component;
    this.values[this.slopes++] = value;
  }

  observe(regression: number, intercept: number, precision: number): void {
    const { sums, size, coordinates, values, slopes } = this;
    const start = regression * size * (size + 1);
    for (let a = 0; a < slopes; a++) {
      const weighted = precision * values[a];
      const row = start + coordinates[a] * size;
      sums[start + size * size + coordinates[a]] -= weighted * intercept;
      for (let b = 0; b < slopes; b++) {
        if (coordinates[b] <= coordinates[a]) sums[row + coordinates[b]] += weighted * values[b];
      }
    }
    this.slopes = 0;
  }

  observeVector(
    regression: number,
    intercept: Float64Array,
    precision: Float64Array,
    length: number,
  ): void {
    const { sums, size, coordinates, components, values, slopes } = this;
    const start = regression * size * (size + 1);
    for (let a = 0; a < slopes; a++) {
      const row = components[a] * length;
      let weighted = 0;
      for (let at = 0; at < length; at++) weighted += precision[row + at] * intercept[at];
      sums[start + size * size + coordinates[a]] -= values[a] * weighted;
      for (let b = 0; b < slopes; b++) {
        if (coordinates[b] > coordinates[a]) continue;
        sums[start + coordinates[a] * size + coordinates[b]] +=
          values[a] * precision[row + components[b]] * values[b];
      }
    }
    this.slopes = 0;
  }

  truncate(regression: number, coordinate: number, low: number, high: number): void {
    this.isTruncated = true;
    this.bounds[2 * (regression * this.size + coordinate)] = low;
    this.bounds[2 * (regression * this.size + coordinate) + 1] = high;
  }

  /** Leaves the posterior mean in `value`. */
  mode(regression: number): void {
    this.factorise(regression);
    this.unwhiten(0, 0);
  }

  draw(regression: number): void {
    const { modes } = this.context;
    this.tries = Infinity;
    if (modes) {
      this.mode(regression);
      const logDeterminant = logDeterminantFromCholesky(this.factor, this.size);
      return modes.settle(0.5 * (logDeterminant - this.size * Math.log(2 * Math.PI)), 0);
    }
    this.factorise(regression);
    this.replaced.set(this.value);
    const { proposal } = this.context;
    if (this.mayKeepValues && Number.isNaN(this.factor[0])) return this.drawIfSingular(regression);
    // A position that is defined, not drawn, has no value before its first draw.
    const isRelaxed =
      this.context.relaxing && !this.isTruncated && !Number.isNaN(this.scoreOf(this.value, 0));
    let isInside = proposal.mode === "score";
    // The chance that every try fails does not depend on the current value, so falling back on
    // one coordinate at a time leaves the posterior as it is.
    for (let tries = 0; tries < JOINT_TRIES && !isInside; tries++) {
      if (isRelaxed) this.unwhiten(NOISE, CORRELATION);
      else this.unwhiten(1, 0);
      isInside = this.isInside(regression);
    }
    if (!isInside) this.drawEachCoordinate(regression);
    if (proposal.mode !== "off") {
      proposal.logDensity +=
        this.logKernel(this.value) + 0.5 * logDeterminantFromCholesky(this.factor, this.size);
    }
    if (!isRelaxed && !this.isTruncated && proposal.mode === "off") this.tries = 1;
    this.makeClaim();
  }

  /**
   * Takes the verdict of the requirements on `value`, and says whether it now holds another candidate.
   * These are fresh draws, and then elliptical slice steps, which are valid as the fallback above is.
   */
  retry(holds: boolean): boolean {
    const { ellipse, value, size } = this;
    if (!holds) this.reject();
    if (this.tries === Infinity || (holds && this.tries <= JOINT_TRIES)) return false;
    if (this.tries++ < JOINT_TRIES) this.unwhiten(1, 0);
    else {
      if (holds) this.replaced.set(value);
      if (this.tries === JOINT_TRIES + 1) ellipse.begin(size);
      else if (!ellipse.advance(holds)) return false;
      for (let at = 0; at < size; at++)
        value[at] = this.whitened[at] + ellipse.coordinate(at, this.scoreOf(this.replaced, at));
      solveLowerTransposed(this.factor, value, size);
    }
    this.makeClaim();
    return true;
  }

  private makeClaim(): void {
    if (!this.context.auditing) return;
    this.claim = this.logKernel(this.value) - this.logKernel(this.replaced);
    this.context.claimed += this.claim;
    for (let at = 0; at < this.size; at++) {
      const own = this.precision[at * this.size + at];
      this.context.rounding.add(own, this.replaced[at], this.value[at]);
    }
  }

  /** Takes back the last draw. */
  reject(): void {
    this.context.claimed -= this.claim;
    this.value.set(this.replaced);
  }

  /**
   * Rounding can lose the prior beside a huge regressor, as in a regime of one row. Whether it does
   * rests on the other variables alone, so a step that needs no factor may stand in, or a proposal fail.
   */
  private drawIfSingular(regression: number): void {
    this.claim = 0;
    this.context.rounding.giveUp();
    if (this.context.proposal.mode === "off") this.drawEachCoordinate(regression);
    else this.context.proposal.logDensity = NaN;
  }

  private factorise(regression: number): void {
    const { sums, size, precision, whitened } = this;
    const start = regression * size * (size + 1);
    for (let row = 0; row < size; row++) {
      whitened[row] = sums[start + size * size + row];
      for (let column = 0; column <= row; column++) {
        precision[row * size + column] = precision[column * size + row] =
          sums[start + row * size + column];
      }
    }
    solveLower(cholesky(this.factor, precision, size), whitened, size);
  }

  private unwhiten(noise: number, correlation: number): void {
    const { value, size } = this;
    for (let at = 0; at < size; at++) {
      const kept = correlation && correlation * this.scoreOf(this.replaced, at);
      value[at] = this.whitened[at] + kept + (noise && noise * this.context.random.normal());
    }
    solveLowerTransposed(this.factor, value, size);
    for (let at = 0; at < size; at++) {
      if (!Number.isFinite(value[at])) throw numericalFailure(this.name, "regression", WAY_OUT);
    }
  }

  private isInside(regression: number): boolean {
    const { value, bounds, size } = this;
    for (let at = 0; at < size; at++) {
      const bound = 2 * (regression * size + at);
      if (value[at] < bounds[bound] || value[at] > bounds[bound + 1]) return false;
    }
    return true;
  }

  private drawEachCoordinate(regression: number): void {
    const { value, bounds, size, precision } = this;
    value.set(this.replaced);
    for (let row = 0; row < size; row++) {
      let shift = this.sums[regression * size * (size + 1) + size * size + row];
      for (let column = 0; column < size; column++) {
        if (column !== row) shift -= precision[row * size + column] * value[column];
      }
      const own = precision[row * size + row];
      const bound = 2 * (regression * size + row);
      value[row] = drawNormalBetween(
        this.context.random,
        bounds[bound],
        bounds[bound + 1],
        shift / own,
        own ** -0.5,
      );
      if (!Number.isFinite(value[row])) throw numericalFailure(this.name, "regression", WAY_OUT);
    }
  }

  /** One coordinate of a point in units in which the posterior is standard normal. */
  private scoreOf(point: Float64Array, column: number): number {
    let score = -this.whitened[column];
    for (let row = column; row < this.size; row++)
      score += this.factor[row * this.size + column] * point[row];
    return score;
  }

  private logKernel(point: Float64Array): number {
    let squares = 0;
    for (let column = 0; column < this.size; column++) squares += this.scoreOf(point, column) ** 2;
    return -0.5 * squares;
  }
}
