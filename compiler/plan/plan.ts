import { type LabelSet, findLabelSets } from "../analyse/label-sets.js";
import { STICKS, UNORDERED_STICKS } from "../distributions/structured.js";
import type { Graph } from "../graph/graph.js";
import type { Report } from "../mistakes.js";
import { type Variable, plateOf } from "../term/term.js";
import { type Planning, Refusal, type RuleName } from "./planning.js";
import { collapsedAllocationSteps } from "./rules/collapsed.js";
import { labelSwapSteps } from "./rules/label-swaps.js";
import { scalarStep, wishartStep } from "./rules/conjugate.js";
import { blocksOf, genericStep } from "./rules/generic.js";
import { collapseInto } from "./rules/joint-scale.js";
import { breakMovesStep, labelStep } from "./rules/labels.js";
import { hasNormalPrior, mergeBlocks, normalStep } from "./rules/normal.js";
import { particleStep } from "./rules/particle.js";
import {
  allowingRejected,
  amongRejected,
  checkUnboundedRequirements,
  truncatedPriorParameters,
} from "./rules/rejected.js";
import { roundsStep } from "./rules/rounds.js";
import { seriesSteps } from "./rules/series.js";
import { splitMergeStep } from "./rules/split-merge.js";
import { weightsSteps } from "./rules/weights.js";
import { checkSchedule } from "./schedule.js";
import type { NormalStep, Plan, ScalarStep, Step, WishartStep } from "./step.js";

type ConjugateStep = NormalStep | ScalarStep | WishartStep;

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

function conjugateStep(
  planning: Planning,
  variable: Variable,
): ConjugateStep | Refusal | undefined {
  if (variable.domain === "matrix") return wishartStep(planning, variable);
  if (variable.domain !== "real") return undefined;
  if (!hasNormalPrior(planning.graph, variable)) return scalarStep(planning, variable);
  return planning.off.has("normal") ? undefined : normalStep(planning, [variable]);
}

function conjugateSteps(
  planning: Planning,
  open: readonly Variable[],
  reasons: Map<Variable, string>,
): { steps: ConjugateStep[]; plain: ConjugateStep[] } {
  const singles = open.flatMap((variable) => {
    const step = conjugateStep(planning, variable);
    if (step instanceof Refusal) reasons.set(variable, step.reason);
    return step && !(step instanceof Refusal) ? [step] : [];
  });
  const normals = singles.filter((step) => step.kind === "normal");
  const scales = singles.filter((step) => step.kind !== "normal");
  const blocks = planning.off.has("blocks") ? normals : mergeBlocks(planning, normals);
  const plain = [...blocks, ...scales];
  const steps = blocks.flatMap((block): ConjugateStep[] => {
    const needsRejected = amongRejected(planning.graph, planning.sets, block).length > 1;
    for (const scale of planning.off.has("joint-scale") || needsRejected ? [] : scales) {
      const joint = collapseInto(planning.graph, scale, block);
      if (!joint) continue;
      scales.splice(scales.indexOf(scale), 1);
      return [joint, { ...block, pair: joint.pair }];
    }
    return [block];
  });
  return { steps: [...steps, ...scales], plain };
}

/** A requirement may reject nearly every conjugate draw, so a slice step follows it. */
function withEscape(graph: Graph, step: ConjugateStep): Step[] {
  if (!step.isConstrained) return [step];
  const reason = "it keeps the chain moving where the requirement rejects most Gibbs draws";
  return [
    { ...step, kernel: `${step.kernel}, kept if the requirements hold` },
    ...step.writes.map((variable) => genericStep(graph, [variable], reason)),
  ];
}

function labelSteps(planning: Planning, variable: Variable): Step[] {
  const blocked = labelStep(planning, variable);
  const isBlocked = blocked && !(blocked instanceof Refusal);
  const step = isBlocked ? blocked : genericStep(planning.graph, [variable], blocked?.reason);
  const needsMoves = !isBlocked || variable.labelsOf?.kind === "unbounded";
  const moves = needsMoves ? breakMovesStep(planning, variable) : undefined;
  return moves ? [moves, step] : [step];
}

/** Offers each variable to the rules, fastest first, and puts their steps in a valid order. */
export function planSampler(source: Graph, off: ReadonlySet<RuleName>, report: Report): Plan {
  const sets = findLabelSets(source);
  checkUnboundedRequirements(source, sets, report);
  const graph = rewritten(source, sets);
  if (report.failed) return { graph, sets, steps: [] };
  const planning: Planning = { graph, sets, off };
  const reasons = new Map<Variable, string>();
  const isLabel = ({ domain }: Variable): boolean => domain === "label" || domain === "binary";
  let open = graph.latents.filter((variable) => !isLabel(variable));
  const take = <Taken extends Step>(steps: Taken[]): Taken[] => {
    open = open.filter((variable) => !steps.some(({ writes }) => writes.includes(variable)));
    return steps;
  };

  const needRejected = sets.flatMap(({ dimension }) =>
    dimension.twin ? truncatedPriorParameters(graph, dimension) : [],
  );
  const weights = take(
    weightsSteps(
      planning,
      open.filter((variable) => !needRejected.includes(variable)),
      reasons,
    ),
  );
  const found = conjugateSteps(planning, open, reasons);
  const conjugate = take(found.steps).flatMap((step) => withEscape(graph, step));
  const generic = (
    off.has("blocks") ? open.map((variable) => [variable]) : blocksOf(graph, open)
  ).flatMap((block) => {
    const particle = plateOf(block[0]).length > 0 ? particleStep(planning, block[0]) : undefined;
    const why = block.map(
      (variable) =>
        reasons.get(variable) ??
        (off.size > 0
          ? "no conjugate rule that is on applies"
          : "its prior is in no conjugate pair"),
    );
    const reason =
      new Set(why).size === 1
        ? why[0]
        : block.map(({ name }, index) => `${name}: ${why[index]}`).join("; ");
    if (!particle) return [genericStep(graph, block, reason)];
    return [particle, genericStep(graph, block, "it moves the path where the particles collapse")];
  });
  const earlier = [...conjugate, ...generic, ...weights];
  // Labels come last: a chain starts from labels that are far apart, and fits the rest to them.
  const labels = graph.latents
    .filter(isLabel)
    .flatMap(
      (variable) =>
        collapsedAllocationSteps(planning, variable, earlier) ?? labelSteps(planning, variable),
    );
  const series = graph.series.map((one) => seriesSteps(graph, one));
  const redrawn = (step: Step): Step[] =>
    series.flatMap(([missing]) =>
      missing && step.integratesOut.includes(missing.writes[0]) ? [missing] : [],
    );
  const isSelfContained = (step: Step): boolean => amongRejected(graph, sets, step).length === 1;
  const labelsAndGaps = labels.flatMap((step) => {
    const rounds =
      step.kind === "chain" &&
      isSelfContained(step) &&
      roundsStep(planning, step, found.plain.filter(isSelfContained), weights, redrawn(step));
    return [step, ...redrawn(step), ...(rounds ? [rounds] : [])];
  });

  const steps = [
    ...[...conjugate, ...generic].flatMap((step) => amongRejected(graph, sets, step)),
    ...graph.latents
      .filter(isLabel)
      .flatMap((variable) => splitMergeStep(planning, variable, earlier) ?? []),
    ...weights,
    ...labelsAndGaps.flatMap((step) => amongRejected(graph, sets, step)),
    ...labelSwapSteps(planning, earlier),
    ...series.flat().filter((step) => !labelsAndGaps.includes(step)),
  ];
  checkSchedule(steps, graph.latents);
  return { graph, sets, steps };
}
