import { expect } from "vitest";

/** Within a tolerance that is relative once the expected value exceeds `floor` in size. */
export function expectClose(actual: number, expected: number, tolerance = 1e-12, floor = 1) {
  if (!Number.isFinite(expected)) return expect(actual).toBe(expected);
  const error = Math.abs(actual - expected) / Math.max(floor, Math.abs(expected));
  expect(error, `${actual} against ${expected}`).toBeLessThan(tolerance);
}

export function sample(count: number, draw: () => number) {
  return Float64Array.from({ length: count }, draw);
}

/** The mean of the draws is within 4.5 standard errors of its expectation. */
export function expectMean(draws: Float64Array, expected: number) {
  const mean = draws.reduce((sum, x) => sum + x, 0) / draws.length;
  const squares = draws.reduce((sum, x) => sum + (x - mean) ** 2, 0);
  expect(Math.abs(mean - expected)).toBeLessThanOrEqual((4.5 * Math.sqrt(squares)) / draws.length);
}

/** Kolmogorov-Smirnov at level 2e-5, which is conservative for discrete draws. */
export function expectDistribution(
  draws: Float64Array,
  cdf: (x: number) => number,
  discrete = false,
) {
  const sorted = draws.slice().sort();
  let distance = 0;
  for (let first = 0, next = 1; first < sorted.length; first = next++) {
    const x = sorted[first];
    while (sorted[next] === x) next++;
    const upTo = cdf(x);
    const before = discrete ? cdf(x - 1) : upTo;
    const [shareBefore, shareUpTo] = [first / sorted.length, next / sorted.length];
    distance = Math.max(distance, Math.abs(before - shareBefore), Math.abs(upTo - shareUpTo));
  }
  expect(distance * Math.sqrt(sorted.length)).toBeLessThan(2.4);
}

/** The log integral of exp(logDensity), by Simpson's rule. */
export function logIntegral(logDensity: (x: number) => number, low: number, high: number) {
  const panels = 20_000;
  const logs = Array.from({ length: panels + 1 }, (_, at) =>
    logDensity(low + ((high - low) * at) / panels),
  );
  const peak = Math.max(...logs);
  const weight = (at: number) => (at % panels === 0 ? 1 : at % 2 ? 4 : 2);
  const sum = logs.reduce((total, log, at) => total + weight(at) * Math.exp(log - peak), 0);
  return peak + Math.log((sum * (high - low)) / (3 * panels));
}
