import type { Context } from "../../../context.js";
import type { Modes } from "../../../context/modes.js";
import {
  Beta,
  Gamma,
  type ScalarFamily,
  drawBetween,
  logMass,
} from "../../../distributions/index.js";
import { numericalFailure } from "../../errors.js";
import { SMALLEST_RELAXED_SHAPE, relaxGamma } from "./relaxation.js";

/** The gamma, inverse gamma or beta posteriors of an array's elements, side by side. */
export class ScalarPosterior {
  /** The family's two parameters for each element. Generated code adds to them. */
  first: Float64Array = new Float64Array(0);
  second: Float64Array = new Float64Array(0);
  private low: Float64Array = new Float64Array(0);
  private high: Float64Array = new Float64Array(0);
  private replaced: number = NaN;
  private claim: number = 0;

  constructor(
    private readonly context: Context,
    private readonly family: ScalarFamily,
    private readonly name: string,
  ) {}

  reset(elements: number): void {
    if (this.first.length < elements) {
      [this.first, this.second, this.low, this.high] = [0, 1, 2, 3].map(
        () => new Float64Array(elements),
      );
    }
    this.first.fill(0);
    this.second.fill(0);
    this.low.fill(-Infinity);
    this.high.fill(Infinity);
  }

  truncate(element: number, low: number, high: number): void {
    this.low[element] = low;
    this.high[element] = high;
  }

  draw(element: number, current: number): number {
    const { family, context } = this;
    const a = this.first[element];
    const b = this.second[element];
    const low = this.low[element];
    const high = this.high[element];
    if (context.modes) return this.mode(context.modes, a, b);
    const isWhole = low === -Infinity && high === Infinity;
    const { proposal } = context;
    let value = current;
    if (proposal.mode !== "score") {
      value = isWhole
        ? this.drawWhole(current, a, b)
        : drawBetween(context.random, family, low, high, a, b, 0);
    }
    if (proposal.mode !== "off") {
      proposal.logDensity +=
        family.logDensity(value, a, b, 0) - (isWhole ? 0 : logMass(family, low, high, a, b, 0));
    }
    if (!Number.isFinite(value)) throw numericalFailure(this.name, "Gibbs step");
    this.replaced = current;
    if (context.auditing) {
      this.claim = family.logDensity(value, a, b, 0) - family.logDensity(current, a, b, 0);
      context.claimed += this.claim;
    }
    return value;
  }

  /** Takes back the last draw, and returns the value that it replaced. */
  reject(): number {
    this.context.claimed -= this.claim;
    return this.replaced;
  }

  /** Of the log, or for a beta of the log odds. */
  private mode(modes: Modes, a: number, b: number): number {
    const { family } = this;
    const value = family === Beta ? a / (a + b) : family === Gamma ? a / b : b / a;
    if (!(value > 0 && value < Infinity)) throw numericalFailure(this.name, "mode");
    const logJacobian = Math.log(value) + (family === Beta ? Math.log1p(-value) : 0);
    modes.settle(family.logDensity(value, a, b, 0), logJacobian);
    return value;
  }

  private drawWhole(current: number, a: number, b: number): number {
    const {
      family,
      context: { random, relaxing },
    } = this;
    if (!relaxing || !(a >= SMALLEST_RELAXED_SHAPE) || family === Beta)
      return family.draw(random, a, b, 0);
    return family === Gamma
      ? relaxGamma(random, current * b, a) / b
      : b / relaxGamma(random, b / current, a);
  }
}
