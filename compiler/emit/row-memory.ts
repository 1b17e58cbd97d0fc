import type { RowMemory } from "../../runtime/methods/scoring/memory.js";
import { reachOfRead } from "../analyse/row-order.js";
import { ageOf } from "../graph/ages.js";
import { inputsBehind } from "../graph/dependence.js";
import {
  type Factor,
  type Graph,
  type GraphNode,
  inputsOf,
  isFirstRow,
  priorsOf,
  rowBinderOf,
  seriesOf,
} from "../graph/graph.js";
import { at, not } from "../term/algebra.js";
import type { Binder, Term, Variable } from "../term/term.js";
import { readsIn, subterms } from "../term/traverse.js";
import { writeGroup } from "./recursions.js";
import { writeNode } from "./simulate.js";
import type { Unit } from "./unit.js";

/** How many rows back a line reads a variable that runs along the rows. */
function reachTo(graph: Graph, node: GraphNode, variable: Variable): number {
  const axis = variable.axes.findIndex(({ kind }) => kind === "rows");
  const reaches = readsIn(inputsOf(node), variable).map(
    (read) => reachOfRead(graph, node, read, read.args[axis]) ?? Infinity,
  );
  return Math.max(0, ...reaches);
}

function isAlongRows({ axes }: Variable): boolean {
  return axes.some(({ kind }) => kind === "rows");
}

function isStart(graph: Graph, line: Factor): boolean {
  return line.guard.key === isFirstRow(graph, at(rowBinderOf(line) as Binder)).key;
}

/** Whether a chain's line differs between rows after the first, other than through its state. */
function variesByRow(graph: Graph, line: Factor, state: readonly Variable[]): boolean {
  const row = at(rowBinderOf(line) as Binder);
  const isFirst = isFirstRow(graph, row);
  if (isStart(graph, line)) return false;
  const isOutside = (term: Term): boolean =>
    term.key !== isFirst.key &&
    term.key !== not(isFirst).key &&
    !(term.kind === "read" && state.includes(term.variable));
  return subterms(inputsOf(line), isOutside).some(({ key }) => key === row.key);
}

/** A lone finite label whose past reaches a row only through its own last value and its age. */
function chainIn(
  graph: Graph,
  lines: readonly GraphNode[],
  carried: readonly Variable[],
): RowMemory["chain"] {
  const [label, ...others] = graph.latents.filter(isAlongRows);
  if (!label?.labelsOf || label.labelsOf.twin || label.axes.length > 1) return undefined;
  if (others.length > 0 || !carried.includes(label)) return undefined;
  if (graph.definitions.some(({ name }) => name === label.name)) return undefined;
  const age = ageOf(graph, label);
  const state = age ? [label, age] : [label];
  const isLocal = lines.every((line) => {
    const allowed = state.includes(line.variable as Variable) ? 1 : 0;
    return state.every((variable) => reachTo(graph, line, variable) <= allowed);
  });
  if (!isLocal || carried.some((variable) => !state.includes(variable))) return undefined;
  const moves = priorsOf(graph, label);
  if (moves.some((line) => line.args.point && !isStart(graph, line))) return undefined;
  const read = moves.flatMap(inputsOf).flatMap(({ variables }) => [...variables]);
  if (read.some((one) => one.role === "recursion" && isAlongRows(one) && one !== age))
    return undefined;
  return {
    label: label.name,
    age: age?.name,
    movesByAge: age !== undefined && read.includes(age),
    movesByRow: moves.some((line) => variesByRow(graph, line, state)),
  };
}

/** What a row hands on to later ones. `summed` has the lines that the row step sums over. */
export function rowMemoryOf(graph: Graph, summed: ReadonlySet<GraphNode>): RowMemory {
  const lines = [...graph.factors, ...graph.assignments].filter(rowBinderOf);
  const latents = graph.latents.filter(isAlongRows);
  const recursions = [...new Set(graph.assignments.map(({ variable }) => variable))];
  const series = graph.series.filter((one) =>
    graph.factors.some((factor) => seriesOf(graph, factor) === one),
  );
  const reachOf = (variable: Variable): number =>
    Math.max(0, ...lines.map((line) => reachTo(graph, line, variable)));
  const isLatent = (variable: Variable): boolean => {
    const own = graph.assignments.filter((line) => line.variable === variable);
    const behind = inputsBehind(graph, own.flatMap(inputsOf));
    return latents.some((latent) => latent === variable || behind.has(latent));
  };
  const carried = [...latents, ...recursions, ...series.map(({ variable }) => variable)].filter(
    (variable) => isAlongRows(variable) && reachOf(variable) > 0,
  );
  const isDrawn = (line: Factor): boolean => !summed.has(line) && !line.args.point;
  const draws = latents.some((one) => priorsOf(graph, one).some(isDrawn));
  // The inverse of a transform may not exist for the value drawn, which then counts against the row.
  const isRead = ({ variable }: (typeof series)[number]): boolean =>
    lines.some(
      (line) =>
        inputsOf(line).some(({ variables }) => variables.has(variable)) ||
        (line.kind === "factor" && line.transform?.cell.variables.has(variable)),
    );
  return {
    carried: carried.map((variable) => ({
      name: variable.name,
      reach: Number.isFinite(reachOf(variable)) ? reachOf(variable) : null,
      isLatent: isLatent(variable),
    })),
    draws,
    readSeries: series.filter(isRead).map(({ variable }) => variable.name),
    chain: draws ? undefined : chainIn(graph, lines, carried.filter(isLatent)),
  };
}

/** Values before the first row belong to their sequence, so a new sequence needs its own. */
export function drawBeforeFunction(unit: Unit): string | undefined {
  const isPresample = ({ variable }: GraphNode): boolean =>
    variable?.axes.some(({ name }) => name.endsWith(" before")) ?? false;
  const groups = unit.graph.order.filter(({ nodes }) => nodes.some(isPresample));
  if (groups.length === 0) return undefined;
  const signature = {
    name: unit.names.claim("drawBefore"),
    doc: "Draws the values before the first row from their prior.",
  };
  return unit.addFunction(signature, (code) => {
    for (const group of groups)
      writeGroup(code, group, "anything", (node) => writeNode(code, node));
  });
}
