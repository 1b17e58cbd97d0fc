/**
 * How far rounding can move the change in log density that a regression claims. Forming and
 * factorising the normal equations disturbs entry (i, j) of the precision A by up to a unit of
 * rounding for each row and coefficient, times sqrt(A[i, i] A[j, j]). With huge and nearly collinear
 * regressors, as in an explosive autoregression, that is far more than the density itself loses.
 */
export class ClaimRounding {
  private coefficients: number = 0;
  /** Sums over the coefficients, each in units of its conditional standard deviation. */
  private distance: number = 0;
  private extent: number = 0;

  reset(): void {
    this.coefficients = this.distance = this.extent = 0;
  }

  /** `precision` is the coefficient's own entry of A. */
  add(precision: number, former: number, drawn: number): void {
    const scale = Math.sqrt(precision);
    this.coefficients++;
    this.distance += scale * Math.abs(drawn - former);
    this.extent += scale * (Math.abs(drawn) + Math.abs(former));
  }

  /** Rounding has left no factor to make a claim from. */
  giveUp(): void {
    this.distance = this.extent = Infinity;
  }

  /** To first order, on the error of (x' - x) . (b - A (x' + x) / 2). */
  bound(rows: number): number {
    return Number.EPSILON * (rows + this.coefficients + 1) * this.distance * this.extent;
  }
}
