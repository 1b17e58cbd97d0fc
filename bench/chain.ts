import { convergence } from "../workflow/diagnostics/convergence.js";
import { concatenate, mean, quantile } from "../workflow/diagnostics/estimates.js";

/** One chain after its warm-up, as Stickle's probe and every peer's driver print it. */
export interface Chain {
  sweeps: number;
  /** CPU time of those sweeps. */
  seconds: number;
  peakMegabytes: number | null;
  /** Quantities that do not depend on how the labels are numbered. */
  draws: Record<string, number[]>;
}

export interface Posterior {
  name: string;
  mean: number;
  mcse: number;
  ess: number;
  rhat: number;
}

export function median(values: number[]): number {
  return quantile(Float64Array.from(values).sort(), 0.5);
}

export function secondsPerSweep(chains: Chain[]): number {
  return median(chains.map(({ seconds, sweeps }) => seconds / sweeps));
}

export function peakMegabytes(chains: Chain[]): number {
  return Math.max(...chains.map((chain) => chain.peakMegabytes ?? NaN));
}

/** The chains taken together. Longer ones are thinned evenly to the length of the shortest. */
export function posteriors(chains: Chain[]): Posterior[] {
  return Object.keys(chains[0].draws).map((name) => {
    const columns = chains.map(({ draws }) => draws[name]);
    const length = Math.min(...columns.map((column) => column.length));
    const thinned = columns.map((column) =>
      Float64Array.from({ length }, (_, i) => column[Math.floor((i * column.length) / length)]),
    );
    const { essBulk, mcse, disagreement } = convergence(thinned);
    // A quantity that never moved has no ESS by the formula, and has shown one value a chain.
    const ess = Number.isNaN(essBulk) ? chains.length : essBulk;
    return { name, mean: mean(concatenate(thinned)), mcse, ess, rhat: disagreement };
  });
}

export function slowest(quantities: Posterior[]): Posterior {
  return quantities.reduce((worst, each) => (each.ess < worst.ess ? each : worst));
}

/** The smallest bulk ESS of the chains together, per CPU second of them all. */
export function essRate(chains: Chain[]): number {
  return slowest(posteriors(chains)).ess / chains.reduce((sum, { seconds }) => sum + seconds, 0);
}

export function medianEssRate(chains: Chain[]): number {
  return median(chains.map((chain) => essRate([chain])));
}
