// Moves for the parameters of a path, which the path itself would hold nearly in place.
import { type Contribution, conditionalOf, contributionOf } from "../../../analyse/blanket.js";
import { gaussianFormOf } from "../../../analyse/conjugacy.js";
import { blanketOf } from "../../../graph/dependence.js";
import { type Factor, isAllDrawn, modelledVariable, variablesOf } from "../../../graph/graph.js";
import { TRUE } from "../../../term/algebra.js";
import { type Variable, fixedSize } from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import { type Planning, readsOf, recursionRefusal } from "../../planning.js";
import type { SliceStep, StepBase } from "../../step.js";
import type { ExpandedBlanket, PathBlanket } from "./path-terms.js";
import { parametersNeedingRejected } from "../parameters/rejected.js";

/** A random walk in more dimensions than this gains less than it costs. */
const MOST_ELEMENTS = 12;
/** What an axis is taken to hold if only the data can tell. */
const UNKNOWN_SIZE = 3;

/** The density of `walk` lacks the factors that read the paths, which the step's writer adds. */
export interface PathMarginalStep extends StepBase {
  kind: "path marginal";
  walk: SliceStep;
  block: ExpandedBlanket;
}

export interface TransportStep extends StepBase {
  kind: "transport";
  walk: SliceStep;
  block: ExpandedBlanket;
  /** Each part of a row's density that reads the path or the parameters. */
  terms: Contribution[];
}

function countOf(variables: readonly Variable[]): number {
  const counts = variables.map(({ axes, domain }) => {
    const sizes = axes.map((axis) => fixedSize(axis) ?? UNKNOWN_SIZE);
    return domain === "matrix" ? (sizes[0] * (sizes[0] + 1)) / 2 : sizes.reduce((a, b) => a * b, 1);
  });
  return counts.reduce((a, b) => a + b, 0);
}

/** The parameters that these factors read or, if those are too many, the ones in their spreads. */
function parametersOf(
  { graph, sets }: Planning,
  factors: readonly Factor[],
  variables: readonly Variable[],
): Variable[] {
  const restricted = parametersNeedingRejected(graph, sets);
  const movable = variables.filter(
    (one) =>
      (one.domain === "real" || (one.domain === "matrix" && one.axes.length === 2)) &&
      one.axes.every(({ kind }) => kind === "finite") &&
      factors.some((factor) => variablesOf(factor).has(one)) &&
      isAllDrawn(graph, one) &&
      !restricted.includes(one) &&
      !recursionRefusal(graph, [one]),
  );
  const spreads = movable.filter((one) =>
    factors.some((factor) => gaussianFormOf(factor)?.spread.body.variables.has(one)),
  );
  return [movable, spreads].find((some) => countOf(some) <= MOST_ELEMENTS) ?? [];
}

function walkOf(
  { graph }: Planning,
  parameters: Variable[],
  { whole }: PathBlanket,
  kernel: string,
): SliceStep {
  const rest = blanketOf(graph, parameters).filter((factor) => !whole.includes(factor));
  return {
    kind: "slice",
    isMetropolis: true,
    subjects: parameters.map(({ name }) => name),
    kernel,
    reads: readsOf(graph, [...rest, ...whole]),
    writes: parameters,
    integratesOut: [],
    audited: false,
    members: parameters.map((variable) => ({ variable, range: variable.range })),
    element: { binders: [], guard: TRUE },
    density: conditionalOf(graph, rest, parameters, []),
    refreshes: [],
  };
}

function baseOf({ subjects, kernel, reads, writes, integratesOut, audited }: StepBase): StepBase {
  return { subjects, kernel, reads, writes, integratesOut, audited };
}

export function pathMarginalSteps(
  planning: Planning,
  block: ExpandedBlanket,
  variables: readonly Variable[],
): PathMarginalStep[] {
  const parameters = parametersOf(planning, block.factors, variables);
  if (planning.off.has("path-marginal") || parameters.length === 0) return [];
  const names = block.paths.map(({ name }) => name).join(", ");
  const walk = walkOf(planning, parameters, block, "Metropolis steps");
  const integratesOut = [...block.paths, ...block.gaps.map(modelledVariable)];
  const kernel = `${walk.kernel} on the likelihood that the band of ${names} gives`;
  return [{ ...baseOf(walk), kind: "path marginal", kernel, integratesOut, walk, block }];
}

/** For a path that cannot be integrated out: it follows its parameters through its Laplace approximation. */
export function transportSteps(
  planning: Planning,
  block: ExpandedBlanket,
  variables: readonly Variable[],
): TransportStep[] {
  const { paths, factors, gaps } = block;
  const parameters = parametersOf(planning, factors, variables);
  if (planning.off.has("transport") || parameters.length === 0) return [];
  const kernel = `Metropolis steps in which ${paths[0].name} keeps its residuals from a Laplace approximation`;
  const walk = walkOf(planning, parameters, block, kernel);
  const writes = [...parameters, ...paths];
  const terms = factors.flatMap((factor) =>
    contributionOf(factor, (term) => mentions(term, writes)),
  );
  const integratesOut = gaps.map(modelledVariable);
  return [{ ...baseOf(walk), kind: "transport", writes, integratesOut, walk, block, terms }];
}
