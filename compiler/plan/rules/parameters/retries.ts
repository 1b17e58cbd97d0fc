import { REQUIREMENT } from "../../../distributions/structured.js";
import { rowBinderOf } from "../../../graph/graph.js";
import type { Planning } from "../../planning.js";
import type { NormalStep, Step } from "../../step.js";

/**
 * A normal draw under a requirement, made again until that holds. Where every try fails it moves
 * along ellipses of the same normal, so no step that passes over the rows need follow it.
 */
export function withRetries({ graph, off }: Planning, step: Step): NormalStep | undefined {
  if (off.has("rejection") || step.kind !== "normal") return undefined;
  const isCostly = graph.factors.some((one) => one.family === REQUIREMENT && rowBinderOf(one));
  if (isCostly || step.bounds.length > 0 || !step.audited) return undefined;
  return { ...step, isRetried: true, kernel: `${step.kernel}, until the requirements hold` };
}
