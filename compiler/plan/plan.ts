import { type LabelSet, findLabelSets } from "../analyse/label-sets.js";
import { STICKS, UNORDERED_STICKS } from "../distributions/structured.js";
import type { Graph } from "../graph/graph.js";
import type { Report } from "../mistakes.js";
import type { Variable } from "../term/term.js";
import { parameterSteps } from "./parameter-steps.js";
import { type Planning, RULE_NAMES, Refusal, type RuleName } from "./planning.js";
import { agesStep } from "./rules/chains/ages.js";
import { withChainRounds } from "./rules/chains/chain-rounds.js";
import { collapsedAllocationSteps } from "./rules/mixtures/collapsed.js";
import { distantPathStep } from "./rules/chains/distant-paths.js";
import { genericStep } from "./rules/generic.js";
import { withHamiltonian } from "./rules/parameters/hamiltonian.js";
import { holdingTimeSteps } from "./rules/weights/holding-times.js";
import { groupedAllocationSteps } from "./rules/mixtures/grouped.js";
import { checkOrdinalLines, withIntervalSteps } from "./rules/augmentation/intervals.js";
import { withIdlePaths } from "./rules/paths/idle-paths.js";
import {
  RULES_BESIDE_KEYS,
  disturbsKeys,
  keyedSteps,
  keyedVariables,
  markUnaudited,
} from "./rules/chains/keyed.js";
import { labelSwapSteps } from "./rules/chains/label-swaps.js";
import { breakMovesStep, labelStep } from "./rules/chains/labels.js";
import { withMatrixForms } from "./rules/parameters/matrix-form.js";
import { learningOf } from "./rules/methods/learning.js";
import { isRepeatedDraw, summingLocalLabel } from "./rules/chains/local-labels.js";
import { nestedSteps } from "./rules/parameters/nested-blocks.js";
import { localBreaksStep } from "./rules/breaks/local-breaks.js";
import { withLatentNormals } from "./rules/augmentation/probit.js";
import { withRecursionBlocks } from "./rules/recursions/recursion-blocks.js";
import { withRecursionBreaks } from "./rules/recursions/recursion-breaks.js";
import { withRedrawnChains } from "./rules/chains/redraws.js";
import { withRefitBreaks } from "./rules/breaks/refit-breaks.js";
import {
  allowingRejected,
  amongRejected,
  checkUnboundedRequirements,
  parametersNeedingRejected,
} from "./rules/parameters/rejected.js";
import { roundsStep, withRelaxation } from "./rules/parameters/relaxation.js";
import { withRunPriorRounds } from "./rules/chains/run-priors.js";
import { runSteps } from "./rules/chains/runs.js";
import { withScaleMixtures } from "./rules/augmentation/scale-mixtures.js";
import { segmentsSteps } from "./rules/breaks/segments.js";
import { withSelection } from "./rules/parameters/selection.js";
import { seriesSteps } from "./rules/augmentation/series.js";
import { splitMergeStep } from "./rules/chains/split-merge.js";
import { withStickNormals } from "./rules/weights/stick-normals.js";
import { withOwnShares } from "./rules/weights/own-shares.js";
import { withStayCounts, withSwitchesParted } from "./rules/weights/stay-counts.js";
import { withoutUnusedRegimes } from "./rules/chains/unused-regimes.js";
import { ScheduleError, checkRejectedElements, checkSchedule } from "./schedule.js";
import type { Plan, Step } from "./step.js";

/** The graph in the form that the sampler holds its unbounded sets in. */
function rewritten(graph: Graph, sets: readonly LabelSet[]): Graph {
  const unordered = sets
    .filter(({ exchangeable }) => exchangeable)
    .map(({ dimension }) => dimension.twin);
  const factors = graph.factors.map((factor) =>
    factor.family === STICKS && unordered.includes(factor.value.binders[0].dimension)
      ? { ...factor, family: UNORDERED_STICKS }
      : allowingRejected(graph, factor),
  );
  return { ...graph, factors };
}

function labelSteps(planning: Planning, variable: Variable): Step[] {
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

const isLabel = ({ domain }: Variable): boolean => domain === "label" || domain === "binary";

/** Labels come last: a chain starts from labels that are far apart, and fits the rest to them. */
function sweepOf(planning: Planning, elsewhere: readonly Variable[]): Step[] {
  const { graph, sets } = planning;
  const moved = [...elsewhere, ...keyedVariables(graph)];
  const { others, weights, plain } = parameterSteps(
    withSwitchesParted(planning),
    graph.latents.filter((variable) => !isLabel(variable) && !moved.includes(variable)),
  );
  const earlier = [...others, ...weights];
  const labels = graph.latents.filter((variable) => isLabel(variable) && !moved.includes(variable));
  const series = graph.series.map((one) => seriesSteps(graph, one));
  const withRejected = (step: Step): Step[] => amongRejected(graph, sets, step);
  const isSelfContained = (step: Step): boolean => withRejected(step).length === 1;

  const withSequel = (whole: Step): Step[] => {
    const [step, ...locals] = summingLocalLabel(planning, whole) ?? [whole];
    const gaps = series.flatMap(([missing]) =>
      missing && step.integratesOut.includes(missing.writes[0]) ? [missing] : [],
    );
    const rounds =
      step.kind === "chain" &&
      isSelfContained(step) &&
      roundsStep(planning, step, plain.filter(isSelfContained), weights, [...locals, ...gaps]);
    return [step, ...locals, ...gaps, ...(rounds ? [rounds] : [])];
  };
  const ofLabels = labels
    .flatMap(
      (variable) =>
        runSteps(planning, variable) ??
        segmentsSteps(planning, variable) ??
        collapsedAllocationSteps(planning, variable, earlier) ??
        groupedAllocationSteps(planning, variable, earlier) ??
        labelSteps(planning, variable),
    )
    .flatMap(withSequel)
    .filter((step, _, all) => !isRepeatedDraw(step, all));
  const isDrawnEarlier = ({ kind, writes }: Step): boolean =>
    kind === "missing" && others.some((step) => step.kind === kind && step.writes[0] === writes[0]);
  const needsSplits = (variable: Variable): boolean =>
    !ofLabels.some(
      (step) =>
        (step.kind === "collapsed allocation" || step.kind === "grouped allocation") &&
        step.variable === variable &&
        step.splits,
    );
  return [
    ...others.flatMap(withRejected),
    ...labels
      .filter(needsSplits)
      .flatMap((variable) => splitMergeStep(planning, variable, earlier, ofLabels) ?? []),
    ...keyedSteps(planning, weights).flatMap(withSequel),
    ...weights,
    ...ofLabels.flatMap(withRejected),
    ...labelSwapSteps(planning),
    ...series.flat().filter((step) => !ofLabels.includes(step) && !isDrawnEarlier(step)),
  ];
}

/** `moved` are the variables that other steps will see to. */
function planOf(planning: Planning, moved: readonly Variable[]): Plan {
  const { graph, sets, off } = planning;
  const tilted = holdingTimeSteps(withSwitchesParted(planning), moved);
  const plain = sweepOf(planning, [...moved, ...tilted.served]);
  const sweep = withChainRounds(planning, withRelaxation(planning, plain));
  const general = [
    ...nestedSteps(planning, sweep),
    ...withoutUnusedRegimes(
      planning,
      withRefitBreaks(
        planning,
        withRecursionBreaks(planning, withRecursionBlocks(planning, sweep)),
      ),
    ),
  ];
  const selected = withIntervalSteps(
    planning,
    withSelection(planning, withStayCounts(planning, general)),
  );
  const steps = withHamiltonian(planning, selected);
  return {
    graph,
    sets,
    steps: [...withOwnShares(planning, tilted.steps), ...steps],
    isWithoutTables: off.has("row-tables"),
    learning: learningOf(planning, [...tilted.steps, ...sweep]),
  };
}

/** Finds a step for every variable, and puts the steps in an order that is checked to be valid. */
export function planSampler(source: Graph, off: ReadonlySet<RuleName>, report: Report): Plan {
  const sets = findLabelSets(source);
  checkUnboundedRequirements(source, sets, report);
  checkOrdinalLines(source, report);
  const graph = withLatentNormals({
    graph: rewritten(withMatrixForms(source, off), sets),
    sets,
    off,
  });
  if (report.failed) return { graph, sets, steps: [] };
  const planning = { graph, sets, off };
  const scaled = withRedrawnChains(planning, (redrawn) =>
    withScaleMixtures(planning, (moved) => planOf(planning, [...redrawn, ...moved])),
  );
  const plan = withIdlePaths(planning, {
    ...scaled,
    steps: withStickNormals(planning, withRunPriorRounds(planning, scaled.steps)),
  });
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
