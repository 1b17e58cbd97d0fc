import type { Condition, Demands } from "../../runtime/demands.js";
import { inputsBehind } from "../graph/dependence.js";
import {
  type Factor,
  type Graph,
  type GraphNode,
  inputsOf,
  modelledVariable,
  priorsOf,
  rowBinderOf,
} from "../graph/graph.js";
import { lineAt } from "../mistakes.js";
import { type Term, isNumber } from "../term/term.js";
import { type Need, needsOf } from "./conditions.js";
import { Encoder } from "./encode.js";
import { needsOfSubscripts } from "./subscripts.js";

/** Data that only pick one element of something drawn, as in `v[group[t]]`, cannot make it invalid. */
function restsOnData(root: Term, seen: Set<string> = new Set()): boolean {
  if (root.kind === "read") return ["data", "summary"].includes(root.variable.role);
  if (root.kind === "size") return root.dimension.kind === "rows";
  if (seen.has(root.key)) return false;
  seen.add(root.key);
  return root.args.some((arg) => restsOnData(arg, seen));
}

function hasLearnedSpread(graph: Graph, { family, args }: Factor): boolean {
  const spreads = Object.entries(args).filter(([name]) => !["mean", "location"].includes(name));
  const behind = inputsBehind(
    graph,
    spreads.map(([, { body }]) => body),
  );
  const isContinuous = family.domain === "real" && family.parameters.length > 1;
  return isContinuous && [...behind].some(({ role }) => role === "latent");
}

function continuousSeries(graph: Graph): Demands["continuous"] {
  return graph.series.flatMap((series) => {
    const { variable, type, exact } = series;
    const factors = priorsOf(graph, modelledVariable(series));
    if (type !== "real" || exact || !factors.some((one) => hasLearnedSpread(graph, one))) return [];
    const readsOwnLags = inputsBehind(graph, factors.flatMap(inputsOf)).has(variable);
    return [{ name: variable.name, readsOwnLags }];
  });
}

function conditionOf(encoder: Encoder, node: GraphNode, need: Need, line: number): Condition {
  const { subject, wanted, kind, holds, value } = need;
  const row = rowBinderOf(node);
  const loops = [...node.binders, ...need.binders].filter(
    (binder) =>
      binder.dimension.kind === "finite" && (holds.free.has(binder) || node.guard.free.has(binder)),
  );
  return {
    subject,
    wanted,
    kind,
    line,
    row: row && (holds.free.has(row) || node.guard.free.has(row)) ? encoder.index(row) : undefined,
    loops: loops.map((binder) => encoder.loop(binder)),
    guard: encoder.term(node.guard),
    holds: encoder.term(holds),
    value: value && encoder.term(value),
  };
}

/** The conditions that only the data can settle. The checker has seen to all the others. */
export function demandsOf(graph: Graph, source: string): Demands {
  const encoder = new Encoder(graph);
  const used = inputsBehind(graph, graph.factors.flatMap(inputsOf));
  const recursions = graph.assignments.filter(({ variable }) => used.has(variable));
  const conditions = [...recursions, ...graph.factors].flatMap((node) =>
    [...needsOfSubscripts(node), ...(node.kind === "factor" ? needsOf(graph, node) : [])]
      .filter(({ holds }) => !isNumber(holds) && restsOnData(holds))
      .map((need) => conditionOf(encoder, node, need, lineAt(source, node.span))),
  );
  return { expressions: encoder.expressions, conditions, continuous: continuousSeries(graph) };
}
