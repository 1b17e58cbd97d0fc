/** A fixed series with a mean near 0, whose spread at each row is about `spread`. */
export function wobble(length: number, spread: (row: number) => number): number[] {
  return Array.from({ length }, (_, row) => {
    const shock = Math.sin(1 + row * row) + 0.9 * Math.sin(2 + 2.3 * row);
    return Number((spread(row) * shock).toFixed(2));
  });
}

/** The likelihood, up to a constant, of normal data whose variance starts at `start` and then recurs. */
export function varianceLikelihood(
  y: number[],
  start: number,
  next: (row: number, variance: number) => number,
): number {
  let [variance, squares, product] = [start, 0, 1];
  for (let row = 0; row < y.length; row++) {
    if (row > 0) variance = next(row, variance);
    squares += (y[row] * y[row]) / variance;
    product *= variance;
  }
  return Math.exp(-squares / 2) / Math.sqrt(product);
}
