// The likelihood of He's tilt model by quadrature, which owes nothing to the samplers.
import { normalDensity } from "../numbers.js";

export interface Tilt {
  gamma: number;
  delta: number;
  psi: number;
  phi: number;
  v: number;
}

const [LOWEST, HIGHEST] = [-6, 7];
/** How many standard deviations of a step are followed. A crash can need a long one. */
const REACH = 7;
const START_VARIANCE = 10;

/** A filter on nodes one standard deviation of a step apart, where a normal's sum is right to 1e-8. */
export function gridLogLikelihood(
  y: readonly number[],
  { gamma, delta, psi, phi, v }: Tilt,
): number {
  const spacing = Math.sqrt(v);
  const count = Math.ceil((HIGHEST - LOWEST) / spacing);
  const nodes = Float64Array.from({ length: count }, (_, i) => LOWEST + i * spacing);
  const sds = nodes.map((l) => Math.exp(l / 2));
  let masses = nodes.map((l) => spacing * normalDensity(l, START_VARIANCE));
  let logLikelihood = 0;
  for (const value of y) {
    const next = new Float64Array(count);
    let total = 0;
    for (let i = 0; i < count; i++) {
      const e = value / sds[i];
      const mass = (masses[i] * normalDensity(e, 1)) / sds[i];
      total += mass;
      if (mass < 1e-30 * total) continue;
      const centre = (gamma + delta * nodes[i] + psi * e + phi * Math.abs(e) - LOWEST) / spacing;
      const last = Math.min(count - 1, centre + REACH);
      for (let j = Math.max(0, Math.ceil(centre - REACH)); j <= last; j++)
        next[j] += mass * normalDensity(j - centre, 1);
    }
    logLikelihood += Math.log(total);
    masses = next.map((mass) => mass / total);
  }
  return logLikelihood;
}
