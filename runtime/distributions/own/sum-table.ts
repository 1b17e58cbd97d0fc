import type { MassTable } from "./mass-table.js";

const MOST_TERMS = 1_000_000;
const LARGEST_POWER = 52;
/** The log of the share of the mass below which a tail is left out. */
const NEGLIGIBLE = -20;
/** A support this short is summed whole. */
const SHORT = 256;

/** Sums a density of the integers over the stretch that holds all but a trace of its mass. */
export class SumTable implements MassTable {
  readonly logMass: number;
  private readonly first: number;
  private readonly sums: number[] = [];

  constructor(
    logDensity: (x: number) => number,
    low: number,
    high: number,
    hints: readonly number[],
  ) {
    const [least, most] = [Math.ceil(low), Math.floor(high)];
    const [first, last] =
      most - least < SHORT ? [least, most] : stretchOf(logDensity, least, most, hints);
    this.first = first;
    if (!(last - first < MOST_TERMS)) {
      this.logMass = last - first === Infinity ? Infinity : NaN;
      return;
    }
    const heights = Array.from({ length: last - first + 1 }, (_, at) => logDensity(first + at));
    const peak = heights.reduce((a, b) => Math.max(a, b), -Infinity);
    let sum = 0;
    for (const height of heights) this.sums.push((sum += Math.exp(height - peak)));
    this.logMass = peak === -Infinity ? peak : peak + Math.log(sum);
  }

  quantile(share: number): number {
    const target = share * this.sums[this.sums.length - 1];
    return this.first + this.sums.findIndex((sum) => sum >= target);
  }
}

/** Looks at doubling distances from 0, each end and each hint. Infinite if the terms do not fall. */
function stretchOf(
  logDensity: (x: number) => number,
  least: number,
  most: number,
  hints: readonly number[],
): [number, number] {
  const points = new Set<number>();
  const origins = [0, least, most, ...hints.map(Math.round)].filter(Number.isFinite);
  for (const origin of origins) {
    for (let step = 0; step <= 2 ** LARGEST_POWER; step = Math.max(1, 2 * step)) {
      for (const x of [origin - step, origin + step]) if (x >= least && x <= most) points.add(x);
    }
  }
  const grid = [...points].sort((a, b) => a - b);
  const heights = grid.map(logDensity);
  const peak = Math.max(...heights);
  if (peak === -Infinity) return [0, -1];
  const mode = grid[heights.indexOf(peak)];
  // A tail holds about as much as its first term times its distance from the mode.
  const weights = heights.map((height, at) => height + Math.log1p(Math.abs(grid[at] - mode)));
  const matters = (weight: number): boolean => weight > peak + NEGLIGIBLE;
  const beyond = (at: number, step: number, end: number): number =>
    grid[at + step] ?? (weights[at] >= peak - 1 ? end : grid[at]);
  return [
    beyond(weights.findIndex(matters), -1, least),
    beyond(weights.findLastIndex(matters), 1, most),
  ];
}
