import { type Variable, isLabel } from "../term/term.js";
import { hasOwnSplits, labelSteps, withSequel } from "./label-steps.js";
import { parameterSteps } from "./parameter-steps.js";
import type { Planning } from "./planning.js";
import { seriesSteps } from "./rules/augmentation/series.js";
import { keyedSteps, keyedVariables } from "./rules/chains/keyed.js";
import { carriedBreakSteps } from "./rules/paths/carried-paths.js";
import { labelSwapSteps } from "./rules/mixtures/label-swaps.js";
import { isRepeatedDraw } from "./rules/chains/local-labels.js";
import { splitMergeStep } from "./rules/chains/split-merge.js";
import { amongRejected } from "./rules/parameters/rejected.js";
import { withSwitchesParted } from "./rules/chains/stay-counts.js";
import type { Step } from "./step.js";

/**
 * A valid sweep over all but the variables that are moved `elsewhere`, for the passes to improve.
 * Labels come last: a chain starts from labels that are far apart, and fits the rest to them.
 */
export function firstSweep(planning: Planning, elsewhere: readonly Variable[]): Step[] {
  const { graph, sets } = planning;
  const moved = [...elsewhere, ...keyedVariables(graph)];
  const open = graph.latents.filter((variable) => !moved.includes(variable));
  const labels = open.filter(isLabel);
  const parameters = parameterSteps(
    withSwitchesParted(planning),
    open.filter((variable) => !isLabel(variable)),
  );
  const { others, weights } = parameters;
  const earlier = [...others, ...weights];
  const ofSeries = graph.series.map((one) => seriesSteps(graph, one));
  const followed = (step: Step): Step[] => withSequel(planning, step, parameters, ofSeries);
  const withRejected = (step: Step): Step[] => amongRejected(graph, sets, step);
  const ofLabels = labels
    .flatMap((variable) => labelSteps(planning, variable, earlier))
    .flatMap(followed)
    .filter((step, _, all) => !isRepeatedDraw(step, all));
  const isDrawnEarlier = ({ kind, writes }: Step): boolean =>
    kind === "missing" && others.some((step) => step.kind === kind && step.writes[0] === writes[0]);
  return [
    ...others.flatMap(withRejected),
    ...labels
      .filter((variable) => !hasOwnSplits(variable, ofLabels))
      .flatMap((variable) => splitMergeStep(planning, variable, earlier, ofLabels) ?? []),
    ...keyedSteps(planning, weights).flatMap(followed),
    ...weights,
    ...ofLabels.flatMap(withRejected),
    ...labels.flatMap((variable) => carriedBreakSteps(planning, variable)).flatMap(withRejected),
    ...labelSwapSteps(planning),
    ...ofSeries.flat().filter((step) => !ofLabels.includes(step) && !isDrawnEarlier(step)),
  ];
}
