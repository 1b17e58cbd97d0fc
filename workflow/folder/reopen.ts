import { existsSync } from "node:fs";
import { join } from "node:path";
import type { SamplerModule } from "../../runtime/sampler.js";
import { loadSampler, type LoadedSampler } from "../compile/compile.js";
import type { DataOptions } from "../data/dataset.js";
import { readText } from "../inputs/files.js";
import type { ModelSource } from "../inputs/load.js";
import { UserError } from "../base/user-error.js";
import { isSameText, requireSameLayout } from "./differences.js";
import { ENTRIES, type Manifest } from "./manifest.js";
import { readFinishedManifest, readRunManifest } from "./read.js";

export interface ReopenedRun {
  manifest: Manifest;
  source: ModelSource;
  sampler: LoadedSampler;
  /** The bindings and `--from` of the fit. Its `--to` is in `manifest.data_options`. */
  dataOptions: DataOptions;
}

export async function reopenRun(folder: string): Promise<ReopenedRun> {
  return recompile(folder, readFinishedManifest(folder));
}

/** The sampler of a run that need not have finished. */
export async function storedSampler(folder: string): Promise<LoadedSampler> {
  return (await recompile(folder, readRunManifest(folder))).sampler;
}

/** A folder may come from anyone, so its model is compiled again and its own code is never run. */
async function recompile(folder: string, manifest: Manifest): Promise<ReopenedRun> {
  const { description: fitted, data_options } = manifest;
  const file = join(folder, ENTRIES.model);
  const text = existsSync(file) ? readText(file) : fitted.source;
  const source = { name: fitted.name, file, text };
  if (!isSameText(text, fitted.source)) {
    throw new UserError(
      `${file} has changed since the fit, so the run's draws are not of this model.`,
      `Undo the change (${ENTRIES.manifest} has the text as fitted), or fit the new model.`,
    );
  }
  const { set, without } = fitted.switches;
  const overrides = Object.entries(set).map(([name, value]) => [name, Number(value)]);
  const method = manifest.options.map && "map";
  const sampler = await loadSampler(source, {
    set: Object.fromEntries(overrides),
    without,
    method,
  });
  const { description } = sampler.module;
  requireSameLayout(folder, manifest, description);
  const hasSameSteps = JSON.stringify(description.steps) === JSON.stringify(fitted.steps);
  const module = hasSameSteps ? sampler.module : ignoringTuning(sampler.module);
  const { bind, from } = data_options;
  return { manifest, source, sampler: { ...sampler, module }, dataOptions: { bind, from } };
}

/** States suit any plan for their model, but tuning suits only the kernels that learned it. */
function ignoringTuning({ description, createSampler }: SamplerModule): SamplerModule {
  return {
    description,
    createSampler: (data, random) => ({ ...createSampler(data, random), restoreTuning: () => {} }),
  };
}
