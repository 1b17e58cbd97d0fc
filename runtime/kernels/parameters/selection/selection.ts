import { cholesky, logDeterminantFromCholesky, solveLower } from "../../../math/index.js";
import { Scratch } from "../../../math/scratch.js";
import type { Columns } from "./columns.js";

/** Numbers to a shrinkage: element, value, coordinate, precision, precision x mean, log constant. */
const WIDTH = 6;

/**
 * The marginal likelihood of a regression at each value of some discrete elements. A score is made
 * afresh from kept cross-products, and factorises only the coefficients that are in use.
 */
export class Selection {
  /** Of the lines that the elements do not touch, laid out as in `NormalPosterior`. */
  private sums: Float64Array = new Float64Array(0);
  private size: number = 0;
  private readonly designs: Columns[] = [];
  private designCount: number = 0;
  private readonly shrinkages: number[] = [];
  private shrinkageEnd: number = 0;
  private readonly chosen: number[] = [];
  /** The score of the chosen values, without their prior; NaN if it is not known. */
  private chosenScore: number = NaN;
  private scoredElement: number = -1;
  private readonly scores: number[] = [];

  /** Whether `sums` ties a coefficient to another, and what it adds to a score if nothing does. */
  private readonly isTied: boolean[] = [];
  private readonly alone: number[] = [];
  /** Each coefficient's place among those in use, or -1, and the reverse. */
  private readonly places: number[] = [];
  private readonly used: number[] = [];
  private readonly active: number[] = [];
  private readonly precision = new Scratch();
  private readonly factor = new Scratch();
  private readonly shift = new Scratch();
  private constant: number = 0;

  begin(sums: Float64Array, size: number, elements: number, values: number): void {
    this.sums = sums;
    this.size = size;
    this.designCount = this.shrinkageEnd = 0;
    this.chosenScore = NaN;
    this.scoredElement = -1;
    for (let at = this.chosen.length; at < elements; at++) this.chosen[at] = 0;
    for (let at = this.scores.length; at < values; at++) this.scores[at] = NaN;
    for (let row = 0; row < size; row++) {
      const own = sums[row * size + row];
      this.isTied[row] = !(own > 0);
      this.alone[row] = 0.5 * (sums[size * size + row] ** 2 / own - Math.log(own));
      for (let column = 0; column < row; column++)
        if (sums[row * size + column] !== 0) this.isTied[row] = this.isTied[column] = true;
    }
  }

  add(design: Columns): void {
    design.end();
    this.designs[this.designCount++] = design;
  }

  /** At this value of the element, `intercept + slope * coefficient` is normal around 0. */
  shrink(
    element: number,
    value: number,
    coordinate: number,
    slope: number,
    intercept: number,
    precision: number,
  ): void {
    const { shrinkages, shrinkageEnd: at } = this;
    shrinkages[at] = element;
    shrinkages[at + 1] = value;
    shrinkages[at + 2] = coordinate;
    shrinkages[at + 3] = precision * slope * slope;
    shrinkages[at + 4] = -precision * slope * intercept;
    shrinkages[at + 5] = 0.5 * (Math.log(precision) - precision * intercept * intercept);
    this.shrinkageEnd += WIDTH;
    this.isTied[coordinate] = true;
  }

  set(element: number, value: number): void {
    this.chosen[element] = value;
    this.chosenScore = element === this.scoredElement ? this.scores[value] : NaN;
    this.scoredElement = -1;
  }

  /** The log posterior, up to a constant, with one element at another value. */
  score(element: number, value: number, logPrior: number): number {
    if (!(logPrior > -Infinity)) return -Infinity;
    const { chosen } = this;
    const current = chosen[element];
    chosen[element] = value;
    const isKnown = value === current && !Number.isNaN(this.chosenScore);
    const score = isKnown ? this.chosenScore : this.logMarginal();
    chosen[element] = current;
    this.scoredElement = element;
    this.scores[value] = score;
    return Number.isNaN(score) ? -Infinity : logPrior + score;
  }

  /** Makes `sums` those of the whole regression, at the chosen values. */
  finish(): void {
    const { sums, size, used } = this;
    const count = this.assemble();
    const precision = this.precision.take(count * count);
    const shift = this.shift.take(count);
    for (let row = 0; row < count; row++) {
      sums[size * size + used[row]] = shift[row];
      for (let column = 0; column <= row; column++)
        sums[used[row] * size + used[column]] = precision[row * count + column];
    }
  }

  private logMarginal(): number {
    const count = this.assemble();
    const cells = count * count;
    const factor = cholesky(this.factor.take(cells), this.precision.take(cells), count);
    const whitened = this.shift.take(count);
    solveLower(factor, whitened, count);
    let score = this.constant - 0.5 * logDeterminantFromCholesky(factor, count);
    for (let at = 0; at < count; at++) score += 0.5 * whitened[at] * whitened[at];
    return score;
  }

  /** Numbers the coefficients in use, and returns their count. The others go into `constant`. */
  private findUsed(): number {
    const { size, places, chosen } = this;
    for (let at = 0; at < size; at++) places[at] = this.isTied[at] ? 0 : -1;
    for (let which = 0; which < this.designCount; which++) {
      const { count, owners, values, coordinates } = this.designs[which];
      for (let at = 0; at < count; at++)
        if (owners[at] < 0 || chosen[owners[at]] === values[at]) places[coordinates[at]] = 0;
    }
    let count = 0;
    this.constant = 0;
    for (let at = 0; at < size; at++) {
      if (places[at] < 0) this.constant += this.alone[at];
      else this.used[(places[at] = count++)] = at;
    }
    return count;
  }

  /** Adds up the precision and shift of the coefficients in use, and returns their count. */
  private assemble(): number {
    const { sums, size, used, places, shrinkages } = this;
    const count = this.findUsed();
    const precision = this.precision.take(count * count);
    const shift = this.shift.take(count);
    for (let row = 0; row < count; row++) {
      shift[row] = sums[size * size + used[row]];
      for (let column = 0; column <= row; column++) {
        precision[row * count + column] = precision[column * count + row] =
          sums[used[row] * size + used[column]];
      }
    }
    for (let at = 0; at < this.shrinkageEnd; at += WIDTH) {
      if (this.chosen[shrinkages[at]] !== shrinkages[at + 1]) continue;
      const place = places[shrinkages[at + 2]];
      precision[place * count + place] += shrinkages[at + 3];
      shift[place] += shrinkages[at + 4];
      this.constant += shrinkages[at + 5];
    }
    for (let which = 0; which < this.designCount; which++)
      this.addDesign(this.designs[which], precision, shift, count);
    return count;
  }

  private addDesign(
    design: Columns,
    precision: Float64Array,
    shift: Float64Array,
    count: number,
  ): void {
    const { places, chosen, active } = this;
    const { owners, values, coordinates, shifts } = design;
    let earlier = 0;
    for (let at = 0; at < design.count; at++) {
      if (owners[at] >= 0 && chosen[owners[at]] !== values[at]) continue;
      const row = places[coordinates[at]];
      shift[row] += shifts[at];
      precision[row * count + row] += design.product(at, at);
      for (let other = 0; other < earlier; other++) {
        const column = places[coordinates[active[other]]];
        const product = design.product(at, active[other]);
        precision[row * count + column] += product;
        precision[column * count + row] += product;
      }
      active[earlier++] = at;
    }
  }
}
