import { Dirichlet } from "../../distributions/index.js";
import type { Random } from "../../random.js";

const [shares, logShares, masses] = [0, 1, 2].map(() => new Float64Array(2));

/**
 * Draws one of some Dirichlet weights from its prior, and scales the rest to match. It is independent
 * of their ratios, so this is its conditional where nothing reads more than those.
 */
export function drawOwnShare(
  random: Random,
  weights: Float64Array,
  logWeights: Float64Array,
  offset: number,
  mass: Float64Array,
  size: number,
  own: number,
): void {
  let peak = -Infinity;
  masses[0] = mass[own];
  masses[1] = 0;
  for (let at = 0; at < size; at++) {
    if (at === own) continue;
    masses[1] += mass[at];
    peak = Math.max(peak, logWeights[offset + at]);
  }
  if (peak === -Infinity || !Dirichlet.draw(random, shares, logShares, 0, masses, 2)) return;
  let total = 0;
  for (let at = 0; at < size; at++)
    if (at !== own) total += Math.exp(logWeights[offset + at] - peak);
  const shift = logShares[1] - Math.log(total);
  for (let at = offset; at < offset + size; at++) {
    logWeights[at] = at === offset + own ? logShares[0] : logWeights[at] - peak + shift;
    weights[at] = Math.exp(logWeights[at]);
  }
}
