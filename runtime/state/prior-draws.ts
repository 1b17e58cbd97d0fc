import { drawCategory } from "../distributions/index.js";
import type { Random } from "../random.js";
import type { Rows } from "../rows.js";
import { OutsideSupport, SamplingError } from "../sampling-error.js";
import { type PathKind, dealLabels } from "./deal-labels.js";
import { checkUnitSum } from "./guards.js";

const MOST_TRIES = 2_000_000;
const MOST_TRIES_FOR_A_START = 20_000;
/** After this many failures of a requirement, a start no longer has to come from the prior. */
const PATIENCE = 1000;

/**
 * Vets each draw from the model itself. In a simulation a draw is kept as it is, or stops the run.
 * While a chain looks for its start, wild draws of vague priors are replaced by tame ones.
 */
export class PriorDraws {
  /** Set while starting: the largest size of a draw that is kept, on a log scale. */
  radius: number | undefined;
  /** Set once draws from the prior have all failed to make the data possible. */
  roams: boolean = false;
  /** How many draws may fail the requirements in a row, outside a start. */
  mostTries: number = MOST_TRIES;
  /** The ends of a `root` that had no value, since this was last cleared. */
  missedRoot?: [low: number, high: number];
  private failures: number = 0;

  constructor(private readonly random: Random) {}

  value(value: number, what: string, row?: number): number {
    if (Number.isFinite(value)) return value;
    const rootHint = this.rootHint();
    if (rootHint)
      throw new OutsideSupport(
        `The simulation could not draw ${what}, after a root had no value.`,
        rootHint,
        row,
      );
    throw new OutsideSupport(
      `The simulation left the model's support: the distribution of ${what} has an invalid parameter, such as a negative variance, or has overflowed.`,
      "Give the parameters plausible values (--given), tighten their priors, or simulate fewer rows.",
      row,
    );
  }

  /** What to do about a root that was missed, if one was. It is then forgotten. */
  rootHint(): string | undefined {
    if (!this.missedRoot) return undefined;
    const [low, high] = this.missedRoot.map((end) =>
      Number.isFinite(end) ? Number(end.toPrecision(4)) : end > 0 ? "inf" : "-inf",
    );
    this.missedRoot = undefined;
    return `The expression in root(...) does not change sign between ${low} and ${high}, or is undefined on the way. Change the range, or restrict the priors of what it reads.`;
  }

  real(value: number, low: number, high: number, what: string, row?: number): number {
    if (this.radius === undefined) return this.value(value, what, row);
    if ((this.roams || this.failures > PATIENCE) && this.random.uniform() < 0.5)
      return this.within(this.radius, low, high);
    const distance = Math.log(value - low) - Math.log(high - value);
    const size = Number.isFinite(low + high)
      ? distance
      : Number.isFinite(low) || Number.isFinite(high)
        ? Math.log(Math.min(value - low, high - value))
        : Math.asinh(value);
    return Math.abs(size) <= this.radius ? value : this.within(Math.min(this.radius, 2), low, high);
  }

  flat(low: number, high: number, what: string): number {
    if (this.radius !== undefined)
      return this.within(Math.min(this.radius, this.failures > 0 ? 25 : 2), low, high);
    throw new SamplingError(
      `${what} has a flat prior, which cannot be simulated.`,
      "Fix its value, or give it a proper prior.",
    );
  }

  vector(
    values: Float64Array,
    offset: number,
    drawn: Float64Array,
    size: number,
    what: string,
    row?: number,
  ): void {
    for (let at = 0; at < size; at++)
      values[offset + at] = this.real(drawn[at], -Infinity, Infinity, what, row);
  }

  matrix(
    values: Float64Array,
    offset: number,
    drawn: Float64Array,
    side: number,
    what: string,
    row?: number,
  ): void {
    let isTame = true;
    for (let at = 0; at < side; at++) {
      isTame &&= Math.abs(Math.log(drawn[at * side + at])) <= (this.radius ?? Infinity);
    }
    const diagonal =
      isTame || this.radius === undefined ? 0 : this.within(Math.min(this.radius, 2), 0, Infinity);
    for (let at = 0; at < side * side; at++) {
      const tame = at % (side + 1) === 0 ? diagonal : 0;
      values[offset + at] = diagonal > 0 ? tame : this.value(drawn[at], what, row);
    }
  }

  /** `isValid` is what the draw of the weights returned. */
  weights(isValid: boolean, what: string, row?: number): void {
    this.value(isValid ? 0 : NaN, what, row);
  }

  category(probabilities: Float64Array, size: number, what: string, row?: number): number {
    let sum = 0;
    for (let at = 0; at < size; at++) sum += probabilities[at];
    checkUnitSum(sum, what);
    return this.value(drawCategory(this.random, probabilities, size), what, row);
  }

  /** Whether to draw again. `failures` counts from 0. */
  rejects(holds: boolean, failures: number): boolean {
    this.failures = holds ? 0 : failures + 1;
    if (holds || failures < (this.radius === undefined ? this.mostTries : MOST_TRIES_FOR_A_START))
      return !holds;
    this.failures = 0;
    throw new SamplingError(
      `In ${failures} draws from the prior the requirements never held.`,
      "Check that they can hold together; write a bound on one variable as a truncation, in (low, high).",
    );
  }

  /** A requirement is most often an ordering, which chance alone seldom meets in a long array. */
  arrange(values: Float64Array): void {
    if (this.radius === undefined || this.failures < PATIENCE || this.random.uniform() < 0.3)
      return;
    values.sort();
    if (this.random.uniform() < 0.5) values.reverse();
  }

  /** A path from the prior may seldom end where it is required to, as when its hazard is small. */
  deal(rows: Rows, path: Int32Array, labels: number, kind: PathKind): void {
    const { random } = this;
    if (this.radius === undefined || this.failures < PATIENCE || random.uniform() < 0.3) return;
    dealLabels(random, rows, path, 1 + random.integer(labels), kind);
  }

  private within(radius: number, low: number, high: number): number {
    const size = Math.min(radius, 25) * (2 * this.random.uniform() - 1);
    if (Number.isFinite(low + high)) return low + (high - low) / (1 + Math.exp(-size));
    if (Number.isFinite(low)) return low + Math.exp(size);
    return Number.isFinite(high) ? high - Math.exp(size) : Math.sinh(size);
  }
}
