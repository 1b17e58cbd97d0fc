import { normalCdf, normalQuantile } from "../../math/index.js";

/**
 * A move is confined to the states in which each value has at least this much probability on both
 * sides of it within its interval. The test is the same from either end, so the move stays exact.
 */
const LEAST_MASS = 1e-150;
const REFILL_BELOW = 1e-100;

/** The probability beyond a standard score, away from zero. */
function tailOf(score: number): number {
  return Math.abs(score) === Infinity ? 0 : normalCdf(-Math.abs(score));
}

/** Between two standard scores, from their tails, which keep the digits. */
function massBetween(low: number, lowTail: number, high: number, highTail: number): number {
  if (low > 0) return lowTail - highTail;
  return high < 0 ? highTail - lowTail : 1 - lowTail - highTail;
}

/** Each row's quantile within its interval, kept while the parameters of its normal move. */
export class HeldQuantiles {
  /** The shares of the interval's probability below and above the value. Either may be tiny. */
  private readonly below: Float64Array;
  private readonly above: Float64Array;
  // The product of the rows' probabilities, whose log is taken only now and then.
  private product: number = 1;
  private logs: number = 0;
  private logScale: number = 0;
  // The probabilities below and above the interval that was weighed last.
  private under: number = 0;
  private over: number = 0;

  constructor(rows: number) {
    this.below = new Float64Array(rows);
    this.above = new Float64Array(rows);
  }

  /** False if the value is too far out to be found again from its quantile. */
  hold(value: number, row: number, low: number, high: number, mean: number, sd: number): boolean {
    const score = (value - mean) / sd;
    const from = (low - mean) / sd;
    const to = (high - mean) / sd;
    const tail = tailOf(score);
    const below = massBetween(from, tailOf(from), score, tail);
    const above = massBetween(score, tail, to, tailOf(to));
    this.below[row] = below / (below + above);
    this.above[row] = above / (below + above);
    return below > LEAST_MASS && above > LEAST_MASS;
  }

  restart(): void {
    this.product = 1;
    this.logs = 0;
  }

  /** Multiplies in the probability of one row's interval, and returns it. */
  weigh(row: number, low: number, high: number, mean: number, sd: number): number {
    const from = (low - mean) / sd;
    const to = (high - mean) / sd;
    const lowTail = tailOf(from);
    const highTail = tailOf(to);
    const mass = massBetween(from, lowTail, to, highTail);
    this.under = from > 0 ? 1 - lowTail : lowTail;
    this.over = to < 0 ? 1 - highTail : highTail;
    if (!(sd > 0 && mass * Math.min(this.below[row], this.above[row]) > LEAST_MASS))
      this.logs = -Infinity;
    else if ((this.product *= mass) < REFILL_BELOW) {
      this.logs += Math.log(this.product);
      this.product = 1;
    }
    return mass;
  }

  /** Weighs a row, and returns the value at its quantile. */
  place(row: number, low: number, high: number, mean: number, sd: number): number {
    const mass = this.weigh(row, low, high, mean, sd);
    const lower = this.under + mass * this.below[row];
    if (lower < 0.5) return mean + sd * normalQuantile(lower);
    const upper = this.over + mass * this.above[row];
    return mean - sd * normalQuantile(upper);
  }

  logMass(): number {
    return this.logs + Math.log(this.product);
  }

  startScale(): number {
    return (this.logScale = 0);
  }

  /** What takes the parameters from the last scale that was tried to this one. */
  rescaleTo(logScale: number): number {
    const ratio = Math.exp(logScale - this.logScale);
    this.logScale = logScale;
    return ratio;
  }
}
