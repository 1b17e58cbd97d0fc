import { logRising } from "../../math/index.js";
import { lengthened } from "../../math/scratch.js";
import { type Candidates, Clusters, SMALLEST_SHARE } from "./clusters.js";

/** An entry is a weighted row of a regression: its regressors, and then its responses. */
const enum Entry {
  Weight = 0,
  Degrees = 1,
  Row = 2,
}

const enum Field {
  Degrees = 0,
  /** One plus the leverage of the last row scored, which seldom changes, and its log normaliser. */
  Adding = 1,
  /** The same for a row that the record has in it. */
  Removing = 3,
  /** Γ((degrees + 1) / 2) / Γ(degrees / 2), or 0 if that is not known. */
  GammaRatio = 5,
  /** A line of `side + 1` numbers for each pivot. */
  Lines = 6,
}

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
  private readonly spare: Candidates = {
    count: 1,
    own: -1,
    weights: Float64Array.of(1),
    scores: Float64Array.of(0),
  };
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
    this.lay(sites, priors, replicas, Entry.Row + side, Field.Lines + this.pivots * (side + 1));
  }

  /** The next observation's deviation grows by `value` for each unit of this coefficient. */
  slope(coordinate: number, value: number, component: number = 0): void {
    this.reserveDesign(component + 1);
    this.design[component * this.regressors + coordinate] += value;
  }

  observe(cell: number, intercept: number, precision: number): void {
    const entry = this.appendRow(cell, precision);
    this.entries.values[entry + Entry.Row + this.regressors] = intercept;
  }

  /** Several responses with the same slopes, and `weight` times the cluster's precision matrix. */
  observeJointly(cell: number, intercepts: Float64Array, weight: number): void {
    const start = this.appendRow(cell, weight) + Entry.Row + this.regressors;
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
      const start = this.append(cell, factors[line * length + line], 1) + Entry.Row;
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
    this.entries.values[entry + Entry.Row + this.regressors] = 1;
  }

  /** The same for a Wishart or inverse Wishart matrix. */
  tallyMatrix(cell: number, df: number, scatter: Float64Array): void {
    const { responses: side, regressors } = this;
    const factors = this.factorise(scatter, side);
    for (let line = 0; line < side; line++) {
      const entry = this.append(cell, factors[line * side + line], line === 0 ? df : 0);
      for (let at = line; at < side; at++)
        this.entries.values[entry + Entry.Row + regressors + at] =
          at === line ? 1 : factors[line * side + at];
    }
  }

  /** Of a Student's t, or with known weights of a normal. The carrier is only a Jacobian. */
  protected logConstantOf(entry: number): number {
    const unit = this.pivots === this.side ? Math.PI : 2 * Math.PI;
    return (this.responses / 2) * Math.log(this.entries.values[entry + Entry.Weight] / unit);
  }

  protected include(record: number, entry: number): void {
    this.rotate(record, entry, 1);
  }

  protected exclude(record: number, entry: number): boolean {
    return this.rotate(record, entry, -1);
  }

  protected scoreList(first: number, start: number, stride: number, candidates: Candidates): void {
    const { entries, spare } = this;
    if (entries.next(first) < 0) return this.scoreRow(first, start, stride, candidates);
    // Several rows are scored in turn, each given those before it, on a copy of the record.
    for (let k = 0; k < candidates.count; k++) {
      if (candidates.weights[k] === 0) continue;
      this.copy(start + k * stride, 0, this.width);
      spare.scores[0] = 0;
      for (let entry = first; k === candidates.own && entry >= 0; entry = entries.next(entry))
        if (!this.rotate(0, entry, -1)) spare.scores[0] = NaN;
      for (let entry = first; entry >= 0; entry = entries.next(entry)) {
        this.scoreRow(entry, 0, 0, spare);
        if (entries.next(entry) >= 0) this.rotate(0, entry, 1);
      }
      candidates.scores[k] += spare.scores[0];
    }
  }

  /** With one response, the rotation that adds a row leaves behind all that its density needs. */
  protected override absorbList(
    first: number,
    start: number,
    stride: number,
    candidates: Candidates,
  ): void {
    if (this.responses > 1) return super.absorbList(first, start, stride, candidates);
    for (let entry = first; entry >= 0; entry = this.entries.next(entry))
      this.absorbRow(entry, start, stride, candidates);
  }

  /** The records then serve only to absorb more rows: their caches and peaks are not kept up. */
  private absorbRow(entry: number, start: number, stride: number, candidates: Candidates): void {
    const { records, row, side, regressors, math } = this;
    const { count, scores } = candidates;
    const { values } = this.entries;
    const cells = entry + Entry.Row;
    const hasScale = this.pivots === side;
    // The row's own weight belongs to `logConstant`, and not to the score.
    const perWeight = 1 / values[entry + Entry.Weight];
    for (let k = 0, record = start; k < count; k++, record += stride) {
      let weight = values[entry + Entry.Weight];
      let residual = values[cells];
      let line = record + Field.Lines;
      for (let column = 0; column < regressors; column++, line += side + 1) {
        const old = records[line + column];
        const pivot = old + weight * residual * residual;
        const gain = (weight /= pivot) * residual;
        records[line + column] = pivot;
        weight *= old;
        for (let later = column + 1; later < side; later++) {
          const given = column === 0 ? values[cells + later] : row[later];
          const rest = given - residual * records[line + later];
          records[line + later] += gain * rest;
          row[later] = rest;
        }
        residual = row[column + 1];
      }
      const squares = weight * residual * residual;
      if (!hasScale) {
        scores[k] += 0.5 * (math.log(weight * perWeight) - squares);
        continue;
      }
      const degrees = records[record + Field.Degrees];
      const sum = records[line + regressors];
      const ratio = records[record + Field.GammaRatio] || Math.exp(this.logGammaRatio(degrees));
      const loss = (degrees + 1) * math.log(1 + squares / sum);
      scores[k] += 0.5 * (math.log((weight * perWeight * ratio * ratio) / sum) - loss);
      records[line + regressors] = sum + squares;
      records[record + Field.Degrees] = degrees + 1;
      records[record + Field.GammaRatio] = degrees / (2 * ratio);
    }
  }

  /** A row's density in its own cluster is what taking it out would cost the marginal likelihood. */
  private scoreRow(entry: number, start: number, stride: number, candidates: Candidates): void {
    const { records, row, side, regressors, pivots, math } = this;
    const { count, own, weights, scores } = candidates;
    const { values } = this.entries;
    const cells = entry + Entry.Row;
    const isSmall = pivots === side && (side === 2 || side === 3) && regressors === 1;
    for (let k = 0, record = start; k < count; k++, record += stride) {
      if (weights[k] === 0) continue;
      const lines = record + Field.Lines;
      let leverage = 0;
      let squares = 0;
      if (isSmall) {
        // The loop below, written out for a location in one or two dimensions.
        const regressor = values[cells];
        const first = values[cells + 1] - regressor * records[lines + 1];
        leverage = (regressor * regressor) / records[lines];
        squares = (first * first) / records[lines + side + 2];
        if (side === 3) {
          const second =
            values[cells + 2] - regressor * records[lines + 2] - first * records[lines + 6];
          squares += (second * second) / records[lines + 10];
        }
      } else {
        for (let column = 0; column < side; column++) {
          let residual = values[cells + column];
          let at = lines + column;
          for (let earlier = 0; earlier < column; earlier++, at += side + 1)
            residual -= row[earlier] * records[at];
          row[column] = residual;
          const square =
            column < pivots ? (residual * residual) / records[at] : residual * residual;
          if (column < regressors) leverage += square;
          else squares += square;
        }
      }
      const sign = k === own ? -1 : 1;
      const weight = sign * values[entry + Entry.Weight];
      const widening = 1 + weight * leverage;
      squares *= weight / widening;
      const cache = record + (k === own ? Field.Removing : Field.Adding);
      if (records[cache] !== widening) {
        records[cache] = widening;
        this.normalise(record, cache, sign);
      }
      let loss = squares;
      if (pivots === side) {
        loss = (records[record + Field.Degrees] + sign) * math.log(1 + squares);
        if (k === own && !(1 + squares > SMALLEST_SHARE)) loss = NaN;
      }
      scores[k] += sign * (records[cache + 1] - 0.5 * loss);
    }
  }

  private normalise(record: number, cache: number, sign: number): void {
    const { records, side, responses, math } = this;
    let logScale = records[cache] > SMALLEST_SHARE ? responses * math.log(records[cache]) : NaN;
    for (let column = this.regressors; column < this.pivots; column++)
      logScale += sign * math.log(records[record + Field.Lines + column * (side + 2)]);
    const fewer = records[record + Field.Degrees] + Math.min(sign, 0);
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
    records[record + Field.Degrees] += sign * values[entry + Entry.Degrees];
    records[record + Field.Adding] = records[record + Field.Removing] = NaN;
    records[record + Field.GammaRatio] = 0;
    for (let column = 0; column < side; column++) row[column] = values[entry + Entry.Row + column];
    let weight = sign * values[entry + Entry.Weight];
    for (let column = 0; column < pivots && weight !== 0; column++) {
      const residual = row[column];
      if (residual === 0) continue;
      const line = record + Field.Lines + column * (side + 1);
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
    this.entries.values[entry + Entry.Weight] = weight;
    this.entries.values[entry + Entry.Degrees] = degrees;
    return entry;
  }

  /** An entry whose regressors are the slopes in hand. */
  private appendRow(cell: number, weight: number): number {
    this.reserveDesign(1);
    const entry = this.append(cell, weight, 1);
    for (let at = 0; at < this.regressors; at++) {
      this.entries.values[entry + Entry.Row + at] = this.design[at];
      this.design[at] = 0;
    }
    return entry;
  }

  private reserveDesign(components: number): void {
    if (this.design.length >= components * this.regressors) return;
    this.design = lengthened(this.design, components * this.regressors);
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
