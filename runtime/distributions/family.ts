import { clamp } from "../math/elementary.js";
import type { Random } from "../random.js";

/**
 * A family of distributions on the line, with up to three parameters. Given invalid parameters,
 * `logDensity` is -Infinity and the other methods give NaN.
 */
export interface ScalarFamily {
  readonly discrete: boolean;
  /** Whatever the parameters, truncated draws are kept within these bounds. */
  readonly smallest: number;
  readonly largest: number;
  logDensity(x: number, a: number, b: number, c: number): number;
  /** log P(X <= x). */
  logCdf(x: number, a: number, b: number, c: number): number;
  /** log P(X > x). */
  logTail(x: number, a: number, b: number, c: number): number;
  draw(random: Random, a: number, b: number, c: number): number;
  /** For a family whose distribution function is too flat to give the mass of an interval. */
  readonly between?: {
    logMass(low: number, high: number, a: number, b: number): number;
    draw(random: Random, low: number, high: number, a: number, b: number): number;
  };
}

/** A family whose methods take just its own parameters. */
export interface FamilyOf<Parameters extends number[]> extends Pick<
  ScalarFamily,
  "discrete" | "smallest" | "largest"
> {
  logDensity(x: number, ...parameters: Parameters): number;
  logCdf(x: number, ...parameters: Parameters): number;
  logTail(x: number, ...parameters: Parameters): number;
  draw(random: Random, ...parameters: Parameters): number;
}

/** Continuous draws keep within these, so that their logs and reciprocals are finite. */
export const TINY = 1e-300;
export const HUGE = 1e300;

export function clampPositive(x: number): number {
  return clamp(x, TINY, HUGE);
}

export function isPositive(x: number): boolean {
  return x > 0 && x < Infinity;
}

export function isLocationScale(location: number, scale: number): boolean {
  return Number.isFinite(location) && isPositive(scale);
}

/** (x - location) / scale, or NaN if the location or scale is invalid. */
export function standardise(x: number, location: number, scale: number): number {
  return isLocationScale(location, scale) ? (x - location) / scale : NaN;
}

/** Turns the NaN that invalid input leaves in a log density into -Infinity. */
export function orImpossible(logDensity: number): number {
  return logDensity < Infinity ? logDensity : -Infinity;
}
