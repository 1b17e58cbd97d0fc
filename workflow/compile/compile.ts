import type { CompileOptions, Diagnostic } from "../../compiler/api.js";
import {
  checkModel,
  formatDiagnostic,
  ModelError,
  planModel,
  ruleNames,
  SearchRefusal,
  type PlannedModel,
} from "../../compiler/index.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import { didYouMean } from "../base/did-you-mean.js";
import type { ModelOptions, ModelSource } from "../inputs/load.js";
import { checkSuitsPass } from "../run/options.js";
import { checkedMethod, type SamplingOptions } from "../run/sampling-options.js";
import { UserError } from "../base/user-error.js";
import { cached } from "./cache.js";
import { assembleOneFile, linked } from "./one-file.js";

type PlanOptions = ModelOptions &
  Pick<CompileOptions, "freePaths"> &
  Pick<SamplingOptions, "method">;

interface Compiled {
  code: string;
  warnings: Diagnostic[];
}

export function checkSource(source: ModelSource, options: ModelOptions): Diagnostic[] {
  return checkModel(source.text, compileOptions(source, options));
}

export function planSource(source: ModelSource, options: PlanOptions): PlannedModel {
  try {
    return planModel(source.text, compileOptions(source, options));
  } catch (error) {
    if (error instanceof SearchRefusal) {
      const problem = `${source.name} cannot be fitted by --method map, because ${error.message}.`;
      throw new UserError(problem, error.wayOut);
    }
    // The compiler knows the model's name, but an editor needs its path.
    if (error instanceof ModelError) error.message = formatDiagnostics(error.diagnostics, source);
    throw error;
  }
}

export function formatDiagnostics(diagnostics: readonly Diagnostic[], source: ModelSource): string {
  return diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, source.file)).join("\n\n");
}

export async function compileTypeScript(
  source: ModelSource,
  options: ModelOptions,
): Promise<Compiled> {
  const planned = planSource(source, options);
  const { emitTypeScript } = await import("../../compiler/emit/index.js");
  return { code: await emitTypeScript(planned), warnings: planned.warnings };
}

export async function compileOneFile(
  source: ModelSource,
  options: ModelOptions & Pick<SamplingOptions, "method">,
): Promise<Compiled> {
  const method = checkedMethod(options.method);
  const { code, warnings } = await compileJavaScript(source, options);
  if (method === "smc") checkSuitsPass(linked(code).description);
  return { code: assembleOneFile(code, method), warnings };
}

function compileJavaScript(source: ModelSource, options: ModelOptions): Promise<Compiled> {
  // JSON would write both Infinity and NaN as null.
  const key = JSON.stringify([source.text, compileOptions(source, options)], (_, value) =>
    typeof value === "number" ? String(value) : value,
  );
  return cached(key, async () => {
    const planned = planSource(source, options);
    const { emitJavaScript } = await import("../../compiler/emit/index.js");
    return { code: emitJavaScript(planned), warnings: planned.warnings };
  });
}

/** A one-file sampler, as text and as imported. */
export interface LoadedSampler {
  code: string;
  module: SamplerModule;
  warnings: Diagnostic[];
}

export async function loadSampler(
  source: ModelSource,
  options: PlanOptions,
): Promise<LoadedSampler> {
  const { code, warnings } = await compileJavaScript(source, options);
  return { code: assembleOneFile(code), warnings, module: linked(code) };
}

function compileOptions(
  { name }: ModelSource,
  { set = {}, without = [], freePaths, method }: PlanOptions,
): CompileOptions {
  const unknown = without.find((rule) => rule !== "all" && !ruleNames.includes(rule));
  if (unknown === undefined) return { name, set, without, freePaths, search: method === "map" };
  throw new UserError(
    `--without ${unknown}: there is no such rule.`,
    `${didYouMean(unknown, ruleNames)}The rules are ${ruleNames.join(", ")}; "all" means all of them.`,
  );
}
