import { type Landmark, landmarksOf } from "./landmarks.js";
import type { MassTable } from "./mass-table.js";

const GRID = [0, 1, -1, 2.5, -2.5, 5, -5, 9, -9, 15, -15, 25, -25, 50, -50, 200, -200];
/** exp of this is near the largest double. */
const FARTHEST = 690;
/** Nearer than this share of its size to an end, doubles are too sparse to integrate over. */
const RESOLUTION = 1e-12;
/** A panel is split until Simpson's rules agree to this share of the mass. Boole's is far closer. */
const TOLERANCE = 1e-6;
const NEGLIGIBLE = 1e-13;
const MOST_EVALUATIONS = 20_000;
const MOST_SPLITS = 44;

/** An interval as the image of a stretch of the line, on which tails and poles decay fast. */
interface Stretching {
  first: number;
  last: number;
  valueAt(at: number): number;
  logSlope(at: number): number;
  positionOf(x: number): number;
}

function stretchingOf(low: number, high: number): Stretching {
  const nearest = (end: number, width: number): number =>
    Math.max(-FARTHEST, Math.log((RESOLUTION * Math.abs(end)) / width));
  if (Number.isFinite(high - low)) {
    const width = high - low;
    const logWidth = Math.log(width);
    return {
      first: Math.min(-2, nearest(low, width)),
      last: Math.max(2, -nearest(high, width)),
      valueAt: (at) =>
        at < 0 ? low + width / (1 + Math.exp(-at)) : high - width / (1 + Math.exp(at)),
      logSlope: (at) => logWidth - Math.abs(at) - 2 * Math.log1p(Math.exp(-Math.abs(at))),
      positionOf: (x) => Math.log((x - low) / (high - x)),
    };
  }
  const sign = Number.isFinite(low) ? 1 : Number.isFinite(high) ? -1 : 0;
  if (sign === 0) {
    const logSlope = (at: number): number => Math.log(Math.cosh(at));
    return {
      first: -FARTHEST,
      last: FARTHEST,
      valueAt: Math.sinh,
      logSlope,
      positionOf: Math.asinh,
    };
  }
  const end = sign > 0 ? low : high;
  return {
    first: sign > 0 ? nearest(end, 1) : -FARTHEST,
    last: sign > 0 ? FARTHEST : -nearest(end, 1),
    valueAt: (at) => end + sign * Math.exp(sign * at),
    logSlope: (at) => sign * at,
    positionOf: (x) => sign * Math.log(sign * (x - end)),
  };
}

/** A stretch with the density at five evenly spaced points, and the mass up to its end. */
interface Panel {
  from: number;
  width: number;
  values: number[];
  upTo: number;
}

/** Integrates a continuous density by adaptive quadrature, and inverts the result. */
export class QuadratureTable implements MassTable {
  readonly logMass: number;
  private readonly stretching: Stretching;
  private readonly panels: Panel[] = [];
  private readonly peak: number;
  /** Masses are relative to `exp(peak)`. */
  private mass: number = 0;
  private roughMass: number = 0;
  private evaluations: number = 0;

  constructor(
    private readonly logDensity: (x: number) => number,
    low: number,
    high: number,
    hints: readonly number[],
  ) {
    const { first, last, positionOf } = (this.stretching = stretchingOf(low, high));
    const inside = [...GRID, ...hints.map(positionOf)].filter((at) => at > first && at < last);
    const marks =
      low < high ? landmarksOf((at) => this.heightAt(at), [first, ...inside, last]) : [];
    this.peak = marks.reduce((most, { height }) => Math.max(most, height), -Infinity);
    if (this.peak > -Infinity) this.integrate(marks);
    this.logMass = this.evaluations > MOST_EVALUATIONS ? NaN : this.peak + Math.log(this.mass);
  }

  quantile(share: number): number {
    const target = share * this.mass;
    const index = this.panels.findIndex(({ upTo }) => upTo >= target);
    const { from, width, values } = this.panels[index];
    const wanted = target - (index > 0 ? this.panels[index - 1].upTo : 0);
    const part = width > 0 ? invertQuartic(values, (4 * wanted) / width) / 4 : 0;
    return this.stretching.valueAt(from + width * part);
  }

  private heightAt(at: number): number {
    this.evaluations++;
    return this.logDensity(this.stretching.valueAt(at)) + this.stretching.logSlope(at);
  }

  private valueAt(at: number): number {
    return Math.exp(this.heightAt(at) - this.peak);
  }

  private integrate(marks: readonly Landmark[]): void {
    const values = marks.map(({ height }) => Math.exp(height - this.peak));
    const widthAt = (index: number): number => marks[index].at - marks[index - 1].at;
    for (let index = 1; index < marks.length; index++)
      this.roughMass += widthAt(index) * Math.min(values[index - 1], values[index]);
    this.addTail(marks[0], 1);
    for (let index = 1; index < marks.length; index++) {
      const [from, width] = [marks[index - 1].at, widthAt(index)];
      const [left, right] = [values[index - 1], values[index]];
      if (width * Math.max(left, right) <= NEGLIGIBLE * this.roughMass) continue;
      this.addPanel(from, width, left, this.valueAt(from + width / 2), right, 0);
    }
    this.addTail(marks[marks.length - 1], -1);
  }

  /** Past the last double that can be used, a power of the distance decays exponentially. */
  private addTail({ at, height }: Landmark, inwards: number): void {
    const value = Math.exp(height - this.peak);
    if (!(value > NEGLIGIBLE * this.roughMass)) return;
    const decay = (this.heightAt(at + 2 * inwards) - height) / 2;
    this.mass += decay > 1e-6 ? value / decay : Infinity;
    this.panels.push({ from: at, width: 0, values: [], upTo: this.mass });
  }

  private addPanel(
    from: number,
    width: number,
    left: number,
    middle: number,
    right: number,
    splits: number,
  ): void {
    const [early, late] = [this.valueAt(from + width / 4), this.valueAt(from + 0.75 * width)];
    const coarse = (width * (left + 4 * middle + right)) / 6;
    const fine = (width * (left + 4 * early + 2 * middle + 4 * late + right)) / 12;
    const isRough = Math.abs(fine - coarse) > TOLERANCE * Math.max(this.roughMass, this.mass);
    if (isRough && splits < MOST_SPLITS && this.evaluations <= MOST_EVALUATIONS) {
      this.addPanel(from, width / 2, left, early, middle, splits + 1);
      this.addPanel(from + width / 2, width / 2, middle, late, right, splits + 1);
      return;
    }
    this.mass += fine + (fine - coarse) / 15;
    this.panels.push({ from, width, values: [left, early, middle, late, right], upTo: this.mass });
  }
}

/** Where the integral from 0 of the quartic with these values at 0, 1, ..., 4 reaches `area`. */
function invertQuartic([a, b, c, d, e]: readonly number[], area: number): number {
  const linear = (-25 * a + 48 * b - 36 * c + 16 * d - 3 * e) / 24;
  const square = (35 * a - 104 * b + 114 * c - 56 * d + 11 * e) / 72;
  const cube = (-5 * a + 18 * b - 24 * c + 14 * d - 3 * e) / 48;
  const fourth = (a - 4 * b + 6 * c - 4 * d + e) / 120;
  let x = 2;
  for (let step = 1; step > 1e-13; step /= 2)
    x += x * (a + x * (linear + x * (square + x * (cube + x * fourth)))) < area ? step : -step;
  return x;
}
