import { PATH_REQUIREMENTS, type RowOrder } from "../../runtime/description.js";
import { LIKELIHOOD_TERM } from "../distributions/likelihood-term.js";
import { REQUIREMENT } from "../distributions/structured.js";
import { ancestorsOf } from "../graph/dependence.js";
import {
  type Graph,
  type GraphNode,
  modelledVariable,
  priorsOf,
  rowBinderOf,
  termsOf,
  writtenName,
} from "../graph/graph.js";
import { lagBehind, offsetFrom } from "../term/range.js";
import { type Read, type Term, type Variable, isCall, isNumber } from "../term/term.js";
import { readsIn, subterms, unchecked } from "../term/traverse.js";

function isCovariate(graph: Graph, { variable }: Read): boolean {
  const series = graph.series.find((one) => one.variable === variable);
  return series !== undefined && priorsOf(graph, modelledVariable(series)).length === 0;
}

function spansRows(term: Term): boolean {
  if (term.kind === "size") return term.dimension.kind === "rows";
  return "bound" in term && term.bound.some(({ dimension }) => dimension.kind === "rows");
}

/** How many rows a read looks back for what is drawn. Undefined if it may look ahead. */
export function reachOfRead(
  graph: Graph,
  node: GraphNode,
  read: Read,
  row: Term,
): number | undefined {
  const own = rowBinderOf(node);
  const isGiven = isCovariate(graph, read);
  const lag = own && lagBehind(row, own);
  if (lag) return lag.low < 0 ? undefined : isGiven ? 0 : lag.high;
  const index = unchecked(row);
  // Away from a row, `first` is that of a panel's first sequence, which may start after the others.
  if (graph.sequenceColumn && index.free.size === 0) return undefined;
  const shift = offsetFrom(index, (term) => isCall(term, "firstRow"));
  const place =
    shift && isNumber(shift) ? graph.lagRows + shift.value : isNumber(index) ? index.value : NaN;
  if (place < graph.lagRows || (place === graph.lagRows && isGiven)) return 0;
  return own && place === graph.lagRows ? Infinity : undefined;
}

/** The same for a whole line, which cannot be taken row by row if it is undefined. */
export function reachOfNode(graph: Graph, node: GraphNode): number | undefined {
  const terms = termsOf(node);
  const rowBinders = node.binders.filter(({ dimension }) => dimension.kind === "rows");
  if (rowBinders.length > 1 || subterms(terms).some(spansRows)) return undefined;
  const reaches = readsIn(terms).flatMap((read) =>
    read.args
      .filter((_, axis) => read.variable.axes[axis].kind === "rows")
      .map((row) => reachOfRead(graph, node, read, row) ?? NaN),
  );
  const reach = Math.max(0, ...reaches);
  return Number.isNaN(reach) ? undefined : reach;
}

/** Whether a line is a requirement that changes as rows are added. */
export function isPathRequirement(graph: Graph, node: GraphNode): boolean {
  if (node.kind !== "factor" || node.family !== REQUIREMENT) return false;
  return rowBinderOf(node) !== undefined || reachOfNode(graph, node) === undefined;
}

function obstacleIn(graph: Graph, node: GraphNode): string | undefined {
  const isTerm = node.kind === "factor" && node.family === LIKELIHOOD_TERM;
  if (isTerm && reachOfNode(graph, node) === undefined)
    return "a factor depends on later rows, on a fixed row, or on all the rows at once";
  if (!node.variable) return undefined;
  const name = writtenName(node.variable);
  if (reachOfNode(graph, node) === undefined)
    return `${name} depends on later rows, on a fixed row, or on all the rows at once`;
  if (node.variable.role === "data" && node.variable.labelsOf?.twin)
    return `the data ${name} are labels of an unbounded index`;
  const isPerElement = rowBinderOf(node) && node.variable.axes.some(({ twin }) => twin);
  return isPerElement ? `${name} has a path for every element of an unbounded index` : undefined;
}

/** The prior chance of a freed requirement is counted with the data held, so it must not rest on them. */
function obstacleInFreedPaths(graph: Graph): string | undefined {
  const freed = graph.definitions.find(({ name }) => name === PATH_REQUIREMENTS);
  const behind = ancestorsOf(graph, freed?.value.body.variables ?? []);
  const series = graph.series.find(
    (one) => behind.has(one.variable) && priorsOf(graph, modelledVariable(one)).length > 0,
  );
  return (
    series && `a requirement restricts a path that depends on the data ${series.variable.name}`
  );
}

/** Whether, and with how much of the past, the model can be carried forward one row at a time. */
export function rowOrderOf(graph: Graph): RowOrder {
  const nodes = [...graph.factors, ...graph.assignments];
  const requirements = nodes.filter((node) => isPathRequirement(graph, node));
  const reach = Math.max(0, ...nodes.map((node) => reachOfNode(graph, node) ?? 0));
  const hasRows = nodes.some((node) => rowBinderOf(node) && !requirements.includes(node));
  return {
    obstacle: hasRows
      ? (nodes.map((node) => obstacleIn(graph, node)).find(Boolean) ?? obstacleInFreedPaths(graph))
      : "it draws nothing along the rows",
    reach: Number.isFinite(reach) ? reach : null,
    requirements: requirements.some((node) => reachOfNode(graph, node) === undefined)
      ? "whole path"
      : requirements.length > 0
        ? "each row"
        : "none",
  };
}

export function leastLagOf(graph: Graph, series: Variable): number | null {
  const lags = [...graph.factors, ...graph.assignments].flatMap((node) => {
    const row = rowBinderOf(node);
    const reads = row ? readsIn(termsOf(node), series) : [];
    return reads.flatMap(({ args }) => (row && lagBehind(args[0], row)?.low) ?? []);
  });
  return lags.length > 0 ? Math.min(...lags) : null;
}
