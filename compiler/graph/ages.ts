import type { Dimension, Variable } from "../term/term.js";
import type { Graph } from "./graph.js";

/** No name of the user's can be spelt so. */
export function ageName(path: Variable): string {
  return `age(${path.name})`;
}

/** The recursion that counts a path's rows in its present state, if the model reads it. */
export function ageOf(graph: Pick<Graph, "assignments">, path: Variable): Variable | undefined {
  return graph.assignments.find(({ variable }) => variable.name === ageName(path))?.variable;
}

/** The axis of a table by age, whose length the kernel decides. */
export const AGES: Dimension = { name: "age", kind: "finite", declared: false };
