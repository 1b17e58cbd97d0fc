// Coefficients with normal priors that meet in the rows' density move together, along its gradient.
import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { inSmoothForm } from "../../../distributions/density.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import { type Factor, type Graph, inputsOf, isAllDrawn, priorsOf } from "../../../graph/graph.js";
import { isDifferentiable } from "../../../term/adjoints.js";
import {
  type Binder,
  type Dimension,
  type Variable,
  bindersFor,
  elementCount,
  isNumber,
} from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import { type Planning, readsOf } from "../../planning.js";
import type { Step, StepBase } from "../../step.js";

/** Slices are as quick for a smaller block, and a larger one's metric costs more than it saves. */
const FEWEST_NUMBERS = 8;
const MOST_NUMBERS = 200;
const SIZE_IF_UNKNOWN = 4;

export interface HamiltonianStep extends StepBase {
  kind: "hamiltonian";
  /** One for each of `writes`. */
  priors: Factor[];
  /** The state whose block moves, if each has its own. */
  element: Binder[];
  /** The children's log density. The first binder of each part is the row. */
  likelihood: Contribution[];
}

function hasPlainPrior(graph: Graph, variable: Variable): boolean {
  const [prior, ...others] = priorsOf(graph, variable);
  return (
    prior?.family.name === "Normal" &&
    others.length === 0 &&
    !prior.truncation &&
    isNumber(prior.guard, 1) &&
    variable.role === "latent" &&
    variable.axes.every(({ kind }) => kind === "finite") &&
    isAllDrawn(graph, variable) &&
    recursionsFedBy(graph, [variable]).length === 0
  );
}

function childrenOf(graph: Graph, block: readonly Variable[]): Factor[] {
  return blanketOf(graph, block).filter(
    (factor) => inputsOf(factor).some((term) => mentions(term, block)) || !factor.variable,
  );
}

/** The set of labels that a variable's first axis is. */
function stateAxisOf({ sets }: Planning, { axes: [first] }: Variable): Dimension | undefined {
  const isState = sets.some(
    ({ dimensions, labels }) => labels.length > 0 && dimensions.includes(first),
  );
  return isState ? first : undefined;
}

function numbersIn(block: readonly Variable[], skipped: number): number {
  return block.reduce(
    (sum, { axes }) => sum + elementCount(axes.slice(skipped), SIZE_IF_UNKNOWN),
    0,
  );
}

function stepFor(
  planning: Planning,
  block: Variable[],
  sliced: Step[],
): HamiltonianStep | undefined {
  const { graph } = planning;
  const state = stateAxisOf(planning, block[0]);
  const element = bindersFor(state ? [state] : []);
  const children = childrenOf(graph, block);
  const likelihood = conditionalOf(graph, children.map(inSmoothForm), block, element);
  const isSmooth = ({ binders, guard, term }: Contribution): boolean =>
    binders[0]?.dimension === graph.rows &&
    !mentions(guard, block) &&
    isDifferentiable(term, block);
  if (likelihood.length === 0 || !likelihood.every(isSmooth)) return undefined;
  if (children.some(({ variable }) => !variable || block.includes(variable))) return undefined;
  if (numbersIn(block, element.length) > MOST_NUMBERS) return undefined;
  const each = state ? `, for each ${state.name} on its own rows` : "";
  return {
    kind: "hamiltonian",
    subjects: block.map(({ name }) => name),
    kernel: `Hamiltonian moves and elliptical slices${each}`,
    reason: sliced[0].reason,
    reads: readsOf(graph, blanketOf(graph, block)),
    writes: block,
    integratesOut: [],
    audited: true,
    priors: block.map((variable) => priorsOf(graph, variable)[0]),
    element,
    likelihood,
  };
}

/** Gathers the steps whose variables belong to the same states and meet in some child. */
function groupsOf(planning: Planning, steps: readonly Step[]): Step[][] {
  const meet = (one: Step, other: Step): boolean => {
    const own = childrenOf(planning.graph, one.writes);
    return (
      stateAxisOf(planning, one.writes[0]) === stateAxisOf(planning, other.writes[0]) &&
      childrenOf(planning.graph, other.writes).some((child) => own.includes(child))
    );
  };
  return steps.reduce((groups: Step[][], step) => {
    const joined = groups.filter((group) => group.some((other) => meet(step, other)));
    return [...groups.filter((group) => !joined.includes(group)), [...joined.flat(), step]];
  }, []);
}

/**
 * Puts one step in the place of the slices of a large block. Conjugate coefficients of the same
 * children keep their Gibbs draws and move with the block too, since they are tied to it closely.
 */
export function withHamiltonian(planning: Planning, steps: readonly Step[]): Step[] {
  const { graph, off } = planning;
  if (off.has("hamiltonian")) return [...steps];
  const isPlain = (step: Step): boolean =>
    step.audited &&
    step.integratesOut.length === 0 &&
    !step.given &&
    step.writes.every((variable) => hasPlainPrior(graph, variable)) &&
    new Set(step.writes.map((variable) => stateAxisOf(planning, variable))).size === 1;
  const isSliced = (step: Step): boolean =>
    step.kind === "slice" && !step.sums && !step.isMetropolis && isPlain(step);
  const hasFixedPrior = (variable: Variable): boolean =>
    !priorsOf(graph, variable)
      .flatMap(inputsOf)
      .some((term) => mentions(term, graph.latents));
  const slices = steps.filter(isSliced);
  if (slices.length === 0) return [...steps];
  const gibbs = steps.filter(
    (step) => step.kind === "normal" && isPlain(step) && step.writes.every(hasFixedPrior),
  );
  return groupsOf(planning, [...slices, ...gibbs]).reduce(
    (all, group) => {
      const sliced = all.filter((step) => slices.includes(step) && group.includes(step));
      const moved = sliced.flatMap(({ writes }) => writes);
      if (sliced.length === 0) return all;
      if (numbersIn(moved, stateAxisOf(planning, moved[0]) ? 1 : 0) < FEWEST_NUMBERS) return all;
      const block = graph.latents.filter((one) => group.some(({ writes }) => writes.includes(one)));
      const step = stepFor(planning, block, sliced);
      if (!step) return all;
      return all.flatMap((old) => (old === sliced[0] ? [step] : sliced.includes(old) ? [] : [old]));
    },
    [...steps],
  );
}
