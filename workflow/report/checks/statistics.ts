import { mean } from "../../diagnostics/estimates.js";

/** The observed cells of one series. */
interface Sample {
  values: Float64Array;
  /** 1 where a value is on the row after the one before it, in the same sequence. */
  follows: Uint8Array;
}

function autocorrelation({ values, follows }: Sample): number {
  const centre = mean(values);
  let squares = 0;
  let products = 0;
  for (let at = 0; at < values.length; at++) {
    squares += (values[at] - centre) ** 2;
    if (follows[at]) products += (values[at] - centre) * (values[at - 1] - centre);
  }
  return products / squares;
}

/** Moments divide by the count. What is undefined is NaN. */
export function numberStatistics({ values, follows }: Sample): Record<string, number> {
  const centre = mean(values);
  const sizes = new Float64Array(values.length);
  let [second, third, fourth, least, most] = [0, 0, 0, Infinity, -Infinity];
  for (let at = 0; at < values.length; at++) {
    const gap = values[at] - centre;
    const share = (gap * gap) / values.length;
    second += share;
    third += share * gap;
    fourth += share * gap * gap;
    sizes[at] = Math.abs(gap);
    least = Math.min(least, values[at]);
    most = Math.max(most, values[at]);
  }
  return {
    Mean: centre,
    "Standard deviation": Math.sqrt(second),
    Skewness: third / second ** 1.5,
    Kurtosis: fourth / second ** 2,
    Minimum: least,
    Maximum: most,
    Autocorrelation: autocorrelation({ values, follows }),
    "Autocorrelation of sizes": autocorrelation({ values: sizes, follows }),
  };
}

export function levelStatistics({ values, follows }: Sample): Record<string, number> {
  const counts = new Map<number, number>();
  let [pairs, repeats] = [0, 0];
  values.forEach((value, at) => {
    counts.set(value, (counts.get(value) ?? 0) + 1);
    pairs += follows[at];
    if (follows[at] && value === values[at - 1]) repeats++;
  });
  const shares = [...counts.values()].map((count) => count / values.length).sort((a, b) => b - a);
  return {
    "Share of the commonest": shares[0],
    Entropy: shares.reduce((sum, share) => sum - share * Math.log(share), 0),
    "Share of repeats": repeats / pairs,
  };
}

/** The share of values above the observed one. Ties, up to rounding error, count half. */
export function shareAbove(values: Float64Array, observed: number): number {
  const slack = 1e-12 * Math.abs(observed);
  let above = 0;
  for (const value of values)
    above += Math.abs(value - observed) <= slack ? 0.5 : +(value > observed);
  return above / values.length;
}
