import type { SearchDescription } from "../../../../runtime/description.js";
import { STICKS } from "../../../distributions/structured.js";
import { type Graph, priorsOf } from "../../../graph/graph.js";
import { isPartition } from "../../../distributions/partition.js";
import { keyLinesOf } from "../../../graph/keys.js";
import { listOf } from "../../../messages/index.js";
import { rangeOf } from "../../../term/range.js";
import { type Variable, isLabel, setOf } from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import { parameterSteps } from "../../parameter-steps.js";
import { type Planning, Refusal } from "../../planning.js";
import type { AllocationStep, ChainStep, Plan, Step, VaryingChainStep } from "../../step.js";
import type { CollapsedAllocationStep } from "../mixtures/collapsed.js";
import { genericStep } from "../generic.js";
import { labelStep } from "../chains/labels.js";

export type TabledStep = AllocationStep | ChainStep | VaryingChainStep;

/** The plan of `--method map`: the plain Gibbs steps, each to take a mode in place of a draw. */
export interface Search {
  /** Of all but the labels, in their order. `integrates` keeps a step's variables out of the objective. */
  steps: { step: Step; integrates: boolean }[];
  collapsed: CollapsedAllocationStep[];
  /** The labels that move given the parameters. */
  tabled: TabledStep[];
  /** Whether one pass of `steps` reaches the modes from anywhere. */
  isDirect: boolean;
  /** Spreads of values that are at their modes, which lie closer together than draws would. */
  understated: Variable[];
}

/** Its message is a clause: why the model has no mode worth finding. */
export class SearchRefusal extends Error {
  constructor(
    reason: string,
    readonly wayOut: string = "Leave --method out, to sample the posterior.",
  ) {
    super(reason);
  }
}

const SPREADS = ["sd", "var", "precision", "cov", "scale"];

const isUnbounded = ({ axes }: Variable): boolean =>
  axes.some((axis) => setOf(axis).kind === "unbounded");

/** Whether a step's kernel can take its mode. A restricted conjugate one cannot, and is sliced. */
function hasMode(step: Step): boolean {
  switch (step.kind) {
    case "normal":
    case "scalar":
      return !step.isConstrained && step.bounds.length === 0;
    case "wishart":
      return !step.isConstrained;
    default:
      return isClimbed(step);
  }
}

function obstacleIn({ graph, sets, steps }: Plan): SearchRefusal | undefined {
  const path = graph.latents.find((one) => one.axes.includes(graph.rows) && !isLabel(one));
  const rounded = graph.series.find(({ exact }) => exact);
  const keyed =
    keyLinesOf(graph)[0]?.variable ?? graph.latents.find((one) => isPartition(graph, one));
  if (keyed) return new SearchRefusal(`the search has no moves for ${keyed.name}`);
  if (path) {
    return new SearchRefusal(
      `${path.name} has a value at every row, and the joint mode of such a path and its parameters is far from where the posterior lies`,
    );
  }
  if (rounded) {
    return new SearchRefusal(
      `${rounded.variable.name} is rounded, and a mode would pull each unrounded value towards its regime's mean`,
      "Take out `rounded` if the step is small beside every regime's spread, or leave --method out.",
    );
  }
  for (const { dimension, exchangeable, labels } of sets) {
    if (dimension.kind !== "unbounded") continue;
    const isRestricted = steps.some((step) => step.kind === "reject" && step.set === dimension);
    const isOrdered = !exchangeable || graph.factors.some(({ family }) => family === STICKS);
    if (!isOrdered && labels.length === 1 && !isRestricted) continue;
    return new SearchRefusal(
      `the unbounded ${dimension.name} is not an exchangeable set with one label variable and no requirement, which the search needs to add and remove its elements`,
      "Make that index finite, or leave --method out.",
    );
  }
  return undefined;
}

/** The unknown spreads of an array's prior that its elements share, and so can shrink by coinciding. */
function sharedSpreads(graph: Graph, variable: Variable): Variable[] {
  if (variable.domain !== "real") return [];
  const spreads = priorsOf(graph, variable).flatMap(({ args }) =>
    Object.entries(args).flatMap(([name, { body }]) =>
      (args.mean ?? args.location) && SPREADS.includes(name) && !(rangeOf(body).low > 0)
        ? [body]
        : [],
    ),
  );
  const isPerElement = (other: Variable): boolean =>
    variable.axes.length === 0 ||
    (other.axes[0] === variable.axes[0] && other.axes.length >= variable.axes.length);
  return graph.latents.filter(
    (other) =>
      !isLabel(other) && !isPerElement(other) && spreads.some((body) => mentions(body, [other])),
  );
}

/** A conjugate prior keeps such a spread from 0. Another need not. */
function funnelIn(graph: Graph, steps: readonly Step[]): SearchRefusal | undefined {
  const sliced = steps.flatMap(({ kind, writes }) => (kind === "slice" ? writes : []));
  for (const variable of graph.latents) {
    const spread = sharedSpreads(graph, variable).find((one) => sliced.includes(one));
    if (!spread) continue;
    return new SearchRefusal(
      `the joint density can grow without limit as ${spread.name} shrinks the spread of ${variable.name} to 0`,
      "Give that variance an InverseGamma or InverseWishart prior, or leave --method out.",
    );
  }
  return undefined;
}

const isOfMass = ({ kind, integratesOut }: Step): boolean =>
  kind === "slice" && integratesOut.some(({ domain }) => domain === "weights");

const isClimbed = ({ kind }: Step): boolean => kind === "slice" || kind === "enumeration";

/** Newton's method needs real numbers, and enumeration cannot integrate a regime's own values out. */
function unclimbable(step: Step): Variable[] {
  return step.writes.filter(
    (one) =>
      (step.kind === "slice" && one.domain === "integer") ||
      (isClimbed(step) && isUnbounded(one) && one.domain !== "real" && one.domain !== "matrix"),
  );
}

/**
 * The plain steps that have modes, and a numerical one for each variable that those leave out. The
 * weights' steps are the sweep's own, whose tables of counts the sampler holds.
 */
function parameterStepsOf(plan: Plan, planning: Planning): Step[] {
  const { graph } = plan;
  const parameters = graph.latents.filter((variable) => !isLabel(variable));
  const isOfWeights = (step: Step): boolean =>
    step.kind === "count" || step.kind === "weights" || isOfMass(step);
  const own = [
    ...parameterSteps(planning, parameters).others.filter(hasMode),
    ...[...new Set(plan.steps)].filter(isOfWeights),
  ];
  const left = parameters.filter((one) => !own.some(({ writes }) => writes.includes(one)));
  return [...left.map((one) => genericStep(graph, [one], undefined)), ...own];
}

/** Throws a `SearchRefusal` if the model has no mode that means something. */
export function searchOf(plan: Plan, off: Planning["off"]): Search {
  const { graph, sets } = plan;
  const obstacle = obstacleIn(plan);
  if (obstacle) throw obstacle;
  const collapsed = plan.steps.filter((step) => step.kind === "collapsed allocation");
  const tabled: TabledStep[] = [];
  const steps = parameterStepsOf(plan, { graph, sets, off });
  for (const variable of graph.latents.filter(isLabel)) {
    if (collapsed.some((step) => step.variable === variable)) continue;
    const step = labelStep({ graph, sets, off: new Set(["stick-filter"]) }, variable);
    const kind = step instanceof Refusal ? undefined : step?.kind;
    if (kind === "allocation" || kind === "chain" || kind === "varying chain")
      tabled.push(step as TabledStep);
    else if (variable.axes.length === 0 && variable.labelsOf?.kind !== "unbounded")
      steps.push(genericStep(graph, [variable], undefined));
    else {
      const why = step instanceof Refusal ? `: ${step.reason}` : "";
      throw new SearchRefusal(
        `${variable.name} is neither a mixture's labels nor a chain of recurring regimes that can be filtered${why}`,
      );
    }
  }
  const funnel = funnelIn(graph, steps);
  if (funnel) throw funnel;

  const rough = steps.flatMap(unclimbable).at(0);
  if (rough)
    throw new SearchRefusal(
      `${rough.name} has no conjugate step, and no mode that can be climbed to`,
    );

  // The parameters of unbounded regimes must be integrated out, or a density in more dimensions
  // would be compared with one in fewer, and the data's units would decide how many there are.
  const isPerRegime = ({ axes }: Variable): boolean =>
    axes.some((axis) =>
      sets.some((set) => set.labels.length > 0 && set.dimensions.includes(setOf(axis))),
    );
  const integrates = (step: Step): boolean =>
    isClimbed(step)
      ? step.writes.some(isUnbounded)
      : step.kind === "count" ||
        step.kind === "weights" ||
        step.writes.some(
          (one) =>
            isPerRegime(one) || steps.some(({ integratesOut }) => integratesOut.includes(one)),
        );
  const isDirect =
    collapsed.length === 1 &&
    tabled.length === 0 &&
    steps.filter(isOfMass).length <= 1 &&
    steps.every(
      (step) =>
        step.kind === "count" ||
        isOfMass(step) ||
        step.writes.every((one) => collapsed[0].integratesOut.includes(one)),
    );
  // A scale that is drawn with its values integrated out does not see their modes.
  const understated = graph.latents.flatMap((variable) =>
    sharedSpreads(graph, variable).filter(
      (spread) =>
        !steps.some(
          (step) => step.writes.includes(spread) && step.integratesOut.includes(variable),
        ),
    ),
  );
  return {
    steps: steps.map((step) => ({ step, integrates: integrates(step) })),
    collapsed,
    tabled,
    isDirect,
    understated: [...new Set(understated)],
  };
}

/** The latent variables that the objective has integrated out, and those that it has at their modes. */
export function rolesIn({ steps, understated }: Search): SearchDescription {
  const names = (wanted: boolean): string[] => [
    ...new Set(
      steps.flatMap(({ step, integrates }) =>
        integrates === wanted && step.kind !== "count" ? step.writes.map(({ name }) => name) : [],
      ),
    ),
  ];
  return {
    integrated: names(true),
    atModes: names(false),
    understated: understated.map(({ name }) => name),
  };
}

export function searchNote(search: Search): string {
  const { integrated, atModes } = rolesIn(search);
  const parts = [
    ...search.collapsed.map(
      ({ variable }) =>
        `each of ${variable.name} moves to its collapsed mode given the others, and clusters are merged, split and dissolved`,
    ),
    ...search.tabled.map(
      ({ kind, variable }) =>
        `${variable.name} moves to ${kind === "allocation" ? "each site's best label" : "the Viterbi path"}, and labels are founded and dissolved`,
    ),
    integrated.length > 0 && `the objective has ${listOf(integrated)} integrated out`,
    atModes.length > 0 && `conditional modes are taken of ${listOf(atModes)}`,
  ];
  return `With --method map: ${parts.filter(Boolean).join("; ")}.`;
}
