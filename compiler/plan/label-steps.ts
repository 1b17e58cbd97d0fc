// The rules that may take a label, and the steps that have to follow theirs.
import type { Variable } from "../term/term.js";
import type { ParameterSteps } from "./parameter-steps.js";
import { type Planning, Refusal } from "./planning.js";
import { breakMovesStep } from "./rules/breaks/break-moves.js";
import { localBreaksStep } from "./rules/breaks/local-breaks.js";
import { segmentsSteps } from "./rules/breaks/segments.js";
import { agesStep } from "./rules/chains/ages.js";
import { distantPathStep } from "./rules/chains/distant-paths.js";
import { labelStep } from "./rules/chains/labels.js";
import { summingLocalLabel } from "./rules/chains/local-labels.js";
import { runSteps } from "./rules/chains/runs.js";
import { genericStep } from "./rules/generic.js";
import { collapsedAllocationSteps } from "./rules/mixtures/collapsed.js";
import { groupedAllocationSteps } from "./rules/mixtures/grouped.js";
import { amongRejected } from "./rules/parameters/rejected.js";
import { roundsStep } from "./rules/parameters/relaxation.js";
import type { Step } from "./step.js";

function filteredSteps(planning: Planning, variable: Variable): Step[] {
  const local = localBreaksStep(planning, variable);
  if (local && !(local instanceof Refusal)) return [local];
  const near = agesStep(planning, variable) ?? labelStep(planning, variable);
  const blocked = near instanceof Refusal ? (distantPathStep(planning, variable) ?? near) : near;
  const isBlocked = blocked && !(blocked instanceof Refusal);
  const step = isBlocked ? blocked : genericStep(planning.graph, [variable], blocked?.reason);
  const needsMoves = !isBlocked || variable.labelsOf?.kind === "unbounded";
  const moves = needsMoves ? breakMovesStep(planning, variable) : undefined;
  return moves ? [{ ...moves, reason: local?.reason }, step] : [step];
}

/** Offers a label to the rules, those that integrate out most first. They reuse `parameterSteps`. */
export function labelSteps(
  planning: Planning,
  variable: Variable,
  parameterSteps: readonly Step[],
): Step[] {
  return (
    runSteps(planning, variable) ??
    segmentsSteps(planning, variable) ??
    collapsedAllocationSteps(planning, variable, parameterSteps) ??
    groupedAllocationSteps(planning, variable, parameterSteps) ??
    filteredSteps(planning, variable)
  );
}

/** A label's step, the draws of the local labels and missing cells that it sums over, and any rounds. */
export function withSequel(
  planning: Planning,
  whole: Step,
  { plain, weights }: ParameterSteps,
  ofSeries: readonly Step[][],
): Step[] {
  const { graph, sets } = planning;
  const isSelfContained = (step: Step): boolean => amongRejected(graph, sets, step).length === 1;
  const [step, ...locals] = summingLocalLabel(planning, whole) ?? [whole];
  const gaps = ofSeries.flatMap(([missing]) =>
    missing && step.integratesOut.includes(missing.writes[0]) ? [missing] : [],
  );
  const rounds =
    step.kind === "chain" &&
    isSelfContained(step) &&
    roundsStep(planning, step, plain.filter(isSelfContained), weights, [...locals, ...gaps]);
  return [step, ...locals, ...gaps, ...(rounds ? [rounds] : [])];
}

/** Whether one of these steps splits and merges the label's clusters by itself. */
export function hasOwnSplits(variable: Variable, steps: readonly Step[]): boolean {
  return steps.some(
    (step) =>
      (step.kind === "collapsed allocation" || step.kind === "grouped allocation") &&
      step.variable === variable &&
      step.splits,
  );
}
