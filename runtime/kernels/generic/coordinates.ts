import { cholesky } from "../../math/index.js";
import { Scratch, lengthened } from "../../math/scratch.js";

/** Beyond this a log has no double behind it. */
const LARGEST_LOG = 691;

/**
 * A point of unconstrained space. Generated code `put`s its variables in, and `take`s them out
 * again in the same order, which adds up the log Jacobian.
 */
export class Coordinates {
  protected point: Float64Array = new Float64Array(8);
  protected size: number = 0;
  protected cursor: number = 0;
  protected logJacobian: number = 0;
  protected smallestWidth: number = 0;
  /** False once weights are in: their coordinates have one direction too many to learn a shape. */
  protected hasShape: boolean = true;
  /** Whether the log Jacobian has its constants, as it must where dimensions are compared. */
  protected hasWholeJacobian: boolean = false;
  private readonly matrix = new Scratch();
  private readonly factor = new Scratch();

  put(value: number, low: number, high: number): void {
    if (low === -Infinity && high === Infinity) return this.push(value);
    const above = low === -Infinity ? 0 : Math.log(value - low);
    const below = high === Infinity ? 0 : Math.log(high - value);
    this.push(Math.max(-LARGEST_LOG, Math.min(LARGEST_LOG, above - below)));
  }

  take(low: number, high: number): number {
    const z = this.point[this.cursor++];
    if (low === -Infinity && high === Infinity) return z;
    if (Math.abs(z) > LARGEST_LOG) this.logJacobian = -Infinity;
    if (high === Infinity) {
      this.logJacobian += z;
      return low + Math.exp(z);
    }
    if (low === -Infinity) {
      this.logJacobian -= z;
      return high - Math.exp(-z);
    }
    if (this.hasWholeJacobian) this.logJacobian += Math.log(high - low);
    const odds = Math.exp(-Math.abs(z));
    const fromEnd = ((high - low) * odds) / (1 + odds);
    this.logJacobian -= Math.abs(z) + 2 * Math.log1p(odds);
    return z < 0 ? low + fromEnd : high - fromEnd;
  }

  /** An integer is the floor of a real that is uniform above it. */
  putInteger(value: number, fraction: number): void {
    this.smallestWidth = 2;
    this.push(value + fraction);
  }

  takeInteger(): number {
    return Math.floor(this.point[this.cursor++]);
  }

  /** A positive definite matrix, as its Cholesky factor with the diagonal in logs. */
  putMatrix(values: Float64Array, offset: number, side: number): void {
    const matrix = this.matrix.take(side * side);
    for (let at = 0; at < side * side; at++) matrix[at] = values[offset + at];
    const factor = cholesky(this.factor.take(side * side), matrix, side);
    for (let row = 0; row < side; row++) {
      for (let column = 0; column < row; column++) this.push(factor[row * side + column]);
      this.push(Math.log(factor[row * side + row]));
    }
  }

  takeMatrix(values: Float64Array, offset: number, side: number): void {
    if (this.hasWholeJacobian) this.logJacobian += side * Math.LN2;
    const factor = this.factor.take(side * side);
    for (let row = 0; row < side; row++) {
      for (let column = 0; column < row; column++)
        factor[row * side + column] = this.point[this.cursor++];
      const logDiagonal = this.point[this.cursor++];
      factor[row * side + row] = Math.exp(logDiagonal);
      this.logJacobian += (side - row + 1) * logDiagonal;
      for (let column = 0; column <= row; column++) {
        let sum = 0;
        for (let at = 0; at <= column; at++)
          sum += factor[row * side + at] * factor[column * side + at];
        values[offset + row * side + column] = values[offset + column * side + row] = sum;
      }
    }
  }

  /** Weights, as their logs up to a constant. A weight that is exactly zero stays so. */
  putWeights(logWeights: Float64Array, offset: number, size: number): void {
    this.hasShape = false;
    for (let at = 0; at < size; at++) this.push(logWeights[offset + at]);
  }

  takeWeights(weights: Float64Array, logWeights: Float64Array, offset: number, size: number): void {
    const { point, cursor } = this;
    let largest = -Infinity;
    let sum = 0;
    for (let at = 0; at < size; at++) largest = Math.max(largest, point[cursor + at]);
    for (let at = 0; at < size; at++) sum += Math.exp(point[cursor + at] - largest);
    for (let at = 0; at < size; at++) {
      const logWeight = point[cursor + at] - largest - Math.log(sum);
      logWeights[offset + at] = logWeight;
      weights[offset + at] = Math.exp(logWeight);
      if (logWeight > -Infinity) this.logJacobian += logWeight;
    }
    this.cursor += size;
  }

  private push(z: number): void {
    if (this.size === this.point.length) this.point = lengthened(this.point, 2 * this.size);
    this.point[this.size++] = z;
  }
}
