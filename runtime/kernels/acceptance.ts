/** The chance that Metropolis gives a proposal with this log ratio. NaN has none. */
export function acceptanceChance(logRatio: number): number {
  return Math.min(1, Math.exp(logRatio)) || 0;
}

/** One step of the warm-up's tuning of a scale, on its log and within its bounds. */
export function rescaled(scale: number, logChange: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, scale * Math.exp(logChange)));
}
