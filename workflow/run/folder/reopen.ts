import { join } from "node:path";
import type { ModelDescription } from "../../../runtime/description.js";
import type { SamplerModule } from "../../../runtime/sampler.js";
import { loadSampler } from "../../compile/compile.js";
import type { DataOptions } from "../../data/dataset.js";
import { readText } from "../../files.js";
import type { LoadedSampler } from "../../fit-sampler.js";
import type { ModelSource } from "../../inputs.js";
import { UserError } from "../../user-error.js";
import { ENTRIES, type Manifest } from "./manifest.js";
import { readFinishedManifest } from "./read.js";

export interface ReopenedRun {
  manifest: Manifest;
  source: ModelSource;
  sampler: LoadedSampler;
  /** The bindings and `--from` of the fit. Its `--to` is in `manifest.data_options`. */
  dataOptions: DataOptions;
}

/** Compiles a finished run's model again. A folder may come from anyone, so its own code is never run. */
export async function reopenRun(folder: string): Promise<ReopenedRun> {
  const manifest = readFinishedManifest(folder);
  const { description: fitted, data_options } = manifest;
  const file = join(folder, ENTRIES.model);
  const source = { name: fitted.name, file, text: readText(file) };
  const withUnixLines = (text: string): string => text.replaceAll("\r\n", "\n");
  if (withUnixLines(source.text) !== withUnixLines(fitted.source)) {
    throw new UserError(
      `${file} has changed since the fit, so the run's draws are not of this model.`,
      `Undo the change (${ENTRIES.manifest} has the text as fitted), or fit the new model.`,
    );
  }
  const { set, without } = fitted.switches;
  const overrides = Object.entries(set).map(([name, value]) => [name, Number(value)]);
  const sampler = await loadSampler(source, { set: Object.fromEntries(overrides), without });
  const agreesOn = (part: keyof ModelDescription): boolean =>
    JSON.stringify(sampler.module.description[part]) === JSON.stringify(fitted[part]);
  if (!agreesOn("quantities") || !agreesOn("lagRows")) {
    throw new UserError(
      `The run in ${folder}, made by Stickle ${manifest.versions.stickle}, lays its model out differently from this version.`,
      "Fit the model again.",
    );
  }
  const module = agreesOn("steps") ? sampler.module : ignoringTuning(sampler.module);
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
