import { cholesky } from "../../math/index.js";
import { acceptanceChance } from "../acceptance.js";
import { numericalFailure } from "../errors.js";
import { DensityStep } from "./density-step.js";

const BLOCK_PROPOSALS = 8;
const INTEGER_PROPOSALS = 2;
const TARGET_ACCEPTANCE = 0.25;
const FIRST_STEP = 0.3;

/**
 * Random-walk Metropolis, for a density that is too costly to slice. The real numbers move together,
 * with a shape that is learned from the acceptances (Vihola 2012), and each integer moves alone.
 */
export class Metropolis extends DensityStep {
  private readonly integers: { at: number; low: number; high: number }[] = [];
  /** The lower factor of the proposal's covariance. */
  protected shape: Float64Array = new Float64Array(0);
  private lessons: number = 0;
  private current: number = NaN;
  private currentPlain: number = NaN;
  /** Whether the variables stand at a proposal that was refused. */
  private isAstray: boolean = false;

  saveTuning(): number[] {
    return [this.lessons, ...this.shape];
  }

  restoreTuning([lessons, ...shape]: number[]): void {
    this.lessons = lessons;
    this.shape = Float64Array.from(shape);
  }

  putBetween(value: number, low: number, high: number): void {
    this.integers.push({ at: this.size, low, high });
    this.putInteger(value, 0);
  }

  /** Moves the point that was put in, and leaves the variables at the new one. */
  update(): void {
    const { context, integers } = this;
    if (context.modes) return this.climb(context.modes);
    const reals = Array.from({ length: this.size }, (_, at) => at).filter(
      (at) => !integers.some((integer) => integer.at === at),
    );
    this.current = this.evaluate();
    const before = (this.currentPlain = this.plain);
    for (const { at, low, high } of integers) {
      for (let move = 0; move < INTEGER_PROPOSALS; move++) this.moveInteger(at, low, high);
    }
    for (let move = 0; reals.length > 0 && move < BLOCK_PROPOSALS; move++) this.moveReals(reals);
    if (this.isAstray) this.evaluate();
    if (this.current === -Infinity) throw numericalFailure(this.name, "Metropolis step");
    if (context.auditing) context.claimed += this.currentPlain - before;
    this.size = integers.length = 0;
  }

  /** Steps of every order of length, since the posterior of a lag may be one point or have many modes. */
  private moveInteger(at: number, low: number, high: number): void {
    const { random } = this.context;
    const origin = this.point[at];
    const length = Math.floor((high - low + 1) ** (random.uniform() ** 2));
    const value = origin + (random.uniform() < 0.5 ? length : -length);
    if (value < low || value > high) return;
    this.point[at] = value;
    this.decide();
    if (this.isAstray) this.point[at] = origin;
  }

  private moveReals(reals: readonly number[]): void {
    const { random, adapting } = this.context;
    const n = reals.length;
    if (this.shape.length !== n * n) {
      this.shape = new Float64Array(n * n).map((_, at) =>
        at % (n + 1) === 0 ? FIRST_STEP / Math.sqrt(n) : 0,
      );
    }
    const { point, shape } = this;
    const origin = reals.map((at) => point[at]);
    const noise = reals.map(() => random.normal());
    const step = noise.map((_, row) =>
      noise.reduce((sum, z, k) => sum + shape[row * n + k] * z, 0),
    );
    reals.forEach((at, row) => (point[at] += step[row]));
    const chance = this.decide();
    if (this.isAstray) reals.forEach((at, row) => (point[at] = origin[row]));
    if (!adapting) return;
    const rate = Math.min(1, n * (++this.lessons) ** (-2 / 3));
    const length = noise.reduce((sum, z) => sum + z * z, 0);
    this.stretch(step, (rate * (chance - TARGET_ACCEPTANCE)) / length);
  }

  /** Adds a multiple of the step's outer product to the proposal's covariance. */
  private stretch(step: readonly number[], weight: number): void {
    const { shape } = this;
    const n = step.length;
    const covariance = shape.map((_, at) => {
      const [row, column] = [Math.floor(at / n), at % n];
      let sum = weight * step[row] * step[column];
      for (let k = 0; k <= Math.min(row, column); k++)
        sum += shape[row * n + k] * shape[column * n + k];
      return sum;
    });
    const factor = cholesky(new Float64Array(n * n), covariance, n);
    if (factor.every(Number.isFinite)) this.shape = factor;
  }

  /** Accepts or refuses the point, and returns the chance that it had. */
  private decide(): number {
    const proposed = this.evaluate();
    const chance = acceptanceChance(proposed - this.current);
    this.isAstray = !(this.context.random.uniform() < chance);
    if (!this.isAstray) [this.current, this.currentPlain] = [proposed, this.plain];
    return chance;
  }

  protected override evaluate(): number {
    this.isAstray = false;
    return super.evaluate();
  }
}
