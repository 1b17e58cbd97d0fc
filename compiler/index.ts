import { parseModel } from "../grammar/index.js";
import { withPathsFreed } from "./analyse/path-requirements.js";
import type { CompileOptions, Diagnostic } from "./api.js";
import { checkStatements } from "./check/check.js";
import { MOST } from "./check/limits.js";
import { isStackOverflow, refusingTooDeep } from "./depth.js";
import { describe } from "./describe.js";
import { explain } from "./explain.js";
import { ModelError } from "./format-diagnostic.js";
import { buildGraph } from "./settle/build.js";
import { withLagsHeld } from "./settle/held-lags.js";
import { Report, WHOLE_MODEL, mistake } from "./mistakes.js";
import { type PlannedModel, planSampler } from "./plan/plan.js";
import { RULE_NAMES, type RuleName } from "./plan/planning.js";
import { searchOf } from "./plan/rules/methods/search.js";
import type { Plan } from "./plan/step.js";

export type * from "./api.js";
export { ModelError, formatDiagnostic } from "./format-diagnostic.js";

export type { PlannedModel } from "./plan/plan.js";
export { SearchRefusal } from "./plan/rules/methods/search.js";

export const ruleNames: readonly string[] = RULE_NAMES;

function rulesOff(without: readonly string[], report: Report): Set<RuleName> {
  for (const name of without) {
    if (name !== "all" && !ruleNames.includes(name))
      report.add(mistake(WHOLE_MODEL, "unknownRule", name, ruleNames));
  }
  return new Set(RULE_NAMES.filter((name) => without.includes(name) || without.includes("all")));
}

/** A joint mode with latent normals or scales would not be the model's, and a search draws nothing. */
const NO_SEARCH = [
  "hamiltonian",
  "failed-jumps",
  "holding-times",
  "stay-counts",
  "probit",
  "redraws",
  "selection",
  "scale-mixtures",
  "rejection",
  "idle-paths",
];

/** Every phase but emission. Each goes as far as the mistakes before it allow. */
function runPhases(source: string, options: CompileOptions, report: Report): Plan | undefined {
  if (source.length > MOST.characters) {
    report.add(mistake(WHOLE_MODEL, "tooLong", MOST.characters));
    return undefined;
  }
  const parsed = parseModel(source);
  const { statements, transformedDraws, mistakes } = parsed;
  if (statements.length + transformedDraws.length + mistakes.length > MOST.statements) {
    report.add(mistake(WHOLE_MODEL, "tooLarge", "statements", MOST.statements));
    // The first mistake may show that this is no model at all.
    for (const { span, message, hint } of mistakes.slice(0, 1))
      report.add(mistake(span, "syntax", message, hint));
    return undefined;
  }
  for (const { span, message, hint } of mistakes)
    report.add(mistake(span, "syntax", message, hint));
  const off = rulesOff([...(options.without ?? []), ...(options.search ? NO_SEARCH : [])], report);
  try {
    const checked = checkStatements(parsed, new Map(Object.entries(options.set ?? {})), report);
    const graph = checked && buildGraph(options.holdLags ? withLagsHeld(checked) : checked, report);
    if (!graph || report.failed) return undefined;
    return planSampler(options.freePaths ? withPathsFreed(graph) : graph, off, report);
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    report.add(mistake(WHOLE_MODEL, "tooDeep"));
    return undefined;
  }
}

export function checkModel(source: string, options: CompileOptions): Diagnostic[] {
  const report = new Report(source);
  runPhases(source, options, report);
  return report.diagnostics;
}

export function planModel(source: string, options: CompileOptions): PlannedModel {
  const report = new Report(source);
  const plan = runPhases(source, options, report);
  if (!plan || report.failed) throw new ModelError(report.diagnostics, options.name);
  if (options.search) plan.search = searchOf(plan, rulesOff(options.without ?? [], report));
  const description = refusingTooDeep(options.name, () => describe(plan, options, source));
  return {
    plan,
    description,
    explanation: explain(plan, description),
    warnings: report.diagnostics,
  };
}
