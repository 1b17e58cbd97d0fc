import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { isQuadratic } from "../../../analyse/expansion.js";
import { BREAKS, nameOf } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import {
  type Graph,
  drawnWhere,
  isAllDrawn,
  modelledVariable,
  priorsOf,
  readAt,
  variablesOf,
} from "../../../graph/graph.js";
import { runOf } from "../../../graph/runs.js";
import { ONE, TRUE, ZERO, at, not } from "../../../term/algebra.js";
import {
  type Binder,
  type Read,
  type Variable,
  bindersFor,
  elementCount,
  fixedSize,
  isNumber,
} from "../../../term/term.js";
import { type Planning, Refusal, readsOf, recursionRefusal } from "../../planning.js";
import type { Step, StepBase } from "../../step.js";
import { lagsIn } from "./path-factors.js";
import { pathMarginalSteps } from "./path-parameters.js";
import {
  type ExpandedBlanket,
  type PathTerm,
  isRealPath,
  pathBlanketOf,
  pathTermsOf,
} from "./path-terms.js";

/** Each value of an indicator costs the cube of the window, and each row stores its square. */
const LARGEST_WINDOW = 32;
const MOST_CHOICES = 12;

/** Paths whose every factor is exactly quadratic in them. */
export type GaussianBlock = ExpandedBlanket;

export interface GaussianPathsStep extends StepBase {
  kind: "gaussian paths";
  block: GaussianBlock;
}

export interface IndicatorsStep extends StepBase {
  kind: "indicators";
  block: GaussianBlock;
  variable: Variable;
  /** A row, and a place within it if a row has several. */
  element: Binder[];
  /** What reads that element but not the paths. */
  prior: Contribution[];
}

/** Rows that are defined, not drawn, are never read; any proper prior keeps the band regular. */
function placeholdersOf(graph: Graph, path: Variable, row: Binder): PathTerm[] {
  const binders = bindersFor(path.axes.slice(1));
  const guard = not(drawnWhere(graph, path, [row, ...binders].map(at)));
  if (isNumber(guard, 0)) return [];
  const cell = readAt(path, [row, ...binders]) as Read;
  const curvature = [{ binders: [], guard: TRUE, left: cell, right: cell, value: ONE }];
  return [{ binders, guard, term: ZERO, gradient: [], curvature }];
}

export function gaussianBlockOf(graph: Graph, paths: Variable[]): GaussianBlock | Refusal {
  const blanket = pathBlanketOf(graph, paths);
  if (blanket instanceof Refusal) return blanket;
  const other = blanket.factors.find((factor) => !isQuadratic(factor, paths));
  if (other) return new Refusal(`${nameOf(other)} is not normal with only its mean linear in it`);
  // The whole density is kept, since indicators and parameters are weighed by it.
  const terms = pathTermsOf(blanket.factors, paths, () => true) as PathTerm[];
  const placeholders = paths.flatMap((path) => placeholdersOf(graph, path, blanket.row));
  return { ...blanket, terms: [...terms, ...placeholders] };
}

/** Takes in each of the other paths that shares a factor with the block and leaves it normal. */
export function widened(graph: Graph, block: GaussianBlock, others: Variable[]): GaussianBlock {
  for (const other of others) {
    const isRead = block.whole.some((factor) => variablesOf(factor).has(other));
    if (!isRead || block.paths.includes(other) || !isRealPath(graph, other)) continue;
    const wider = gaussianBlockOf(graph, [...block.paths, other]);
    if (!(wider instanceof Refusal)) return widened(graph, wider, others);
  }
  return block;
}

/** Whether the block's factors read a finite label or a binary variable, and only at their own row. */
function isIndicator(graph: Graph, block: GaussianBlock, variable: Variable): boolean {
  const { labelsOf, domain, axes } = variable;
  const choices = domain === "binary" ? 2 : labelsOf && fixedSize(labelsOf);
  if (!choices || choices > MOST_CHOICES || axes[0] !== graph.rows || axes.length > 2) return false;
  const lags = block.factors.flatMap((factor) => lagsIn(factor, variable, block.row) ?? [NaN]);
  return (
    axes.slice(1).every(({ kind }) => kind === "finite") &&
    lags.length > 0 &&
    lags.every((lag) => lag === 0) &&
    !block.factors.some(({ guard }) => guard.variables.has(variable)) &&
    isAllDrawn(graph, variable) &&
    priorsOf(graph, variable).every(({ family }) => family !== BREAKS) &&
    // One row's change would nearly always renumber the runs, which this step holds fixed.
    !runOf(graph, variable) &&
    !recursionRefusal(graph, [variable])
  );
}

function indicatorsSteps({ graph, off }: Planning, block: GaussianBlock): IndicatorsStep[] {
  const side = block.paths
    .map(({ axes }) => elementCount(axes.slice(1), 1))
    .reduce((a, b) => a + b);
  if (off.has("indicators") || side * (block.reach + 1) > LARGEST_WINDOW) return [];
  return graph.latents
    .filter((variable) => isIndicator(graph, block, variable))
    .map((variable) => {
      const element = bindersFor(variable.axes);
      const rest = blanketOf(graph, [variable]).filter((factor) => !block.whole.includes(factor));
      return {
        kind: "indicators",
        subjects: [variable.name],
        kernel: "Gibbs draw of each row's value between a backward and a forward filter",
        reads: readsOf(graph, [...rest, ...block.whole]),
        writes: [variable],
        integratesOut: [...block.paths, ...block.gaps.map(modelledVariable)],
        audited: false,
        block,
        variable,
        element,
        prior: conditionalOf(graph, rest, [variable], element),
      };
    });
}

/** The moves that integrate the block out, and then its own draw. */
export function gaussianPathsSteps(
  planning: Planning,
  block: GaussianBlock,
  variables: readonly Variable[],
): Step[] {
  const { paths, whole, gaps, terms, factors } = block;
  return [
    ...pathMarginalSteps(planning, block, variables),
    ...indicatorsSteps(planning, block),
    {
      kind: "gaussian paths",
      subjects: paths.map(({ name }) => name),
      kernel: "Gibbs draw of all rows from a joint normal with a banded precision",
      pair: "normal, with a mean that is linear in it",
      reads: readsOf(planning.graph, whole).filter((input) => !paths.includes(input)),
      writes: paths,
      integratesOut: gaps.map(modelledVariable),
      audited: terms.length === factors.length,
      block,
    },
  ];
}
