import type { Diagnostic } from "../../compiler/api.js";
import { planModel } from "../../compiler/index.js";
import type { ModelDescription } from "../../runtime/description.js";
import type { ModelData, SamplerModule } from "../../runtime/sampler.js";
import { loadSampler } from "../compile/compile.js";
import { linked } from "../compile/one-file.js";
import { type DataOptions, readDataset, refuseDataOptions } from "../data/dataset.js";
import type { Table } from "../data/table.js";
import type { ModelOptions, ModelSource } from "../inputs/load.js";
import { UserError } from "../base/user-error.js";
import type { Check } from "./check.js";
import { type ChecksOptions, runChecks, type Variant } from "./checks.js";
import { FALSE_ALARM_RATE } from "./experiment.js";

export interface VerifySettings extends ModelOptions, DataOptions, Omit<ChecksOptions, "data"> {}

export interface Verification {
  model: string;
  seed: number;
  effort: number;
  /** Whether no check failed. A check that was not tested is neither a failure nor a pass. */
  ok: boolean;
  /** The chance, at most, that a run fails a correct sampler. */
  false_alarm_rate: number;
  checks: Check[];
  diagnostics: Diagnostic[];
}

/** Tests the sampler that `fit` would run against the model itself. */
export async function verifyModel(
  source: ModelSource,
  table: Table | undefined,
  settings: VerifySettings,
): Promise<Verification> {
  const { seed = 1, effort = 1, thorough, onCheck } = settings;
  if (!Number.isSafeInteger(seed) || seed < 0)
    throw new UserError(`--seed ${seed} is not a seed.`, "Give a whole number from 0.");
  if (!(effort > 0 && effort < Infinity)) {
    throw new UserError(
      `--effort cannot be ${effort}.`,
      "Give a number above 0: 1 is the default, and 10 takes ten times as long.",
    );
  }
  const { module, warnings } = await loadSampler(source, settings);
  const data = readGiven(module.description, table, settings);
  const checks = await runChecks(
    (variant) =>
      Object.keys(variant).length > 0 ? loadVariant(source, settings, variant) : module,
    { seed, effort, thorough, onCheck, data },
  );
  return {
    model: source.name,
    seed,
    effort,
    ok: checks.every(({ status }) => status !== "fail"),
    false_alarm_rate: FALSE_ALARM_RATE,
    checks,
    diagnostics: warnings,
  };
}

async function loadVariant(
  { name, text }: ModelSource,
  { set, without }: ModelOptions,
  variant: Variant,
): Promise<SamplerModule> {
  const { emitJavaScript } = await import("../../compiler/emit/index.js");
  const planned = planModel(text, { name, set, without, ...variant });
  return linked(emitJavaScript(planned));
}

/** The file may leave out a modelled series that the priors do not summarise. */
function readGiven(
  description: ModelDescription,
  table: Table | undefined,
  options: DataOptions,
): ModelData | undefined {
  if (!table) {
    refuseDataOptions(options, "Name it after the model, or leave them out.");
    return undefined;
  }
  const needed = description.series.filter(
    ({ name, modelled, summarised }) => !modelled || summarised || options.bind?.[name],
  );
  try {
    return readDataset(table, description, options).data;
  } catch (error) {
    if (!(error instanceof UserError) || needed.length === 0) throw error;
    return readDataset(table, description, options, needed).data;
  }
}
