import { powerFormOf } from "../../../analyse/power.js";
import { CATEGORICAL, DIRICHLET } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import { type Factor, type Graph, priorsOf } from "../../../graph/graph.js";
import { at } from "../../../term/algebra.js";
import {
  type Binder,
  type Read,
  type Tensor,
  type Term,
  type Variable,
  isBinder,
  isNumber,
  plateOf,
} from "../../../term/term.js";
import { elementOf, mentions } from "../../../term/traverse.js";
import { type Planning, Refusal, readsOf } from "../../planning.js";
import type { CountStep, Step, StepBase, WeightsStep } from "../../step.js";
import { plainWeightsSteps } from "./collapsed-groups.js";
import { type CollapsedGroup, clusterGroups, hasProperPrior } from "./collapsed.js";
import { labelStep } from "../chains/labels.js";
import { amongRejected } from "../parameters/rejected.js";

export interface GroupedAllocationStep extends StepBase {
  kind: "grouped allocation";
  variable: Variable;
  /** The weights that all groups share, and the concentration of their sticks. */
  parent: Variable;
  concentration: Term;
  /** What multiplies the parent in a group's mass. Its binders tell the groups apart. */
  masses: Tensor;
  /** A site's position along each of those binders. */
  membership: { site: Binder; key: readonly Term[] };
  groups: CollapsedGroup[];
  splits: boolean;
}

/** The read of weights that a label is drawn from, where its site picks one vector of several. */
function pickedWeights(graph: Graph, labels: Variable): { site: Binder; cell: Read } | undefined {
  const [prior, ...others] = priorsOf(graph, labels);
  if (others.length > 0 || prior.family !== CATEGORICAL || prior.truncation) return undefined;
  const { binders, body } = prior.args.probabilities;
  if (!isNumber(prior.guard, 1) || prior.binders.length !== 1 || body.kind !== "read")
    return undefined;
  const plate = plateOf(body.variable);
  const isPlain =
    plate.length > 0 &&
    plate.every(({ kind }) => kind === "finite") &&
    isBinder(body.args[plate.length], binders[0]) &&
    body.args.slice(0, -1).every(({ free }) => !free.has(binders[0]));
  return isPlain ? { site: prior.binders[0], cell: body } : undefined;
}

/** The sticks that a mass is a multiple of, if these weights are their only child. */
function parentOf(
  { family, value, args, guard }: Factor,
  earlier: readonly Step[],
): { draw: WeightsStep; multiple: Term } | undefined {
  if (family !== DIRICHLET || !isNumber(guard, 1)) return undefined;
  const mass = elementOf(args.mass, value.binders.map(at));
  const draw = earlier.find(
    (step): step is WeightsStep => step.kind === "weights" && mass.variables.has(step.variable),
  );
  const count = earlier.find(
    (step): step is CountStep => step.kind === "count" && step.counts === draw?.counts,
  );
  if (!draw || count?.tallies.length !== 1 || draw.priors.length !== 1) return undefined;
  const [{ isStick, binders }] = draw.priors;
  const form = powerFormOf(mass, draw.variable);
  if (!isStick || binders.length > 0 || form?.power !== 1) return undefined;
  return form.coefficient.free.has(value.binders[0])
    ? undefined
    : { draw, multiple: form.coefficient };
}

/**
 * For a mixture whose sites fall into groups, each with a Dirichlet process around shared sticks:
 * the plain step; the step with the groups' weights and the clusters integrated out; their draws.
 */
export function groupedAllocationSteps(
  planning: Planning,
  variable: Variable,
  earlier: readonly Step[],
): Step[] | undefined {
  const { graph, sets, off } = planning;
  const set = sets.find(({ labels }) => labels.includes(variable));
  if (off.has("collapsed") || off.has("grouped")) return undefined;
  if (!set?.dimension.twin || !set.exchangeable || set.labels.length > 1) return undefined;
  const picked = pickedWeights(graph, variable);
  const mixing = picked && plainWeightsSteps(picked.cell.variable, earlier);
  if (!mixing || mixing[0].tallies.length !== 1 || mixing[1].priors.length !== 1) return undefined;
  const plain = labelStep(planning, variable);
  const [prior] = mixing[1].priors;
  const above = parentOf(prior, earlier);
  if (!above || plain instanceof Refusal || plain?.kind !== "allocation") return undefined;
  const [weights, parent] = [picked.cell.variable, above.draw.variable];
  const groups = clusterGroups(graph, set, variable, earlier, [weights, parent]);
  if (!groups) return undefined;

  const collapsed = [...groups.flatMap(({ variables }) => variables), weights];
  const redraws = [...groups.flatMap((group) => group.redraws), ...mixing];
  const concentration = above.draw.priors[0].args.concentration.body;
  const key = picked.cell.args.slice(0, -1);
  const moving = [variable, parent, ...collapsed];
  if (
    !collapsed.every((one) => hasProperPrior(graph, one)) ||
    [concentration, above.multiple, ...key].some((term) => mentions(term, moving)) ||
    redraws.some((step) => amongRejected(graph, sets, step).length > 1)
  )
    return undefined;

  const splits = !off.has("split-merge");
  const step: GroupedAllocationStep = {
    kind: "grouped allocation",
    subjects: [variable.name],
    kernel: `${splits ? "sequential split-merge moves, and a " : ""}Gibbs draw of each label given the others in its group and ${parent.name}`,
    pair: [...new Set(groups.map(({ wording }) => wording))].join("; ") || undefined,
    reads: readsOf(graph, blanketOf(graph, moving)),
    writes: [variable, parent],
    integratesOut: collapsed,
    audited: false,
    variable,
    parent,
    concentration,
    masses: { binders: prior.binders, body: above.multiple },
    membership: { site: picked.site, key },
    groups,
    splits,
  };
  return [plain, step, ...redraws];
}
