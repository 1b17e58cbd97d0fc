import type { LabelSet } from "../../../analyse/label-sets.js";
import { CATEGORICAL, FLAT } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import { type Graph, isAllDrawn, priorsOf, termsOf } from "../../../graph/graph.js";
import { array } from "../../../term/algebra.js";
import {
  type Dimension,
  type Term,
  type Variable,
  isBinder,
  isNumber,
  setOf,
  spansSet,
} from "../../../term/term.js";
import { mentions, readsIn, subterms } from "../../../term/traverse.js";
import { type Planning, Refusal, readsOf } from "../../planning.js";
import type { CountStep, Step, StepBase, WeightsStep } from "../../step.js";
import { type Entry, type Group, groupOf, plainWeightsSteps } from "./collapsed-groups.js";
import { labelStep } from "../chains/labels.js";
import { amongRejected } from "../parameters/rejected.js";

/** An entry whose key is only its replica. It belongs to a site, or else to a cluster's prior. */
export interface PlacedEntry extends Entry {
  site?: Term;
  /** Absent where all clusters have the same prior. */
  cluster?: Term;
}

export interface CollapsedGroup extends Group {
  entries: PlacedEntry[];
}

export interface CollapsedAllocationStep extends StepBase {
  kind: "collapsed allocation";
  variable: Variable;
  /** The concentration of an unbounded set's sticks, or an array of a finite set's masses. */
  mass: Term;
  /** Their keys are the axes of their replicas. */
  groups: CollapsedGroup[];
  /** Whether it also splits and merges clusters. */
  splits: boolean;
}

export function hasProperPrior(graph: Graph, variable: Variable): boolean {
  const isDrawn = isAllDrawn(graph, variable);
  return isDrawn && priorsOf(graph, variable).every(({ family }) => family !== FLAT);
}

/** The steps of the one vector of weights that all the labels are drawn from, and nothing else is. */
export function mixingSteps(
  graph: Graph,
  labels: Variable,
  earlier: readonly Step[],
): [CountStep, WeightsStep] | undefined {
  const [prior, ...others] = priorsOf(graph, labels);
  if (others.length > 0 || prior.family !== CATEGORICAL || prior.truncation) return undefined;
  const { binders, body } = prior.args.probabilities;
  if (!isNumber(prior.guard, 1) || body.kind !== "read" || body.args.length !== 1) return undefined;
  const [slots] = body.variable.axes;
  if (!isBinder(body.args[0], binders[0]) || setOf(slots) !== labels.labelsOf) return undefined;
  const steps = plainWeightsSteps(body.variable, earlier);
  return steps?.[0].tallies.length === 1 && steps[1].priors.length === 1 ? steps : undefined;
}

/** What the labels pick elements of. Undefined if a child uses them in any other way. */
function pickedBy(graph: Graph, labels: Variable): Variable[] | undefined {
  const children = blanketOf(graph, [labels]).filter(({ variable }) => variable !== labels);
  const isLabel = (term: Term): boolean => term.kind === "read" && term.variable === labels;
  const picks = (term: Term): boolean => term.kind === "read" && term.args.some(isLabel);
  const outermost = subterms(children.flatMap(termsOf), (term) => !picks(term));
  if (outermost.some(isLabel)) return undefined;
  return readsIn(children.flatMap(termsOf))
    .filter(picks)
    .map(({ variable }) => variable);
}

export function termsOfEntry({ guard, key, args, slopes = [] }: Entry): Term[] {
  return [guard, ...key, ...args, ...slopes.flatMap((slope) => [slope.guard, ...slope.args])];
}

/** Gives an entry to a site or a prior, unless it reads what the step draws or integrates out. */
function placed(
  entry: Entry,
  axis: number,
  labels: Variable,
  collapsed: readonly Variable[],
): PlacedEntry | undefined {
  const owner = entry.key[axis];
  const key = entry.key.filter((_, position) => position !== axis);
  const terms = termsOfEntry({ ...entry, key });
  const site = owner.kind === "read" && owner.variable === labels ? owner.args[0] : undefined;
  if ([site ?? owner, ...terms].some((term) => mentions(term, [labels, ...collapsed])))
    return undefined;
  if (site) return { ...entry, key, site };
  if (labels.labelsOf?.kind === "finite") return { ...entry, key, cluster: owner };
  if (owner.kind !== "binder" || terms.some(({ free }) => free.has(owner.binder))) return undefined;
  return { ...entry, key, binders: entry.binders.filter((binder) => binder !== owner.binder) };
}

function placedGroup(
  group: Group,
  set: LabelSet,
  labels: Variable,
  collapsed: readonly Variable[],
): CollapsedGroup | undefined {
  const axis = group.keys.findIndex((dimension) => set.dimensions.includes(dimension));
  const keys = group.keys.filter((_, position) => position !== axis);
  const isSized = ({ axes }: Variable): boolean =>
    axes.filter(({ kind }) => kind !== "finite").length === (set.dimension.twin ? 1 : 0);
  if (axis < 0 || !group.variables.every(isSized)) return undefined;
  const entries = group.entries.map((entry) => placed(entry, axis, labels, collapsed));
  if (!entries.every((entry) => entry !== undefined)) return undefined;
  // A regression predicts rows, and so cannot score a site's other children of its scale.
  if (group.family === "NormalClusters" && entries.some(({ site, slopes }) => site && !slopes))
    return undefined;
  return { ...group, keys, entries };
}

/** A new cluster has no values to condition on, so all that is on an unbounded set must collapse. */
function variablesOn(graph: Graph, set: Dimension): Variable[] {
  return [...graph.latents, ...graph.assignments.map(({ variable }) => variable)].filter(
    ({ axes }) => set.kind === "unbounded" && spansSet(axes, set),
  );
}

/** All that the labels pick, as conjugate groups. `weights` are those that the labels come from. */
export function clusterGroups(
  graph: Graph,
  set: LabelSet,
  labels: Variable,
  earlier: readonly Step[],
  weights: readonly Variable[],
): CollapsedGroup[] | undefined {
  const picked = pickedBy(graph, labels);
  if (!picked) return undefined;
  const others = variablesOn(graph, set.dimension).filter((other) => !weights.includes(other));
  const parameters = [...new Set([...picked, ...others])];
  const found: Group[] = [];
  for (const parameter of parameters) {
    if (found.some(({ variables }) => variables.includes(parameter))) continue;
    const group = groupOf(graph, parameter, parameters, labels, earlier);
    if (!group) return undefined;
    found.push(group);
  }
  const collapsed = [...found.flatMap(({ variables }) => variables), ...new Set(weights)];
  if (new Set(collapsed).size < collapsed.length) return undefined;
  const groups = found.map((group) => placedGroup(group, set, labels, collapsed));
  return groups.every((group) => group !== undefined) ? groups : undefined;
}

/** A finite mixture of single numbers: there the plain step alone measured twice as fast. */
function isBetterPlain(labels: Variable, groups: readonly CollapsedGroup[]): boolean {
  const isScalar = ({ keys, entries }: CollapsedGroup): boolean =>
    keys.length === 0 && entries.every(({ method }) => method !== "observeJointly");
  const isFinite = labels.labelsOf?.kind === "finite";
  return isFinite && labels.axes[0].kind === "rows" && groups.length <= 1 && groups.every(isScalar);
}

/**
 * For a mixture whose weights and clusters can all be integrated out: the plain step, which is
 * cheap in large data; the step that draws the labels without them; and their fresh draws.
 */
export function collapsedAllocationSteps(
  planning: Planning,
  variable: Variable,
  earlier: readonly Step[],
): Step[] | undefined {
  const { graph, sets, off } = planning;
  const set = sets.find(({ labels }) => labels.includes(variable));
  const plain = off.has("collapsed") ? undefined : labelStep(planning, variable);
  if (!set || plain instanceof Refusal || plain?.kind !== "allocation") return undefined;
  if (set.dimension.twin && (!set.exchangeable || set.labels.length > 1)) return undefined;
  const mixing = mixingSteps(graph, variable, earlier);
  const groups = mixing && clusterGroups(graph, set, variable, earlier, [mixing[1].variable]);
  if (!mixing || !groups) return undefined;

  const collapsed = [...groups.flatMap(({ variables }) => variables), mixing[1].variable];
  const redraws = [...groups.flatMap((group) => group.redraws), ...mixing];
  const [{ args }] = mixing[1].priors;
  const mass = args.mass ? array(args.mass) : args.concentration.body;
  if (
    isBetterPlain(variable, groups) ||
    !collapsed.every((one) => hasProperPrior(graph, one)) ||
    mentions(mass, [variable, ...collapsed]) ||
    redraws.some((step) => amongRejected(graph, sets, step).length > 1)
  )
    return undefined;

  const splits = set.dimension.kind === "unbounded" && !off.has("split-merge");
  const step: CollapsedAllocationStep = {
    kind: "collapsed allocation",
    subjects: [variable.name],
    kernel: `${splits ? "sequential split-merge moves, and a " : ""}Gibbs draw of each label given the others`,
    pair: [...new Set(groups.map(({ wording }) => wording))].join("; ") || undefined,
    reads: readsOf(graph, blanketOf(graph, [variable, ...collapsed])),
    writes: [variable],
    integratesOut: collapsed,
    audited: false,
    variable,
    mass,
    groups,
    splits,
  };
  return [plain, step, ...redraws];
}
