// At each element a label stops, with the probability of that element's fraction, or passes on.
import { drawNormalBetween } from "../../../distributions/normal-interval.js";
import { LOG_SQRT_TWO_PI, logAddExp } from "../../../math/elementary.js";
import type { Random } from "../../../random.js";
import { tabledLogCdf } from "./log-cdf-table.js";

export function logProbitDecision(argument: number, stops: number): number {
  return tabledLogCdf(stops ? argument : -argument);
}

export function logLogitDecision(argument: number, stops: number): number {
  return -logAddExp(0, stops ? -argument : argument);
}

/** NaN if the fraction is not between 0 and 1. */
export function logDecision(fraction: number, stops: number): number {
  if (!(fraction >= 0 && fraction <= 1)) return NaN;
  return stops ? Math.log(fraction) : Math.log1p(-fraction);
}

/** A weight from the sum of its decisions' logs. */
export function stickWeight(logWeight: number): number {
  return Math.exp(logWeight);
}

/** The Normal(mean, 1) behind a probit decision, given that it is positive just if the label stops. */
export const DecisionNormal = {
  draw(random: Random, mean: number, stops: number): number {
    return drawNormalBetween(random, stops ? 0 : -Infinity, stops ? Infinity : 0, mean, 1);
  },
  logDensity(value: number, mean: number, stops: number): number {
    return -0.5 * (value - mean) ** 2 - LOG_SQRT_TWO_PI - logProbitDecision(mean, stops);
  },
};
