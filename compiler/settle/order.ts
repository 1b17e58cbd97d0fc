import { type Report, mistake } from "../mistakes.js";
import { at, conjuncts, subtract } from "../term/algebra.js";
import { lagBehind, rangeOf } from "../term/range.js";
import { type Dimension, type Read, type Term, isBinder, isCall, isNumber } from "../term/term.js";
import { readsIn, substitute, unchecked } from "../term/traverse.js";
import { componentsOf, isCyclic } from "../graph/components.js";
import { isEarlierElement } from "./earlier.js";
import {
  type Graph,
  type GraphNode,
  type NodeGroup,
  inputsOf,
  isOnSet,
  writtenName,
} from "../graph/graph.js";
import { settler } from "./reach.js";

/** One node's need of another: through a read, or, with none, of all of it at once. */
interface Need {
  parent: GraphNode;
  read?: Read;
}

type Model = Pick<Graph, "factors" | "assignments" | "series" | "lagRows">;

function needsOf(model: Model, nodes: readonly GraphNode[], node: GraphNode): Need[] {
  const settle = settler(model.lagRows);
  const mayGive = (parent: GraphNode, read: Read): boolean => {
    const exact = model.series.find(({ variable }) => variable === read.variable)?.exact;
    if (parent.variable !== (exact?.variable ?? read.variable)) return false;
    const positions = parent.binders.map((binder, axis) => {
      const index = unchecked(read.args[axis]);
      return isNumber(index) || isCall(index, "firstRow") ? index : at(binder);
    });
    return !isNumber(settle(substitute(parent.guard, parent.binders, positions)), 0);
  };
  const needs: Need[] = readsIn(inputsOf(node)).flatMap((read) =>
    nodes.filter((parent) => mayGive(parent, read)).map((parent) => ({ parent, read })),
  );
  // Drawing a label may make a new element, with everything that belongs to it.
  const set = node.variable?.labelsOf;
  if (set?.kind !== "unbounded") return needs;
  return [
    ...needs,
    ...nodes.filter((parent) => isOnSet(parent, set)).map((parent) => ({ parent })),
  ];
}

/** The position along a dimension at which a node holds: its binder, or the one that it is for. */
function positionAlong(node: GraphNode, along: Dimension): Term[] {
  const binder = node.binders.find(({ dimension }) => dimension === along);
  if (!binder) return [];
  const pin = conjuncts(node.guard).find(
    (part) => isCall(part, "==") && isBinder(part.args[0], binder),
  );
  return [at(binder), ...(pin ? [pin.args[1]] : [])];
}

/** The least number of positions by which a need looks back; negative if it may look ahead. */
function leastLag(node: GraphNode, { parent, read }: Need, along: Dimension): number {
  const [own, pinned] = positionAlong(node, along);
  const index = read?.args[parent.binders.findIndex(({ dimension }) => dimension === along)];
  if (!index || own?.kind !== "binder") return -1;
  if (isCall(index, "firstRow")) return 0;
  const lag = lagBehind(index, own.binder);
  if (lag || along.kind === "rows") return lag?.low ?? -1;
  return rangeOf(subtract(pinned ?? own, unchecked(index))).low;
}

/** Within one position a line runs through its other index in order, so it may read back along that. */
function isMetWithin(node: GraphNode, need: Need, along: Dimension): boolean {
  const { parent, read } = need;
  const axis = node.binders.findIndex(({ dimension }) => dimension !== along);
  if (parent !== node || !read) return false;
  if (node.binders.length === 1) return isEarlierElement(node, read, 0);
  return leastLag(node, need, along) === 0 && isEarlierElement(node, read, axis);
}

/** An order within one position of a dimension, if no node needs its own or a later position. */
function interleave(
  component: readonly GraphNode[],
  needs: ReadonlyMap<GraphNode, Need[]>,
  along: Dimension,
): GraphNode[] | undefined {
  const inside = (node: GraphNode): Need[] =>
    (needs.get(node) ?? []).filter(
      (need) => component.includes(need.parent) && !isMetWithin(node, need, along),
    );
  if (component.some((node) => inside(node).some((need) => leastLag(node, need, along) < 0)))
    return undefined;
  const atOnce = (node: GraphNode): GraphNode[] =>
    inside(node)
      .filter((need) => leastLag(node, need, along) === 0)
      .map(({ parent }) => parent);
  const steps = componentsOf(component, atOnce);
  return steps.some((step) => isCyclic(step, atOnce)) ? undefined : steps.flat();
}

/** The order in which the model generates its values. A circle is a mistake. */
export function orderNodes(model: Model, report: Report): NodeGroup[] {
  const nodes = [...model.factors, ...model.assignments].filter(({ variable }) => variable);
  const needs = new Map(nodes.map((node) => [node, needsOf(model, nodes, node)]));
  const parentsOf = (node: GraphNode): GraphNode[] =>
    (needs.get(node) ?? []).map(({ parent }) => parent);

  return componentsOf(nodes, parentsOf).map((component) => {
    if (!isCyclic(component, parentsOf)) return { nodes: component };
    for (const { dimension: along } of component[0].binders) {
      const ordered = interleave(component, needs, along);
      if (ordered) return { nodes: ordered, along };
    }
    const names = component.map(({ variable }) => (variable ? writtenName(variable) : ""));
    report.add(mistake(component[0].span, "cycle", [...new Set(names)]));
    return { nodes: component };
  });
}
