import { casesOf } from "../../../analyse/cases.js";
import { SCALAR_PAIRS, gaussianFormOf } from "../../../analyse/conjugacy.js";
import { unwrapped } from "../../../analyse/sandwich.js";
import { logDensityOf } from "../../../distributions/density.js";
import { raise } from "../../../distributions/logarithm.js";
import { logJacobianOf } from "../../../distributions/transform.js";
import { type Factor, mapFactor, variablesOf } from "../../../graph/graph.js";
import {
  HALF,
  ONE,
  add,
  divide,
  log,
  multiply,
  negate,
  sizeOf,
  subtract,
  total,
} from "../../../term/algebra.js";
import type { Dimension, Term, Variable } from "../../../term/term.js";
import { rewriter } from "../../../term/traverse.js";
import type { ScalarStep } from "../../step.js";
import type { Group } from "../mixtures/collapsed-groups.js";

function logDensityAt(factor: Factor, variable: Variable, value: Term): Term {
  const change = rewriter((term) =>
    term.kind === "read" && term.variable === variable ? value : undefined,
  );
  return logDensityOf(mapFactor(factor, change));
}

/** The density over its kernel, at a rate at which no large numbers cancel. */
function gammaCarrier(factor: Factor, { variable, posterior }: ScalarStep): Term | undefined {
  const addends = SCALAR_PAIRS.find((pair) => pair.posterior === posterior)?.child(
    factor,
    variable,
  );
  if (!addends) return undefined;
  const scale = add(ONE, addends.second);
  const logKernel = subtract(
    negate(multiply(addends.first, log(scale))),
    divide(addends.second, scale),
  );
  const value = raise(scale, posterior === "Gamma" ? -1 : 1);
  return subtract(logDensityAt(factor, variable, value), logKernel);
}

/**
 * The part of a factor's log density that its group's scores and `logConstant` leave out. Undefined
 * unless the factor reads at most one group, and reads it in the same way on every row.
 */
export function logCarrierOf(factor: Factor, groups: readonly Group[]): Term | undefined {
  const read = variablesOf(factor);
  const [group, ...others] = groups.filter(({ variables }) =>
    variables.some((one) => read.has(one)),
  );
  if (!group) return logDensityOf(factor);
  const cases = casesOf(factor, group.variables);
  if (others.length > 0 || cases?.length !== 1 || cases[0] !== factor) return undefined;
  const [variable] = group.variables;
  switch (group.family) {
    case "GammaClusters":
      return gammaCarrier(factor, group.redraws[0] as ScalarStep);
    case "CountClusters": {
      const isBeta = variable.domain !== "weights";
      const even = isBeta ? HALF : divide(ONE, sizeOf(variable.axes.at(-1) as Dimension));
      return logDensityAt(factor, variable, even);
    }
    case "NormalClusters": {
      const own = factor.family.name === "LogNormal" ? [negate(log(factor.value.body))] : [];
      const form = gaussianFormOf(factor);
      const scales =
        form && variable.domain === "matrix" ? unwrapped(form, variable).logScales : [];
      return form && total([...own, ...scales, ...logJacobianOf(factor)]);
    }
  }
}
