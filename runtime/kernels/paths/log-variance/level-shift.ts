import type { Context } from "../../../context.js";
import { lengthened } from "../../../math/scratch.js";
import { Slice } from "../../generic/slice.js";

const SMALLEST = 1e-300;
const LARGEST = 1e300;

/**
 * Slices along one amount by which some values are shifted and others are scaled (Liu and Sabatti
 * 2000). Generated code `hold`s the values, and its density takes them back in the same order.
 */
export class LevelShift extends Slice {
  private held: Float64Array = new Float64Array(16);
  private count: number = 0;

  constructor(context: Context, name: string, logDensity: () => number) {
    super(context, name, () => {
      this.count = 0;
      return logDensity();
    });
  }

  hold(value: number): void {
    if (this.count === this.held.length) this.held = lengthened(this.held, 2 * this.count);
    this.held[this.count++] = value;
  }

  /** A kernel's density need not rule out a value beyond its range, so the range is checked here. */
  shifted(rate: number, low: number, high: number): number {
    const value = this.held[this.count++] + rate * this.point[0];
    if (value < low || value > high) this.logJacobian = -Infinity;
    return value;
  }

  scaled(rate: number): number {
    const logFactor = rate * this.point[0];
    const value = this.held[this.count++] * Math.exp(logFactor);
    const isInside = logFactor === 0 || (value >= SMALLEST && value <= LARGEST);
    this.logJacobian += isInside ? logFactor : -Infinity;
    return value;
  }

  move(): void {
    this.put(0, -Infinity, Infinity);
    this.update();
    this.count = 0;
  }
}
