// log Phi by a table of Taylor series, since a sweep over probit sticks needs it for every decision
// many times over. It is good to about 13 digits.
import { LOG_SQRT_TWO_PI } from "../../../math/elementary.js";
import { normalLogCdf } from "../../../math/normal.js";

const LOWEST = -24;
/** Past this, log Phi is nearer to 0 than 1e-18. */
const HIGHEST = 9;
const NODES_PER_UNIT = 32;
const TERMS = 6;

/** The slope r of log Phi obeys r' = -r (x + r), which gives each term from those before it. */
function seriesAt(x: number): number[] {
  const value = normalLogCdf(x);
  const slope = [Math.exp(-0.5 * x * x - LOG_SQRT_TWO_PI - value)];
  for (let power = 0; power < TERMS - 2; power++) {
    let sum = x * slope[power] + (slope[power - 1] ?? 0);
    for (let part = 0; part <= power; part++) sum += slope[part] * slope[power - part];
    slope.push(-sum / (power + 1));
  }
  return [value, ...slope.map((term, power) => term / (power + 1))];
}

const SERIES = new Float64Array(((HIGHEST - LOWEST) * NODES_PER_UNIT + 1) * TERMS);
for (let node = 0; node * TERMS < SERIES.length; node++)
  SERIES.set(seriesAt(LOWEST + node / NODES_PER_UNIT), node * TERMS);

export function tabledLogCdf(x: number): number {
  if (x > HIGHEST) return 0;
  if (!(x >= LOWEST)) return normalLogCdf(x);
  const node = ((x - LOWEST) * NODES_PER_UNIT + 0.5) | 0;
  const step = x - (LOWEST + node / NODES_PER_UNIT);
  const series = SERIES;
  const at = node * TERMS;
  const high = series[at + 3] + step * (series[at + 4] + step * series[at + 5]);
  return series[at] + step * (series[at + 1] + step * (series[at + 2] + step * high));
}
