import { PATH_REQUIREMENTS } from "../../runtime/description.js";
import { Random } from "../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule } from "../../runtime/sampler.js";
import { OutsideSupport, SamplingError } from "../../runtime/sampling-error.js";
import type { OnProgress } from "./progress.js";
import { modelledRows, withSummariesOf } from "./coverage.js";
import { populationSize } from "./effort.js";
import { Population, type PopulationCheckpoint } from "./population.js";

/** Draws a parent that go into the chance of a requirement on a path. */
const DRAWS_FOR_REQUIREMENTS = 10;

/** One independent estimate, for a model compiled with its paths freed. */
export interface EvidenceTask {
  kind: "evidence";
  data: ModelData;
  effort: number;
  seed: number;
  replicate: number;
}

export interface EvidenceResult {
  logEvidence: number;
  sweeps: number;
}

/** A pass between two rows. */
export interface EvidenceCheckpoint {
  /** How many rows have been taken in. */
  taken: number;
  logEvidence: number;
  population: PopulationCheckpoint;
}

function holds(sampler: Sampler): number {
  return sampler.read(PATH_REQUIREMENTS)[0];
}

/** False if the draw met an invalid parameter, which says nothing of the requirements. */
function drawsValidly(sampler: Sampler, held: ReadonlySet<string>): boolean {
  try {
    sampler.simulate(held);
    return true;
  } catch (error) {
    if (error instanceof OutsideSupport) return false;
    throw error;
  }
}

/** A requirement on a path multiplies the evidence by its posterior chance over its prior one. */
function logOddsOfPaths(
  module: SamplerModule,
  data: ModelData,
  population: Population,
  draws: number,
): number {
  let after = 0;
  population.onParent = (sampler) => (after += holds(sampler));
  population.rejuvenate(draws);
  const sampler = module.createSampler(data, population.random);
  const held = new Set(Object.keys(data.series));
  let before = 0;
  let valid = 0;
  for (let draw = 0; draw < draws; draw++) {
    if (!drawsValidly(sampler, held)) continue;
    valid++;
    before += holds(sampler);
  }
  if (before > 0) return Math.log(after / population.particles.parents.length / (before / valid));
  throw new SamplingError(
    `The requirements on paths held in none of ${draws} draws from the prior, so their chance is unknown.`,
    "Raise --effort, or write the restriction into the path's own distribution.",
  );
}

export function runEvidence(
  module: SamplerModule,
  { data: given, effort, seed, replicate }: EvidenceTask,
  onProgress: OnProgress<EvidenceCheckpoint>,
  from?: EvidenceCheckpoint,
): EvidenceResult {
  const data = withSummariesOf(module, given);
  const size = populationSize(data.rows, effort);
  const population = new Population(module, data, size, new Random(seed, replicate));
  const rows = modelledRows(data, module.description.lagRows);
  if (from) population.startFromCheckpoint(from.population);
  let logEvidence = from?.logEvidence ?? population.startFromPrior();
  for (let at = from?.taken ?? 0; at < rows.length; at++) {
    if (at > 0) population.renew();
    logEvidence += population.absorb(rows[at]);
    onProgress((at + 1) / rows.length, () => ({
      taken: at + 1,
      logEvidence,
      population: population.checkpoint(),
    }));
  }
  if (module.description.quantities.some(({ name }) => name === PATH_REQUIREMENTS))
    logEvidence += logOddsOfPaths(module, data, population, DRAWS_FOR_REQUIREMENTS * size.parents);
  return { logEvidence, sweeps: population.sweeps };
}
