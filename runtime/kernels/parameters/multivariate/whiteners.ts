import { cholesky, logDeterminantFromCholesky, solveLower } from "../../../math/cholesky.js";
import { LOG_SQRT_TWO_PI } from "../../../math/elementary.js";
import { Scratch } from "../../../math/scratch.js";

/** Vector normals, each factorised once so that it can score many rows with no division or logarithm. */
export class Whiteners {
  private side: number = 0;
  /** For each normal: its log density at the mean, then a packed lower triangle W with precision W'W. */
  private table: Float64Array = new Float64Array(0);
  private stride: number = 0;
  private readonly tableMemory = new Scratch();
  private readonly factor = new Scratch();
  private readonly work = new Scratch();

  reset(normals: number, side: number): void {
    this.side = side;
    this.stride = 1 + (side * (side + 1)) / 2;
    this.table = this.tableMemory.take(normals * this.stride);
  }

  setCovariance(normal: number, covariance: Float64Array): void {
    const { side, table } = this;
    const factor = cholesky(this.factor.take(side * side), covariance, side);
    const start = normal * this.stride;
    table[start] = -0.5 * logDeterminantFromCholesky(factor, side) - side * LOG_SQRT_TWO_PI;
    const unit = this.work.take(side);
    for (let column = 0; column < side; column++) {
      for (let row = 0; row < side; row++) unit[row] = Number(row === column);
      solveLower(factor, unit, side);
      for (let row = column; row < side; row++)
        table[start + 1 + (row * (row + 1)) / 2 + column] = unit[row];
    }
  }

  setPrecision(normal: number, precision: Float64Array): void {
    const { side, table } = this;
    // With rows and columns reversed, the Cholesky factor is W' reversed.
    const last = side * side - 1;
    const reversed = this.work.take(side * side);
    for (let at = 0; at <= last; at++) reversed[at] = precision[last - at];
    const factor = cholesky(this.factor.take(side * side), reversed, side);
    let at = normal * this.stride;
    table[at++] = 0.5 * logDeterminantFromCholesky(factor, side) - side * LOG_SQRT_TWO_PI;
    for (let row = 0; row < side; row++) {
      for (let column = 0; column <= row; column++)
        table[at++] = factor[last - column * side - row];
    }
  }

  /** Of the residual that starts at `offset`. A matrix that is not positive definite gives no density. */
  logDensity(normal: number, residuals: Float64Array, offset: number): number {
    const { side, table } = this;
    let at = normal * this.stride;
    let logDensity = table[at++];
    for (let row = 0; row < side; row++) {
      let whitened = 0;
      for (let column = 0; column <= row; column++)
        whitened += table[at++] * residuals[offset + column];
      logDensity -= 0.5 * whitened * whitened;
    }
    return logDensity < Infinity ? logDensity : -Infinity;
  }
}
