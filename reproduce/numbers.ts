import { sum } from "../workflow/diagnostics/estimates.js";

export function meanOf(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** By the mean and spread of `sample`, whose squares are divided by its length less `lostDegrees`. */
export function standardised(values: number[], sample: number[], lostDegrees: 0 | 1): number[] {
  const centre = meanOf(sample);
  const squares = sum(sample.map((value) => (value - centre) ** 2));
  const spread = Math.sqrt(squares / (sample.length - lostDegrees));
  return values.map((value) => (value - centre) / spread);
}

/** Columns as the rows of a vector. */
export function byRow(...columns: number[][]): number[][] {
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}

export function dot(left: readonly number[], right: ArrayLike<number>): number {
  return left.reduce((total, value, at) => total + value * right[at], 0);
}

export function normalised(weights: readonly number[]): number[] {
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

export function normalDensity(gap: number, variance: number): number {
  return Math.exp((-gap * gap) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
}
