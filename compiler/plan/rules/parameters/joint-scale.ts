import { casesOf, keyOf, keysOf } from "../../../analyse/cases.js";
import { gaussianFormOf } from "../../../analyse/conjugacy.js";
import { unwrapped } from "../../../analyse/sandwich.js";
import { FLAT } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import { type Factor, type Graph, variablesOf } from "../../../graph/graph.js";
import {
  ONE,
  TRUE,
  ZERO,
  at,
  multiply,
  negate,
  number,
  sizeOf,
  total,
} from "../../../term/algebra.js";
import { type Term, isBinder, isNumber, newBinder, plateOf } from "../../../term/term.js";
import type { NormalStep, Observation, ScalarStep, WishartStep } from "../../step.js";
import { coordinateDimensionsOf, keyDimensionsOf } from "./normal.js";

/** Whether the block is the whole mean of a vector Normal, times a number. */
function isPlainLocation({ intercept, slopes }: Observation): boolean {
  const [component] = intercept.binders;
  const [{ binders, guard, read, value }] = slopes;
  return (
    component !== undefined &&
    slopes.length === 1 &&
    binders.length === 0 &&
    isNumber(guard, 1) &&
    isBinder(read.args.at(-1) as Term, component) &&
    !value.free.has(component)
  );
}

/** Whether each of the block's factors has a precision that the block's own element of the scale multiplies. */
function isScaledThroughout(
  graph: Graph,
  block: NormalStep,
  scale: ScalarStep | WishartStep,
): boolean {
  const { variable } = scale;
  const plate = plateOf(variable);
  const keyDimensions = keyDimensionsOf(block.members[0]);
  const sharesKeys =
    plate.length === keyDimensions.length && plate.every((axis, i) => axis === keyDimensions[i]);
  if (plate.length > 0 && !sharesKeys) return false;
  const factors = blanketOf(graph, block.writes).filter(({ family }) => family !== FLAT);
  // The scale's own conjugacy has shown that in each case where it occurs it is a plain multiple,
  // or else is wrapped in other matrices.
  const isScaled = (factor: Factor): boolean => {
    const reader = block.members.find((one) => variablesOf(factor).has(one.variable));
    if (!reader) return true;
    const keys = keysOf(factor, variable);
    const form = gaussianFormOf(factor);
    return (
      form?.spread.body.variables.has(variable) === true &&
      unwrapped(form, variable).logScales.length === 0 &&
      keys !== undefined &&
      keys.every(
        ({ key }, axis) => key === keyOf(factor, reader.variable, reader.keyAxes[axis])?.key,
      )
    );
  };
  return factors.every((factor) => casesOf(factor, [variable, ...block.writes])?.every(isScaled));
}

/**
 * Normal-inverse-gamma and normal-inverse-Wishart. With the block at its mode, the scale's sums of
 * squares are those left after integrating the block out, and it loses the block's degrees of
 * freedom. No large squares are subtracted, so data far from zero lose no digits.
 */
export function collapseInto<Scale extends ScalarStep | WishartStep>(
  graph: Graph,
  scale: Scale,
  block: NormalStep,
): Scale | undefined {
  if (block.isConstrained || block.bounds.length > 0 || !block.audited || scale.isConstrained)
    return undefined;
  if (scale.kind === "scalar" && scale.posterior === "Beta") return undefined;
  if (!isScaledThroughout(graph, block, scale)) return undefined;
  const coordinates = block.members.map(coordinateDimensionsOf);
  const isLocation = coordinates.flat().length === 1 && block.members.length === 1;
  if (scale.kind === "wishart" && !(isLocation && block.observations.every(isPlainLocation)))
    return undefined;

  const binders = keyDimensionsOf(block.members[0]).map((axis) => newBinder(axis, axis.name));
  const where = {
    binders,
    guard: TRUE,
    key: plateOf(scale.variable).length > 0 ? binders.map(at) : [],
  };
  const size = total(coordinates.map((axes) => axes.map(sizeOf).reduce(multiply, ONE)));
  const lost =
    scale.kind === "scalar"
      ? { ...where, first: multiply(number(-0.5), size), second: ZERO }
      : { ...where, first: negate(ONE), second: { ...scale.tallies[0].second, body: ZERO } };
  const family = scale.kind === "wishart" ? "Wishart" : "gamma";
  const isInverse = scale.kind === "wishart" ? scale.isInverse : scale.posterior === "InverseGamma";
  return {
    ...scale,
    pair: `normal-${isInverse ? "inverse-" : ""}${family}`,
    reads: [...new Set([...scale.reads, ...block.reads])],
    integratesOut: block.writes,
    audited: false,
    tallies: [...scale.tallies, lost],
    collapses: block,
  };
}
