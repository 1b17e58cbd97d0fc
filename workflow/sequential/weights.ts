import type { Random } from "../../runtime/random.js";

export function logMeanExp(logs: ArrayLike<number>): number {
  let peak = -Infinity;
  for (let at = 0; at < logs.length; at++) peak = Math.max(peak, logs[at]);
  if (peak === -Infinity) return peak;
  let sum = 0;
  for (let at = 0; at < logs.length; at++) sum += Math.exp(logs[at] - peak);
  return peak + Math.log(sum / logs.length);
}

/** Kish's effective size, as a share of the number of weights. */
export function evenness(weights: Float64Array): number {
  let sum = 0;
  let squares = 0;
  for (const weight of weights) {
    sum += weight;
    squares += weight * weight;
  }
  return (sum * sum) / squares / weights.length;
}

/** Systematic resampling: `count` positions in rising order, each as often as its weight deserves. */
export function resample(weights: Float64Array, count: number, random: Random): Int32Array {
  const step = weights.reduce((sum, weight) => sum + weight, 0) / count;
  const last = weights.findLastIndex((weight) => weight > 0);
  const picks = new Int32Array(count);
  const start = random.uniform();
  for (let pick = 0, at = 0, passed = weights[0]; pick < count; pick++) {
    while (passed < (start + pick) * step && at < last) passed += weights[++at];
    picks[pick] = at;
  }
  return picks;
}
