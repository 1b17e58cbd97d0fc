import type { Random } from "../../random.js";

/** A pivot this small beside its diagonal has lost nearly all its digits. */
const SMALLEST_PIVOT = 1e-12;

/**
 * The log density `g'x - x'Hx / 2` with a banded H. Each method works on a stretch of the
 * coordinates, and holds the others at zero.
 */
export class Band {
  /** H(i, j) is at `i * width + i - j` for j up to i. `factorise` leaves L and D of LDL' there. */
  readonly curvature: Float64Array;
  /** g, which `factorise` replaces by the solution of Lz = g. */
  readonly gradient: Float64Array;
  private readonly scaled: Float64Array;

  constructor(
    size: number,
    readonly width: number,
  ) {
    this.curvature = new Float64Array(size * width);
    this.gradient = new Float64Array(size);
    this.scaled = new Float64Array(width);
  }

  clear(from: number, to: number): void {
    this.curvature.fill(0, from * this.width, to * this.width);
    this.gradient.fill(0, from, to);
  }

  /**
   * Returns twice the height of the peak, `g'H⁻¹g`, or NaN if H is not positive definite. With
   * `mends`, a pivot that is not positive is made so instead.
   */
  factorise(from: number, to: number, mends: boolean = false): number {
    const { curvature, gradient, scaled, width } = this;
    let height = 0;
    for (let i = from; i < to; i++) {
      const own = i * width;
      let reach = Math.min(width - 1, i - from);
      while (reach > 0 && curvature[own + reach] === 0) reach--;
      const diagonal = curvature[own];
      let pivot = diagonal;
      let solved = gradient[i];
      for (let gap = reach; gap > 0; gap--) {
        const other = own - gap * width;
        let sum = curvature[own + gap];
        for (let far = reach; far > gap; far--) sum -= scaled[far] * curvature[other + far - gap];
        const entry = sum / curvature[other];
        scaled[gap] = sum;
        curvature[own + gap] = entry;
        pivot -= sum * entry;
        solved -= entry * gradient[i - gap];
      }
      if (!(pivot > SMALLEST_PIVOT * Math.abs(diagonal))) {
        if (!mends) return NaN;
        pivot = 1 + Math.abs(pivot);
      }
      curvature[own] = pivot;
      gradient[i] = solved;
      height += (solved * solved) / pivot;
    }
    return height;
  }

  logDeterminant(from: number, to: number): number {
    let total = 0;
    let product = 1;
    for (let i = from; i < to; i++) {
      const pivot = this.curvature[i * this.width];
      const next = product * pivot;
      if (next > 1e-200 && next < 1e200) product = next;
      else {
        total += Math.log(product);
        product = pivot;
      }
    }
    return total + Math.log(product);
  }

  /** Writes the place of the peak. */
  peak(out: Float64Array, from: number, to: number): void {
    for (let i = from; i < to; i++) out[i] = this.gradient[i] / this.curvature[i * this.width];
    this.solveBack(out, from, to);
  }

  /** Writes a draw of mean zero and precision H, and returns its `squaredLength`. */
  noise(random: Random, out: Float64Array, from: number, to: number): number {
    let squares = 0;
    for (let i = from; i < to; i++) {
      const normal = random.normal();
      squares += normal * normal;
      out[i] = normal / Math.sqrt(this.curvature[i * this.width]);
    }
    this.solveBack(out, from, to);
    return squares;
  }

  /** Replaces a point by its standardised residuals from the peak. */
  standardise(x: Float64Array, from: number, to: number): void {
    const { curvature, gradient, width } = this;
    for (let j = from; j < to; j++) {
      const reach = Math.min(width, to - j);
      let sum = x[j];
      for (let gap = 1; gap < reach; gap++) sum += curvature[(j + gap) * width + gap] * x[j + gap];
      x[j] = (curvature[j * width] * sum - gradient[j]) / Math.sqrt(curvature[j * width]);
    }
  }

  /** Writes the point that has these standardised residuals. */
  colour(residuals: Float64Array, out: Float64Array, from: number, to: number): void {
    for (let i = from; i < to; i++) {
      const pivot = this.curvature[i * this.width];
      out[i] = (this.gradient[i] + residuals[i] * Math.sqrt(pivot)) / pivot;
    }
    this.solveBack(out, from, to);
  }

  /** `x'Hx`, from the factors. */
  squaredLength(x: Float64Array, from: number, to: number): number {
    const { curvature, width } = this;
    let total = 0;
    for (let j = from; j < to; j++) {
      const reach = Math.min(width, to - j);
      let sum = x[j];
      for (let gap = 1; gap < reach; gap++) sum += curvature[(j + gap) * width + gap] * x[j + gap];
      total += curvature[j * width] * sum * sum;
    }
    return total;
  }

  private solveBack(x: Float64Array, from: number, to: number): void {
    const { curvature, width } = this;
    for (let j = to - 2; j >= from; j--) {
      const reach = Math.min(width, to - j);
      let sum = x[j];
      for (let gap = 1; gap < reach; gap++) sum -= curvature[(j + gap) * width + gap] * x[j + gap];
      x[j] = sum;
    }
  }
}

/**
 * Adds the gradient and curvature of the terms of some rows, at the paths' current values, to a
 * band whose first coordinate belongs to the row `origin`. Returns the sum of the terms.
 */
export type Expand = (
  first: number,
  end: number,
  curvature: Float64Array,
  gradient: Float64Array,
  origin: number,
) => number;
