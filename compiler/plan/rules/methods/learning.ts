import type { LabelSet } from "../../../analyse/label-sets.js";
import { rowOrderOf } from "../../../analyse/row-order.js";
import { UNORDERED_STICKS, nameOf } from "../../../distributions/structured.js";
import { type Factor, type Graph, rowBinderOf, seriesOf, termsOf } from "../../../graph/graph.js";
import { listOf } from "../../../messages/index.js";
import { at, read, sizeOf } from "../../../term/algebra.js";
import { rangeOf } from "../../../term/range.js";
import { type Tensor, type Term, type Variable, isBinder, setOf } from "../../../term/term.js";
import { mentions, readsIn } from "../../../term/traverse.js";
import { type Planning, Refusal } from "../../planning.js";
import type { CountStep, Step, WeightsStep } from "../../step.js";
import {
  type CollapsedGroup,
  clusterGroups,
  hasProperPrior,
  mixingSteps,
  termsOfEntry,
} from "../mixtures/collapsed.js";
import { plainWeightsSteps } from "../mixtures/collapsed-groups.js";
import { labelStep } from "../chains/labels.js";
import { logCarrierOf } from "./learning-carrier.js";

/** How the labels follow each other. */
interface LabelLaw {
  /** The steps of the weights that they are drawn from, which are integrated out. */
  count: CountStep;
  draw: WeightsStep;
  /** The probabilities of a chain's first label. */
  start?: Tensor;
}

export interface Learning extends LabelLaw {
  variable: Variable;
  groups: CollapsedGroup[];
  /** The factors of data, each with what the groups leave out of its log density. */
  carriers: { factor: Factor; term: Term }[];
  /** What each particle has its own draw of, and the steps that draw it again from counts. */
  carried: Variable[];
  refreshes: Step[];
}

function labelLawOf(
  planning: Planning,
  variable: Variable,
  steps: readonly Step[],
): LabelLaw | undefined {
  const plain = labelStep({ ...planning, off: new Set() }, variable);
  if (!plain || plain instanceof Refusal) return undefined;
  if (plain.kind === "allocation") {
    const mixing = mixingSteps(planning.graph, variable, steps);
    return mixing && { count: mixing[0], draw: mixing[1] };
  }
  if (plain.kind !== "chain" || plain.transition.kind !== "read") return undefined;
  const { transition, previous, state, initial } = plain;
  const [count, draw] = plainWeightsSteps(transition.variable, steps) ?? [];
  const isPlain =
    transition.args.length === 2 &&
    isBinder(transition.args[0], previous) &&
    isBinder(transition.args[1], state) &&
    transition.variable.axes.every(
      (axis) => sizeOf(setOf(axis)).key === sizeOf(state.dimension).key,
    );
  if (!count || !draw || !isPlain || count.tallies.length > 1) return undefined;
  return { count, draw, start: { binders: [state], body: initial } };
}

/** Whether a first label is fixed in law, or is drawn from a vector of weights that is carried. */
function isPlainStart(graph: Graph, { binders, body }: Tensor, carried: Variable[]): boolean {
  const isDrawnFrom = (weights: Variable): boolean =>
    weights.domain === "weights" &&
    weights.axes.length === 1 &&
    read(weights, binders.map(at)).key === body.key;
  const isFixed = binders[0].dimension.kind === "finite" && !mentions(body, graph.latents);
  return isFixed || carried.some(isDrawnFrom);
}

/** Whether a factor is of one row of data, and reads no label but that row's. */
function isOfOneRow(factor: Factor, labels: Variable): boolean {
  const row = rowBinderOf(factor);
  const reads = readsIn(termsOf(factor), labels);
  return row !== undefined && reads.every(({ args }) => isBinder(args[0], row));
}

function obstacleIn(graph: Graph): string | undefined {
  const improper = graph.latents.find((variable) => !hasProperPrior(graph, variable));
  const rounded = graph.series.find(({ exact }) => exact);
  const undrawn = graph.factors.find(({ variable }) => !variable);
  if (undrawn) return `the model has ${nameOf(undrawn)}`;
  if (graph.assignments.length > 0) return `${graph.assignments[0].variable.name} is a recursion`;
  if (rounded) return `${rounded.variable.name} is ${rounded.exact?.cuts ? "a probit" : "rounded"}`;
  if (improper) return `${improper.name} is not drawn from a proper prior throughout`;
  return rowOrderOf(graph).obstacle;
}

/** The regimes' parameters, if a regime's own rows are all that is needed to integrate them out. */
function groupsOf(
  graph: Graph,
  set: LabelSet,
  variable: Variable,
  steps: readonly Step[],
  { draw }: LabelLaw,
): CollapsedGroup[] | Refusal {
  const sticks = graph.factors.flatMap((factor) =>
    factor.family === UNORDERED_STICKS ? (factor.variable ?? []) : [],
  );
  const groups = clusterGroups(graph, set, variable, steps, [draw.variable, ...sticks]);
  if (!groups)
    return new Refusal(`the parameters that ${variable.name} picks are not all conjugate together`);
  for (const { variables, entries } of groups) {
    const names = listOf(variables.map(({ name }) => name));
    const terms = entries.flatMap(termsOfEntry);
    const other = graph.latents.find((latent) => terms.some((term) => mentions(term, [latent])));
    if (other) return new Refusal(`the posterior of ${names} depends on ${other.name}`);
    const isOfRows = ({ binders }: (typeof entries)[number]): boolean =>
      binders.some(({ dimension }) => dimension.kind === "rows");
    if (entries.some((entry) => isOfRows(entry) !== (entry.site !== undefined)))
      return new Refusal(`some data read ${names} without going by ${variable.name}`);
  }
  return groups;
}

/** The sweep's own steps for what is carried, if the labels' counts are all that they need. */
function refreshesOf(
  graph: Graph,
  carried: readonly Variable[],
  steps: readonly Step[],
  { count }: LabelLaw,
): Step[] | Refusal {
  const draws = steps.filter(({ writes }) => writes.some((one) => carried.includes(one)));
  const tables = draws.flatMap((step) => (step.kind === "weights" ? [step.counts] : []));
  const known = [
    ...carried,
    ...tables,
    count.counts,
    ...graph.summaries.map((one) => one.variable),
  ];
  const refreshes = steps.filter(
    (step) => draws.includes(step) || (step.kind === "count" && tables.includes(step.counts)),
  );
  // A count step reads the labels for the first of each sequence, which a particle has counted.
  const needy = refreshes.find(
    ({ kind, reads, writes }) =>
      ![...reads, ...writes].every(
        (one) => known.includes(one) || (kind === "count" && one.role === "latent" && one.labelsOf),
      ),
  );
  if (!needy) return refreshes;
  return new Refusal(`${listOf(needy.subjects)} cannot be drawn from counts of the labels alone`);
}

/**
 * Particle learning, where all that a particle needs of the past is counts of its labels and
 * conjugate statistics of its regimes. `sweep` is the plan's own steps, some of which it reuses.
 */
export function learningOf(planning: Planning, sweep: readonly Step[]): Learning | Refusal {
  const { graph, sets, off } = planning;
  if (off.has("learning")) return new Refusal("the rule learning is off");
  const obstacle = obstacleIn(graph);
  if (obstacle) return new Refusal(obstacle);
  const paths = graph.latents.filter(({ axes }) => axes.includes(graph.rows));
  const [variable] = paths;
  const [set] = sets;
  if (
    paths.length !== 1 ||
    sets.length !== 1 ||
    set.labels.length !== 1 ||
    set.labels[0] !== variable
  )
    return new Refusal("the model does not have one path of regimes or clusters, and no other");
  if (set.dimension.twin && !set.exchangeable)
    return new Refusal(`the labels of ${variable.name} are unbounded and not exchangeable`);

  const steps = [...new Set(sweep)].filter(
    ({ kind, writes }) => kind !== "rounds" && !writes.includes(variable),
  );
  const law = labelLawOf(planning, variable, steps);
  const isMass = ({ args }: Factor): boolean =>
    rangeOf((args.mass ?? args.concentration).body).low >= 0;
  if (!law || !law.draw.priors.every(isMass))
    return new Refusal(`${variable.name} is not drawn simply from Dirichlet or DP weights`);
  const groups = groupsOf(graph, set, variable, steps, law);
  if (groups instanceof Refusal) return groups;

  const integrated = [law.draw.variable, ...groups.flatMap(({ variables }) => variables)];
  const carried = graph.latents.filter((one) => one !== variable && !integrated.includes(one));
  const discrete = carried.find(({ domain }) => domain !== "real" && domain !== "weights");
  if (discrete) return new Refusal(`${discrete.name} is neither a real number nor weights`);
  if (law.start && !isPlainStart(graph, law.start, carried))
    return new Refusal(`the first ${variable.name} is not drawn simply from weights of its own`);
  const refreshes = refreshesOf(graph, carried, steps, law);
  if (refreshes instanceof Refusal) return refreshes;

  const carriers: Learning["carriers"] = [];
  for (const factor of graph.factors.filter((one) => seriesOf(graph, one))) {
    const term = isOfOneRow(factor, variable) ? logCarrierOf(factor, groups) : undefined;
    if (!term || [term, factor.guard].some((part) => mentions(part, graph.latents)))
      return new Refusal(`${nameOf(factor)} does not depend simply on its own row's regime`);
    carriers.push({ factor, term });
  }
  return { ...law, variable, groups, carriers, carried, refreshes };
}
