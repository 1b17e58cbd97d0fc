import { Scratch } from "../../../math/scratch.js";

/**
 * Sums for regressions of several equations on the same regressors. Rows that share a precision P
 * add P ⊗ Σxx' to the coefficients' precision, so only Σxx' and Σxe' are gathered row by row.
 */
export class CrossProducts {
  isEmpty: boolean = true;
  private regressions: number = 0;
  private width: number = 0;
  private equations: number = 0;
  /** For each regression and regressor: its products with the regressors up to it, then with the intercepts. */
  private products: Float64Array = new Float64Array(0);
  private rows: Float64Array = new Float64Array(0);
  /** The coordinates and the size that `terms` was made for. */
  private known: Float64Array = new Float64Array(0);
  private terms: Int32Array = new Int32Array(0);
  private readonly productMemory = new Scratch();
  private readonly rowMemory = new Scratch();

  reset(regressions: number, width: number, equations: number): void {
    this.isEmpty = true;
    this.regressions = regressions;
    this.width = width;
    this.equations = equations;
    const length = regressions * width * (width + equations);
    this.products = this.productMemory.take(length).fill(0, 0, length);
    this.rows = this.rowMemory.take(regressions).fill(0, 0, regressions);
  }

  /** Equation i deviates by `intercepts[i]` plus its coefficients times `slopes`. */
  add(regression: number, slopes: Float64Array, intercepts: Float64Array): void {
    const { products, width, equations } = this;
    this.isEmpty = false;
    this.rows[regression]++;
    let start = regression * width * (width + equations);
    for (let a = 0; a < width; a++, start += width + equations) {
      const slope = slopes[a];
      for (let b = 0; b <= a; b++) products[start + b] += slope * slopes[b];
      for (let i = 0; i < equations; i++) products[start + width + i] += slope * intercepts[i];
    }
  }

  /**
   * Adds the rows to the sums of a `NormalPosterior` with `size` coefficients. `coordinates` says
   * which coefficient each equation has on each regressor; equations may share one.
   */
  addTo(
    sums: Float64Array,
    size: number,
    coordinates: Float64Array,
    precision: Float64Array,
  ): void {
    const { products, width, equations } = this;
    const stride = width + equations;
    const terms = this.termsFor(size, coordinates);
    for (let regression = 0; regression < this.regressions; regression++) {
      if (this.rows[regression] === 0) continue;
      const from = regression * width * stride;
      const to = regression * size * (size + 1);
      for (let at = 0; at < terms.length; at += 3)
        sums[to + terms[at]] += precision[terms[at + 1]] * products[from + terms[at + 2]];
      for (let i = 0; i < equations; i++) {
        for (let a = 0; a < width; a++) {
          let weighted = 0;
          for (let j = 0; j < equations; j++)
            weighted += precision[i * equations + j] * products[from + a * stride + width + j];
          sums[to + size * size + (coordinates[i * width + a] | 0)] -= weighted;
        }
      }
    }
  }

  /** The lower triangle of P ⊗ Σxx', in threes: where a term goes, its cell of P, and its product. */
  private termsFor(size: number, coordinates: Float64Array): Int32Array {
    const { width, equations, known } = this;
    const count = width * equations;
    let isKnown = known[count] === size;
    for (let at = 0; at < count; at++) isKnown &&= known[at] === coordinates[at];
    if (isKnown) return this.terms;
    const terms: number[] = [];
    for (let first = 0; first < count; first++) {
      for (let second = 0; second < count; second++) {
        if (coordinates[second] > coordinates[first]) continue;
        const [a, b] = [first % width, second % width];
        terms.push(
          coordinates[first] * size + coordinates[second],
          ((first - a) / width) * equations + (second - b) / width,
          Math.max(a, b) * (width + equations) + Math.min(a, b),
        );
      }
    }
    this.known = Float64Array.from([...coordinates.subarray(0, count), size]);
    return (this.terms = Int32Array.from(terms));
  }
}
