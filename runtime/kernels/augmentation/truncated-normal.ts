import type { Context } from "../../context.js";
import { drawNormalBetween, normalLogMass } from "../../distributions/index.js";
import type { Random } from "../../random.js";
import { numericalFailure } from "../errors.js";

/** A Gibbs draw of one number whose log density is quadratic within an interval. */
export class TruncatedNormal {
  constructor(
    private readonly context: Context,
    private readonly name: string,
  ) {}

  /** `gradient` is that of minus the log density, at the current value. */
  draw(current: number, low: number, high: number, precision: number, gradient: number): number {
    const { context } = this;
    const mean = current - gradient / precision;
    const drawn = drawNormalBetween(context.random, low, high, mean, 1 / Math.sqrt(precision));
    if (!Number.isFinite(drawn)) throw numericalFailure(this.name, "truncated draw");
    if (context.auditing)
      context.claimed += 0.5 * precision * ((current - mean) ** 2 - (drawn - mean) ** 2);
    return drawn;
  }
}

/**
 * Draws a normal vector inside a box, one coordinate after another, and returns the log of a weight
 * whose mean is the box's probability (the simulator of Geweke, Hajivassiliou and Keane).
 */
export function drawVectorWithin(
  random: Random,
  out: Float64Array,
  offset: number,
  mean: Float64Array,
  factor: Float64Array,
  low: Float64Array,
  high: Float64Array,
  side: number,
): number {
  let logWeight = 0;
  // `out` gathers each coordinate's mean given those before it, until its own turn comes.
  for (let at = 0; at < side; at++) out[offset + at] = mean[at];
  for (let at = 0; at < side; at++) {
    const centre = out[offset + at];
    const sd = factor[at * side + at];
    logWeight += normalLogMass(low[at], high[at], centre, sd);
    if (!(logWeight > -Infinity)) return -Infinity;
    out[offset + at] = drawNormalBetween(random, low[at], high[at], centre, sd);
    const shock = (out[offset + at] - centre) / sd;
    for (let later = at + 1; later < side; later++)
      out[offset + later] += factor[later * side + at] * shock;
  }
  return logWeight;
}
