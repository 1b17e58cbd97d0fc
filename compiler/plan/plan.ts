import type { ModelDescription } from "../../runtime/description.js";
import { findLabelSets } from "../analyse/label-sets.js";
import type { Diagnostic, Explanation } from "../api.js";
import type { Graph } from "../graph/graph.js";
import type { Report } from "../mistakes.js";
import type { Variable } from "../term/term.js";
import { firstSweep } from "./first-sweep.js";
import { CLOSING_PASSES, MIXING_PASSES, REFINING_PASSES, afterPasses } from "./passes.js";
import { type Planning, RULE_NAMES, type RuleName } from "./planning.js";
import { rewrittenGraph } from "./rewrite.js";
import { holdingTimeSteps } from "./rules/weights/holding-times.js";
import { checkOrdinalLines } from "./rules/augmentation/intervals.js";
import { RULES_BESIDE_KEYS, disturbsKeys, markUnaudited } from "./rules/chains/keyed.js";
import { learningOf } from "./rules/methods/learning.js";
import { withRedrawnChains } from "./rules/chains/redraws.js";
import {
  checkUnboundedRequirements,
  parametersNeedingRejected,
} from "./rules/parameters/rejected.js";
import { withScaleMixtures } from "./rules/augmentation/scale-mixtures.js";
import { withOwnShares } from "./rules/weights/own-shares.js";
import { withSwitchesParted } from "./rules/chains/stay-counts.js";
import { ScheduleError, checkRejectedElements, checkSchedule } from "./schedule.js";
import type { Plan } from "./step.js";

export interface PlannedModel {
  plan: Plan;
  description: ModelDescription;
  explanation: Explanation;
  warnings: Diagnostic[];
}

/** A plan for all variables but those that other steps have `moved`. */
function planWithout(planning: Planning, moved: readonly Variable[]): Plan {
  const { graph, sets, off } = planning;
  const tilted = holdingTimeSteps(withSwitchesParted(planning), moved);
  const first = firstSweep(planning, [...moved, ...tilted.served]);
  const sweep = afterPasses(MIXING_PASSES, planning, first);
  const refined = afterPasses(REFINING_PASSES, planning, sweep);
  return {
    graph,
    sets,
    steps: [...withOwnShares(planning, tilted.steps), ...refined],
    isWithoutTables: off.has("row-tables"),
    learning: learningOf(planning, [...tilted.steps, ...sweep]),
  };
}

/** Two rules take variables for themselves, and have the rest planned without those. */
function wholePlan(planning: Planning): Plan {
  const plan = withRedrawnChains(planning, (redrawn) =>
    withScaleMixtures(planning, (scaled) => planWithout(planning, [...redrawn, ...scaled])),
  );
  return { ...plan, steps: afterPasses(CLOSING_PASSES, planning, plan.steps) };
}

/** Finds a step for every variable, and puts the steps in an order that is checked to be valid. */
export function planSampler(source: Graph, off: ReadonlySet<RuleName>, report: Report): Plan {
  const sets = findLabelSets(source);
  checkUnboundedRequirements(source, sets, report);
  checkOrdinalLines(source, report);
  const graph = rewrittenGraph({ graph: source, sets, off });
  if (report.failed) return { graph, sets, steps: [] };
  const plan = wholePlan({ graph, sets, off });
  if (disturbsKeys(graph, plan.steps)) {
    const others = RULE_NAMES.filter((name) => !RULES_BESIDE_KEYS.includes(name) && !off.has(name));
    if (others.length === 0) throw new ScheduleError("A step moves a key without following it.");
    return planSampler(source, new Set([...off, ...others]), report);
  }
  markUnaudited(graph, plan.steps);
  checkSchedule(plan.steps, graph.latents);
  checkRejectedElements(plan.steps, parametersNeedingRejected(graph, sets));
  return plan;
}
