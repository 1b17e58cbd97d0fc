import { Random } from "../../runtime/random.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import { instantsOf } from "../data/window.js";
import type { Layout } from "../run/layout.js";
import type { RowResults } from "../run/row-results.js";
import { rowsIn, wholeCoverage } from "../sequential/coverage.js";
import { populationSize } from "../sequential/effort.js";
import { poolEvidence, type Pooled } from "../sequential/pooling.js";
import type { SavedPopulation } from "../sequential/population.js";
import { sum } from "../diagnostics/estimates.js";
import type { Extended } from "./extend.js";
import { poolFilters } from "../run/filters/filtered.js";
import { PopulationFilter } from "../run/filters/population-filter.js";
import type { Reference } from "../run/filters/reference.js";
import { Tally } from "../run/filters/tally.js";

/**
 * Each saving drops the parents that resampling left without heirs, so evenness among the rest
 * cannot be trusted alone. They must be worth this share of those last drawn, and this many.
 */
const LEAST_EFFECTIVE = { share: 0.4, count: 8 };

/** A chain's states, with how many there were when they were last drawn by sweeping. */
type Carried = SavedPopulation & { drawn?: number };

interface Advance {
  module: SamplerModule;
  extended: Extended;
  layout: Layout;
  /** By label set, what the names of its regimes stand for. */
  references: Reference[];
  effort: number;
  seed: number;
  onProgress?: (share: number) => void;
}

export interface Advanced {
  chains: Carried[];
  /** In the order in which they were taken in, which is by date. */
  rows: number[];
  filtered: RowResults;
  /** Of all the new rows together. */
  logPredictive: Pooled;
  sweeps: number;
}

function rowsToAdd({ dataset, known }: Extended, lagRows: number): number[] {
  const ahead = wholeCoverage(dataset.data, lagRows).map(({ to }, at) => ({
    from: known[at].to,
    to,
  }));
  const instants = instantsOf(dataset);
  const rows = rowsIn(ahead);
  return dataset.rowHeading === "row" ? rows : rows.sort((a, b) => instants[a] - instants[b]);
}

/** Takes each chain's states through the new rows, independently of the others. */
export function advanceChains(chains: readonly Carried[], task: Advance): Advanced {
  const { module, extended, layout, references, effort, seed, onProgress } = task;
  const { data } = extended.dataset;
  const { labelSets, lagRows } = module.description;
  const rows = rowsToAdd(extended, lagRows);
  const size = populationSize(data.rows, effort);
  const done = chains.map((saved, chain) => {
    const tallies = labelSets.map((set, at) => new Tally(set, layout, data.rows, references[at]));
    // A stream that neither the fit nor an earlier update has used.
    const random = new Random(seed, (data.rows - rows.length) * chains.length + chain);
    const filter = new PopulationFilter(module, data, size, random, tallies);
    const { population } = filter;
    population.startFromStates(extended.known, saved);
    const drawn = saved.drawn ?? saved.states.length;
    const effective = population.particles.diversity * saved.states.length;
    if (effective < Math.max(LEAST_EFFECTIVE.share * drawn, LEAST_EFFECTIVE.count))
      population.rejuvenate();
    const logDensities = rows.map((row, at) => {
      const logDensity = filter.absorb(row);
      filter.renew();
      onProgress?.((chain + (at + 1) / rows.length) / chains.length);
      return logDensity;
    });
    const sets = tallies.map(({ record }) => record);
    const { sweeps, particles } = population;
    const carried = { ...population.save(), drawn: sweeps > 0 ? particles.parents.length : drawn };
    return { logDensities, sets, carried, sweeps };
  });
  const regimes = references.map((reference) => reference.regimes.length);
  return {
    chains: done.map(({ carried }) => carried),
    rows,
    filtered: poolFilters(done, rows, data.rows, layout, regimes),
    logPredictive: poolEvidence(done.map(({ logDensities }) => sum(logDensities))),
    sweeps: sum(done.map(({ sweeps }) => sweeps)),
  };
}
