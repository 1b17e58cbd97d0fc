import type { SamplerModule } from "../../runtime/sampler.js";
import { inDataTerms } from "../data/sampling-errors.js";
import { needsOfPasses } from "./estimate.js";
import { checkDataSize } from "../base/limits.js";
import type { Dataset } from "../data/types.js";
import { requireMemory } from "./machine.js";

/** Refuses sequential passes, `threads` at a time, that are past a limit or the machine's memory. */
export function requirePassesFit(
  module: SamplerModule,
  dataset: Dataset,
  effort: number,
  threads: number,
): void {
  checkDataSize(dataset.data);
  try {
    const bytes = needsOfPasses(module, dataset.data, effort, threads);
    requireMemory("The passes", bytes, "Use fewer --threads, rows or regimes, or less --effort.");
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
}
