/** With more bases than this, their products are not kept. */
const MOST_KEPT = 2048;

/**
 * Every column that one line's design could have. A column is a weight times a basis. The bases
 * are handed over at each sweep, and their cross-products are kept for as long as none changes.
 */
export class Columns {
  count: number = 0;
  /** For each column: the element that switches it on, or -1, and the value at which it does. */
  readonly owners: number[] = [];
  readonly values: number[] = [];
  readonly coordinates: number[] = [];
  /** For each column, its part of precision x mean. */
  readonly shifts: number[] = [];
  private readonly components: number[] = [];
  private readonly weights: number[] = [];
  private readonly basisOf: number[] = [];

  private side: number = 1;
  private readonly precision: number[] = [];
  private rows: number = 0;
  private readonly rowWeights: number[] = [];
  private intercepts: number = 0;
  /** Each row's intercepts, times its weight. */
  private readonly weighted: number[] = [];

  private readonly bases: Float64Array[] = [];
  private basisCount: number = 0;
  private spare: Float64Array = new Float64Array(0);
  /** The latest basis times each component's intercepts. */
  private readonly crossed: number[] = [];
  /** NaN until asked for. */
  private products: Float64Array = new Float64Array(0);
  private stride: number = 0;
  private isStale: boolean = true;

  begin(side: number): void {
    this.side = side;
    this.count = this.rows = this.intercepts = this.basisCount = 0;
  }

  setPrecision(precision: number): void {
    this.precision[0] = precision;
  }

  setPrecisionMatrix(precision: Float64Array): void {
    for (let at = 0; at < this.side * this.side; at++) this.precision[at] = precision[at];
  }

  /** Starts a row, whose precision is this multiple of the common one. */
  row(weight: number): void {
    if (this.rowWeights[this.rows] !== weight) this.isStale = true;
    this.rowWeights[this.rows++] = weight;
  }

  /** The row's next component's deviation where the coefficients are zero. */
  intercept(value: number): void {
    this.weighted[this.intercepts++] = value * this.rowWeights[this.rows - 1];
  }

  /** Room for a basis, to be filled before `keepBasis`. */
  nextBasis(): Float64Array {
    if (this.spare.length !== this.rows) this.spare = new Float64Array(this.rows);
    return this.spare;
  }

  keepBasis(): void {
    const { spare, rows, side, weighted } = this;
    const old = this.bases[this.basisCount] as Float64Array | undefined;
    let isSame = old?.length === rows;
    for (let row = 0; old && isSame && row < rows; row++) isSame = old[row] === spare[row];
    for (let component = 0; component < side; component++) {
      let sum = 0;
      for (let row = 0; row < rows; row++) sum += spare[row] * weighted[row * side + component];
      this.crossed[component] = sum;
    }
    if (!isSame) {
      this.isStale = true;
      this.bases[this.basisCount] = spare;
      this.spare = old ?? new Float64Array(rows);
    }
    this.basisCount++;
  }

  /** A multiple of the latest basis, in one component's slope in one coefficient. */
  column(
    owner: number,
    value: number,
    coordinate: number,
    component: number,
    weight: number,
  ): void {
    if (weight === 0) return;
    const { side } = this;
    const at = this.count++;
    this.owners[at] = owner;
    this.values[at] = value;
    this.coordinates[at] = coordinate;
    this.components[at] = component;
    this.weights[at] = weight;
    this.basisOf[at] = this.basisCount - 1;
    let shift = 0;
    for (let other = 0; other < side; other++)
      shift -= this.precision[component * side + other] * this.crossed[other];
    this.shifts[at] = weight * shift;
  }

  /** Follows the last column. */
  end(): void {
    const stride = this.basisCount <= MOST_KEPT ? this.basisCount : 0;
    if (this.products.length < stride * stride) this.products = new Float64Array(stride * stride);
    if (this.isStale || stride !== this.stride) this.products.fill(NaN);
    this.stride = stride;
    this.isStale = false;
  }

  /** What two columns add to the coefficients' precision. */
  product(first: number, second: number): number {
    const { basisOf, components, weights, stride } = this;
    const a = Math.max(basisOf[first], basisOf[second]);
    const b = Math.min(basisOf[first], basisOf[second]);
    let sum = stride > 0 ? this.products[a * stride + b] : NaN;
    if (Number.isNaN(sum)) {
      sum = this.crossProduct(this.bases[a], this.bases[b]);
      if (stride > 0) this.products[a * stride + b] = sum;
    }
    const precision = this.precision[components[first] * this.side + components[second]];
    return weights[first] * weights[second] * precision * sum;
  }

  private crossProduct(left: Float64Array, right: Float64Array): number {
    const { rows, rowWeights } = this;
    let sum = 0;
    for (let row = 0; row < rows; row++) sum += rowWeights[row] * left[row] * right[row];
    return sum;
  }
}
