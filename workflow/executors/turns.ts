/**
 * The worker that holds a chain for good. Chains are dealt back and forth, since later ones start
 * with more regimes and so cost more at first.
 */
export function homeOf(chain: number, workers: number): number {
  const place = chain % (2 * workers);
  return place < workers ? place : 2 * workers - 1 - place;
}

/**
 * A chain cannot change workers. So where the work would not divide evenly there are spare
 * workers, of which only `threads` run at a time.
 */
export function workerCount(chains: number, threads: number, costsDiffer: boolean): number {
  const uneven = threads > 1 && (costsDiffer || chains % threads !== 0);
  return Math.min(chains, uneven ? 2 * threads : threads);
}

/** The chain that is furthest behind goes next, so that all arrive together. */
export function nextTurn(ready: readonly number[], sweeps: readonly number[]): number {
  return ready.reduce((behind, chain) => (sweeps[chain] < sweeps[behind] ? chain : behind));
}
