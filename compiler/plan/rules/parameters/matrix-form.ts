import { inMatrixForm } from "../../../distributions/matrix-form.js";
import { type Graph, rowBinderOf } from "../../../graph/graph.js";
import type { RuleName } from "../../planning.js";

/** The graph with each Wishart or inverse Wishart that repeats over the rows taken block by block. */
export function withMatrixForms(graph: Graph, off: ReadonlySet<RuleName>): Graph {
  if (off.has("matrix-form")) return graph;
  const factors = graph.factors.map((factor) =>
    factor.family.domain === "matrix" && rowBinderOf(factor)
      ? { ...factor, family: inMatrixForm(factor.family) }
      : factor,
  );
  return { ...graph, factors };
}
