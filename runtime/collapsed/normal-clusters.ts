import { logRising } from "../math/index.js";
import { Clusters, SMALLEST_SHARE } from "./clusters.js";

// An entry is a weighted row of a regression: its regressors, and then its responses.
const WEIGHT = 0;
const ADDED_DEGREES = 1;
const ROW = 2;

// A record has these fields, and then, for each column of a row, a line of `side + 1` numbers.
const DEGREES = 0;
/** The widening that the last row added or removed brought, and the log normaliser that it had. */
const ADDING = 1;
const REMOVING = 3;
const LINES = 5;

const CACHED_DEGREES = 1024;
/** A pivot below this share of its diagonal entry is rounding error. */
const NEGLIGIBLE_PIVOT = 1e-15;

/**
 * A regression in each cluster, with an unknown variance or covariance matrix of its own, or with
 * known weights. The weighted cross-products of the rows are held as U'DU, with U unit triangular,
 * and are updated by the rotations of Gentleman (1973). They are never formed, so data far from
 * zero lose no digits. Line i of a record has D[i] at place i, the rest of U's row after it, and
 * at its end the largest that D[i] has been.
 */
export class NormalClusters extends Clusters {
  private regressors: number = 0;
  private responses: number = 0;
  private side: number = 0;
  /** How many columns have a pivot: with known weights, the response needs none. */
  private pivots: number = 0;
  /** The slopes of the observation in hand: a row for each of its components. */
  private design: Float64Array = new Float64Array(0);
  private factors: Float64Array = new Float64Array(0);
  private row: Float64Array = new Float64Array(0);
  private readonly cachedDegrees = new Float64Array(CACHED_DEGREES).fill(NaN);
  private readonly cachedRatio = new Float64Array(CACHED_DEGREES);

  /** `scaleSide` is 1 for an unknown variance, a covariance matrix's side, or 0 if there is none. */
  reset(
    sites: number,
    priors: number,
    replicas: number,
    regressors: number,
    scaleSide: number,
  ): void {
    this.regressors = regressors;
    this.responses = Math.max(1, scaleSide);
    this.pivots = regressors + scaleSide;
    const side = (this.side = regressors + this.responses);
    if (this.row.length < side) this.row = new Float64Array(side);
    this.lay(sites, priors, replicas, ROW + side, LINES + this.pivots * (side + 1));
  }

  /** The next observation's deviation grows by `value` for each unit of this coefficient. */
  slope(coordinate: number, value: number, component: number = 0): void {
    this.reserveDesign(component + 1);
    this.design[component * this.regressors + coordinate] += value;
  }

  observe(cell: number, intercept: number, precision: number): void {
    const entry = this.appendRow(cell, precision);
    this.entries.values[entry + ROW + this.regressors] = intercept;
  }

  /** Several responses with the same slopes, and `weight` times the cluster's precision matrix. */
  observeJointly(cell: number, intercepts: Float64Array, weight: number): void {
    const start = this.appendRow(cell, weight) + ROW + this.regressors;
    for (let at = 0; at < this.responses; at++) this.entries.values[start + at] = intercepts[at];
  }

  /** Correlated components become as many independent rows. */
  observeVector(
    cell: number,
    intercepts: Float64Array,
    precision: Float64Array,
    length: number,
  ): void {
    this.reserveDesign(length);
    const { design, regressors } = this;
    const factors = this.factorise(precision, length);
    for (let line = 0; line < length; line++) {
      const start = this.append(cell, factors[line * length + line], 1) + ROW;
      const { values } = this.entries;
      for (let component = line; component < length; component++) {
        const share = component === line ? 1 : factors[line * length + component];
        for (let at = 0; at < regressors; at++)
          values[start + at] += share * design[component * regressors + at];
        values[start + regressors] += share * intercepts[component];
      }
    }
    design.fill(0);
  }

  /** Adds to the parameters of a gamma precision or of an inverse gamma variance. */
  tally(cell: number, shape: number, rate: number): void {
    const entry = this.append(cell, 2 * rate, 2 * shape);
    this.entries.values[entry + ROW + this.regressors] = 1;
  }

  /** The same for a Wishart or inverse Wishart matrix. */
  tallyMatrix(cell: number, df: number, scatter: Float64Array): void {
    const { responses: side, regressors } = this;
    const factors = this.factorise(scatter, side);
    for (let line = 0; line < side; line++) {
      const entry = this.append(cell, factors[line * side + line], line === 0 ? df : 0);
      for (let at = line; at < side; at++)
        this.entries.values[entry + ROW + regressors + at] =
          at === line ? 1 : factors[line * side + at];
    }
  }

  protected include(record: number, entry: number): void {
    this.rotate(record, entry, 1);
  }

  protected exclude(record: number, entry: number): boolean {
    return this.rotate(record, entry, -1);
  }

  protected logPredictive(record: number, first: number): number {
    const logDensity = this.logGain(record, first, 1);
    return this.entries.next(first) < 0 ? logDensity : logDensity + this.laterRows(record, first);
  }

  protected logPredictiveWithout(record: number, entry: number): number {
    return this.entries.next(entry) < 0 ? -this.logGain(record, entry, -1) : NaN;
  }

  /** The log density of the rows after a list's first, each given those before it. */
  private laterRows(record: number, first: number): number {
    const { entries } = this;
    let logDensity = 0;
    this.copy(record, 0, this.width);
    for (let entry = first; entries.next(entry) >= 0; entry = entries.next(entry)) {
      this.rotate(0, entry, 1);
      logDensity += this.logGain(0, entries.next(entry), 1);
    }
    return logDensity;
  }

  /** What adding a row, or taking it out, would add to the log marginal likelihood. */
  private logGain(record: number, entry: number, sign: number): number {
    const { records, row, side, regressors, pivots } = this;
    const { values } = this.entries;
    let leverage = 0;
    let squares = 0;
    for (let column = 0; column < side; column++) {
      let residual = values[entry + ROW + column];
      let at = record + LINES + column;
      for (let earlier = 0; earlier < column; earlier++, at += side + 1)
        residual -= row[earlier] * records[at];
      row[column] = residual;
      if (column < regressors) leverage += (residual * residual) / records[at];
      else squares += column < pivots ? (residual * residual) / records[at] : residual * residual;
    }
    const weight = sign * values[entry + WEIGHT];
    const widening = 1 + weight * leverage;
    squares *= weight / widening;
    if (!(widening > SMALLEST_SHARE)) return NaN;
    const cache = record + (sign > 0 ? ADDING : REMOVING);
    if (records[cache] !== widening) this.normalise(record, cache, widening, sign);
    if (pivots < side) return records[cache + 1] - 0.5 * squares;
    if (!(1 + squares > SMALLEST_SHARE)) return NaN;
    const power = 0.5 * (records[record + DEGREES] + sign);
    return records[cache + 1] - power * this.math.log(1 + squares);
  }

  private normalise(record: number, cache: number, widening: number, sign: number): void {
    const { records, side, responses, math } = this;
    let logScale = responses * math.log(widening);
    for (let column = this.regressors; column < this.pivots; column++)
      logScale += sign * math.log(records[record + LINES + column * (side + 2)]);
    const fewer = records[record + DEGREES] + Math.min(sign, 0);
    records[cache] = widening;
    records[cache + 1] = (this.pivots < side ? 0 : sign * this.logGammaRatio(fewer)) - logScale / 2;
  }

  /** What one more degree of freedom adds to the log of the multivariate gamma function. */
  private logGammaRatio(degrees: number): number {
    const slot = degrees & (CACHED_DEGREES - 1);
    if (this.cachedDegrees[slot] !== degrees) {
      this.cachedDegrees[slot] = degrees;
      this.cachedRatio[slot] = logRising((degrees + 1 - this.responses) / 2, this.responses / 2);
    }
    return this.cachedRatio[slot];
  }

  /** Adds a row or takes it out, and says whether every pivot kept enough of its digits. */
  private rotate(record: number, entry: number, sign: number): boolean {
    const { records, row, side, pivots } = this;
    const { values } = this.entries;
    records[record + DEGREES] += sign * values[entry + ADDED_DEGREES];
    records[record + ADDING] = records[record + REMOVING] = 0;
    for (let column = 0; column < side; column++) row[column] = values[entry + ROW + column];
    let weight = sign * values[entry + WEIGHT];
    for (let column = 0; column < pivots && weight !== 0; column++) {
      const residual = row[column];
      if (residual === 0) continue;
      const line = record + LINES + column * (side + 1);
      const old = records[line + column];
      const pivot = old + weight * residual * residual;
      if (pivot > records[line + side]) records[line + side] = pivot;
      else if (sign < 0 && !(pivot > SMALLEST_SHARE * records[line + side])) return false;
      records[line + column] = pivot;
      weight /= pivot;
      const gain = weight * residual;
      weight *= old;
      for (let later = column + 1; later < side; later++) {
        row[later] -= residual * records[line + later];
        records[line + later] += gain * row[later];
      }
    }
    return true;
  }

  private append(cell: number, weight: number, degrees: number): number {
    const entry = this.entries.append(cell);
    this.entries.values[entry + WEIGHT] = weight;
    this.entries.values[entry + ADDED_DEGREES] = degrees;
    return entry;
  }

  /** An entry whose regressors are the slopes in hand. */
  private appendRow(cell: number, weight: number): number {
    this.reserveDesign(1);
    const entry = this.append(cell, weight, 1);
    for (let at = 0; at < this.regressors; at++) {
      this.entries.values[entry + ROW + at] = this.design[at];
      this.design[at] = 0;
    }
    return entry;
  }

  private reserveDesign(components: number): void {
    if (this.design.length >= components * this.regressors) return;
    const old = this.design;
    this.design = new Float64Array(components * this.regressors);
    this.design.set(old);
  }

  /** A positive semidefinite matrix as U'DU, with D on the diagonal and U above it. */
  private factorise(matrix: Float64Array, side: number): Float64Array {
    if (this.factors.length < side * side) this.factors = new Float64Array(side * side);
    const { factors } = this;
    for (let line = 0; line < side; line++) {
      const diagonal = line * side + line;
      for (let column = line; column < side; column++) {
        let rest = matrix[line * side + column];
        for (let above = 0, at = 0; above < line; above++, at += side)
          rest -= factors[at + line] * factors[at + above] * factors[at + column];
        if (column === line) {
          factors[diagonal] = rest <= NEGLIGIBLE_PIVOT * matrix[diagonal] ? 0 : rest;
        } else factors[line * side + column] = factors[diagonal] && rest / factors[diagonal];
      }
    }
    return factors;
  }
}
