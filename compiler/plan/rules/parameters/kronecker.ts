import { type ByLabel, byLabelOf } from "../../../analyse/by-label.js";
import { type Term, isNumber } from "../../../term/term.js";
import type { Planning } from "../../planning.js";
import type { BlockMember, Observation } from "../../step.js";

/** Equations with the same regressors, whose precision is the same for all rows under one label. */
export interface KroneckerObservation extends Observation {
  groups: ByLabel;
}

export function isKronecker(observation: Observation): observation is KroneckerObservation {
  return "groups" in observation;
}

/** Marks an observation of a vector whose design is the identity ⊗ one row of regressors. */
export function withKronecker(
  { graph, off }: Planning,
  observation: Observation,
  members: readonly BlockMember[],
): Observation | KroneckerObservation {
  const { binders, intercept, slopes, precision } = observation;
  const [component] = intercept.binders;
  if (off.has("kronecker") || !component || binders.length === 0) return observation;
  const groups = byLabelOf(graph, precision, binders);
  if (!groups) return observation;
  const isSteady = (index: Term): boolean =>
    !binders.some((binder) => groups.change(index).free.has(binder));
  const isShared = slopes.every(({ binders: own, guard, read, value }) => {
    const { keyAxes } = members.find(({ variable }) => variable === read.variable) as BlockMember;
    return (
      isNumber(guard, 1) &&
      !value.free.has(component) &&
      own.every(({ dimension }) => dimension.kind === "finite") &&
      read.args.every((index, axis) => keyAxes.includes(axis) || isSteady(index))
    );
  });
  return isShared ? { ...observation, groups } : observation;
}

/** Whether the structure is that of a regression, and not just of a mean. */
export function hasKroneckerDesign(observation: Observation): boolean {
  return isKronecker(observation) && observation.slopes.some(({ value }) => !isNumber(value));
}
