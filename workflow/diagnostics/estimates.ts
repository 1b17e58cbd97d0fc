/** A statistic that is undefined is `null`, here and everywhere in a summary. */
export interface Estimate {
  mean: number | null;
  sd: number | null;
  q05: number | null;
  q50: number | null;
  q95: number | null;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The second pass removes the first one's rounding error, so a constant has its own value as mean. */
export function mean(values: ArrayLike<number>): number {
  const rough = sum(values) / values.length;
  let error = 0;
  for (let i = 0; i < values.length; i++) error += values[i] - rough;
  return rough + error / values.length;
}

export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - centre) ** 2;
  return values.length < 2 ? NaN : total / (values.length - 1);
}

/** Type 7 of Hyndman and Fan (1996). Sorting puts any NaN last, where it spoils every quantile. */
export function quantile(sorted: Float64Array, probability: number): number {
  if (sorted.length === 0 || Number.isNaN(sorted[sorted.length - 1])) return NaN;
  const position = (sorted.length - 1) * probability;
  return between(sorted[Math.floor(position)], sorted[Math.ceil(position)], position);
}

/** The value at a fractional position, from those at the whole ones on either side. */
export function between(low: number, high: number, position: number): number {
  const fraction = position - Math.floor(position);
  return low === high ? low : (1 - fraction) * low + fraction * high;
}

/** Where a value first comes among sorted ones that include it. */
export function firstPlace(sorted: Float64Array, value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function concatenate(chains: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(sum(chains.map((chain) => chain.length)));
  let offset = 0;
  for (const chain of chains) {
    all.set(chain, offset);
    offset += chain.length;
  }
  return all;
}

/** Adding zero turns -0, which JSON cannot keep, into 0. */
export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value + 0 : null;
}

export function estimate(values: ArrayLike<number>): Estimate {
  const sorted = Float64Array.from(values).sort();
  return {
    mean: finiteOrNull(mean(sorted)),
    sd: finiteOrNull(Math.sqrt(variance(sorted))),
    q05: finiteOrNull(quantile(sorted, 0.05)),
    q50: finiteOrNull(quantile(sorted, 0.5)),
    q95: finiteOrNull(quantile(sorted, 0.95)),
  };
}
