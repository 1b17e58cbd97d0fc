import type { Span } from "../../grammar/index.js";
import type { SeriesType } from "../../runtime/description.js";
// eslint-disable-next-line no-restricted-imports -- a factor has a family, whose density takes the factor
import type { Family } from "../distributions/family.js";
import { FALSE, all, any, at, call, equal, number, read } from "../term/algebra.js";
import { type Link, linksTo } from "../term/invertible.js";
import {
  type Binder,
  type Dimension,
  type Tensor,
  type Term,
  type Variable,
  bindersFor,
  isNumber,
  spansSet,
} from "../term/term.js";
import { substitute } from "../term/traverse.js";

/** A statement holds at each value of its binders at which its guard is true. */
export interface Repeated {
  binders: readonly Binder[];
  guard: Term;
}

/** One `~` or `require` line. The graph holds declarations, never unrolled nodes. */
export interface Factor extends Repeated {
  kind: "factor";
  /** Absent for a requirement. */
  variable?: Variable;
  /** The variable at the factor's binders, or a transform of it; a requirement's condition. */
  value: Tensor;
  /** Where the value is a transform of data: the read that it is of, and the left side as written. */
  transform?: { cell: Term; text: string; span: Span };
  family: Family;
  /** By the names that the user wrote: a Normal has one of `sd`, `var` and `precision`. */
  args: Readonly<Record<string, Tensor>>;
  truncation?: { low: Term; high: Term };
  /** Whether it was written as `Stick`, which a chain starts from by default. */
  isStick?: boolean;
  /** Whether it is a `Categorical` that was written as `Switches`. */
  isSwitches?: boolean;
  span: Span;
}

/** One line of a definition that refers back to itself, and so is stored. */
export interface Assignment extends Repeated {
  kind: "assignment";
  variable: Variable;
  value: Term;
  span: Span;
}

export type GraphNode = Factor | Assignment;

/** Nodes that are generated together: one alone, or several interleaved along a dimension. */
export interface NodeGroup {
  nodes: GraphNode[];
  along?: Dimension;
}

export interface SeriesNode {
  variable: Variable;
  type: SeriesType;
  /** The axis of a vector or matrix, or the levels of a category. */
  axis: Dimension;
  /** How many of the lag rows the model reads. */
  lagRowsRead: number;
  /**
   * With `rounded`, the latent value behind the record. The factors are its own. With `cuts` the
   * record is not the nearest step, but the number of these rising points that lie below the value.
   */
  exact?: { variable: Variable; step: number; cuts?: readonly Term[] };
}

/** `mean(y)` and its like: computed once, over every row. */
export interface DataSummary {
  variable: Variable;
  statistic: "mean" | "sd" | "var" | "min" | "max" | "quantile" | "cov";
  /** The first binder is the row. */
  of: Tensor;
  probability?: Term;
}

export interface Definition {
  name: string;
  value: Tensor;
  /** For a series, the first place in a sequence at which its lags exist. */
  firstPlace: number;
  span: Span;
}

/** Two sizes that must agree, one of which only the data can tell. */
export interface SizeCheck {
  left: Term;
  right: Term;
  text: string;
}

export interface Graph {
  rows: Dimension;
  sequenceColumn?: string;
  lagRows: number;
  constants: Map<string, number>;
  latents: Variable[];
  series: SeriesNode[];
  summaries: DataSummary[];
  definitions: Definition[];
  factors: Factor[];
  assignments: Assignment[];
  /** Everything but requirements, parents first. */
  order: NodeGroup[];
  sizeChecks: SizeCheck[];
  /** What was settled on the user's behalf. */
  notes: string[];
  /** The model as written, factor for factor, if latent values have since been put behind discrete data. */
  stated?: Graph;
}

export function termsOf(node: GraphNode): Term[] {
  if (node.kind === "assignment") return [node.guard, node.value];
  return [node.value.body, ...inputsOf(node)];
}

/** The terms that a node depends on, as opposed to the one it generates. */
export function inputsOf(node: GraphNode): Term[] {
  if (node.kind === "assignment") return termsOf(node);
  const args = Object.values(node.args).map((tensor) => tensor.body);
  const bounds = node.truncation ? [node.truncation.low, node.truncation.high] : [];
  return [node.guard, ...args, ...bounds, ...linksOf(node).flatMap((link) => link.operands)];
}

/** The read of the variable that a factor draws. */
export function cellOf({ transform, value }: Factor): Term {
  return transform?.cell ?? value.body;
}

/** The operations that make a factor's value of its cell, the outermost first. */
export function linksOf({ transform, value }: Factor): Link[] {
  if (!transform) return [];
  const links = linksTo(transform.cell, value.body);
  if (typeof links === "string") throw new Error(`A rewriting left ${transform.text} ${links}.`);
  return links;
}

export function variablesOf(node: GraphNode): Set<Variable> {
  return new Set(termsOf(node).flatMap((term) => [...term.variables]));
}

export function mapFactor(factor: Factor, change: (term: Term) => Term): Factor {
  const mapTensor = (tensor: Tensor): Tensor => ({ ...tensor, body: change(tensor.body) });
  const { truncation, transform } = factor;
  return {
    ...factor,
    guard: change(factor.guard),
    value: mapTensor(factor.value),
    transform: transform && { ...transform, cell: change(transform.cell) },
    args: Object.fromEntries(
      Object.entries(factor.args).map(([name, tensor]) => [name, mapTensor(tensor)]),
    ),
    truncation: truncation && { low: change(truncation.low), high: change(truncation.high) },
  };
}

export function mapNode<Node extends GraphNode>(node: Node, change: (term: Term) => Term): Node {
  if (node.kind === "factor") return mapFactor(node, change) as Node;
  return { ...node, guard: change(node.guard), value: change(node.value) };
}

export function priorsOf(graph: Pick<Graph, "factors">, variable: Variable): Factor[] {
  return graph.factors.filter((factor) => factor.variable === variable);
}

export function rowBinderOf(node: Repeated): Binder | undefined {
  return node.binders.find((binder) => binder.dimension.kind === "rows");
}

export function isFirstRow(graph: Graph, row: Term): Term {
  return equal(call("place", row), number(graph.lagRows));
}

/** Where a variable is drawn: some of its positions may be defined instead. */
export function drawnWhere(graph: Graph, variable: Variable, indices: readonly Term[]): Term {
  if (!graph.definitions.some(({ name }) => name === variable.name)) return all();
  const guards = priorsOf(graph, variable).map((factor) =>
    substitute(factor.guard, factor.binders.slice(0, indices.length), indices),
  );
  return any(FALSE, ...guards);
}

/** Whether every position of a variable is drawn, and none is defined. */
export function isAllDrawn(graph: Graph, variable: Variable): boolean {
  return isNumber(drawnWhere(graph, variable, bindersFor(variable.axes).map(at)), 1);
}

export function readAt(variable: Variable, binders: readonly Binder[]): Term {
  return read(variable, binders.map(at));
}

/** The series that a factor is the likelihood of. */
export function seriesOf(graph: Pick<Graph, "series">, factor: Factor): SeriesNode | undefined {
  return graph.series.find((series) => factor.variable === modelledVariable(series));
}

/** The line that the model has where the plan has this one, for a latent value behind discrete data. */
export function statedLineOf(graph: Graph, factor: Factor): Factor | undefined {
  if (!graph.stated || !seriesOf(graph, factor)?.exact?.cuts) return undefined;
  const stated = graph.stated.factors[graph.factors.indexOf(factor)];
  if (!stated) throw new Error(`No stated line stands behind ${factor.variable?.name}.`);
  return stated;
}

export function modelledVariable(series: SeriesNode): Variable {
  return series.exact?.variable ?? series.variable;
}

export function isOnSet(node: GraphNode, set: Dimension): boolean {
  return spansSet(node.variable?.axes ?? [], set);
}

/** What the model calls a variable: the latent value behind a rounded series goes by its name. */
export function writtenName({ name }: Variable): string {
  return name.replace(" unrounded", "");
}
