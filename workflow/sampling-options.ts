import type { RunOptions } from "./run/types.js";

export interface SamplingOptions {
  chains?: number;
  /** Sweeps a chain that are thrown away. */
  warmup?: number;
  /** Draws kept a chain. */
  draws?: number;
  /** Sweeps for each draw that is kept. */
  thin?: number;
  seed?: number;
  /** Latent paths whose every draw is kept. */
  save?: string[];
}

export const DEFAULTS = { chains: 4, warmup: 1000, draws: 1000, thin: 1, seed: 1 } as const;

export function withDefaults(options: SamplingOptions, threads: number): RunOptions {
  const {
    chains = DEFAULTS.chains,
    warmup = DEFAULTS.warmup,
    draws = DEFAULTS.draws,
    thin = DEFAULTS.thin,
    seed = DEFAULTS.seed,
    save = [],
  } = options;
  return { chains, warmup, draws, thin, seed, threads: Math.min(threads, chains), save };
}
