import { PATH_REQUIREMENTS } from "../../runtime/description.js";
import type { Graph } from "../graph/graph.js";
import { all, not, reduce, scalar } from "../term/algebra.js";
import { isPathRequirement } from "./row-order.js";

/** The model without its requirements on paths, and with a definition that says if they hold. */
export function withPathsFreed(graph: Graph): Graph {
  const freed = graph.factors.filter((factor) => isPathRequirement(graph, factor));
  if (freed.length === 0) return graph;
  const holds = all(
    ...freed.map(({ binders, value }) => not(reduce("max", binders, not(value.body)))),
  );
  const definition = {
    name: PATH_REQUIREMENTS,
    value: scalar(holds),
    firstPlace: graph.lagRows,
    span: freed[0].span,
  };
  return {
    ...graph,
    factors: graph.factors.filter((factor) => !freed.includes(factor)),
    definitions: [...graph.definitions, definition],
  };
}
