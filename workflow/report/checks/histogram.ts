import { quantile } from "../../diagnostics/estimates.js";
import type { Bins } from "./types.js";

/** Five digits of the spread are more than a figure can show, whatever the level. */
export function roundedTo(spread: number): (value: number) => number {
  const decimals = spread > 0 ? 4 - Math.floor(Math.log10(spread)) : Infinity;
  return (value) => (decimals > 100 ? value : Number(value.toFixed(Math.max(0, decimals))));
}

export const roundedShare = (share: number): number => Number(share.toPrecision(4));

export function sortedFinite(values: ArrayLike<number>): Float64Array {
  return Float64Array.from(values).filter(Number.isFinite).sort();
}

/** The range that holds all but `tail` at either end. */
export function centralRange(sorted: Float64Array, tail: number): [number, number] {
  return [quantile(sorted, tail), quantile(sorted, 1 - tail)];
}

/** Bins of whole numbers each hold equally many of them. */
export function binsOver(low: number, high: number, most: number, isWhole: boolean): Bins {
  if (isWhole) {
    const span = Math.ceil(high) - Math.floor(low) + 1;
    const width = Math.ceil(span / most);
    return { start: Math.floor(low) - 0.5, width, count: Math.ceil(span / width), isWhole };
  }
  if (high > low) return { start: low, width: (high - low) / most, count: most, isWhole };
  const width = Math.abs(low) / 100 || 1;
  return { start: low - 2.5 * width, width, count: 5, isWhole };
}

/** Shares of all the values, so they add up to less than 1 if some lie outside. */
export function sharesIn({ start, width, count }: Bins, values: ArrayLike<number>): number[] {
  const counts = new Float64Array(count);
  for (let at = 0; at < values.length; at++) {
    const place = (values[at] - start) / width;
    if (place >= 0 && place <= count * (1 + 1e-12))
      counts[Math.min(count - 1, Math.floor(place))]++;
  }
  return Array.from(counts, (held) => roundedShare(held / values.length));
}
