// The same model in the form that the rules work on.
import type { LabelSet } from "../analyse/label-sets.js";
import { STICKS, UNORDERED_STICKS } from "../distributions/structured.js";
import type { Graph } from "../graph/graph.js";
import type { Planning } from "./planning.js";
import { withLatentNormals } from "./rules/augmentation/probit.js";
import { withMatrixForms } from "./rules/parameters/matrix-form.js";
import { allowingRejected } from "./rules/parameters/rejected.js";

/** Sticks are kept in no order where labels are exchangeable, and truncated priors allow rejects. */
function withUnboundedSetsHeld(graph: Graph, sets: readonly LabelSet[]): Graph {
  const unordered = sets
    .filter(({ exchangeable }) => exchangeable)
    .map(({ dimension }) => dimension.twin);
  const factors = graph.factors.map((factor) =>
    factor.family === STICKS && unordered.includes(factor.value.binders[0].dimension)
      ? { ...factor, family: UNORDERED_STICKS }
      : allowingRejected(graph, factor),
  );
  return { ...graph, factors };
}

export function rewrittenGraph({ graph, sets, off }: Planning): Graph {
  const held = withUnboundedSetsHeld(withMatrixForms(graph, off), sets);
  // Last, since it tries a rule on the graph, and keeps the graph before it as the stated one.
  return withLatentNormals({ graph: held, sets, off });
}
