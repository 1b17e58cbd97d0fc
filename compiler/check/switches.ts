import { CATEGORICAL } from "../distributions/structured.js";
import { switchingProbabilities } from "../distributions/switches.js";
import type { Factor } from "../graph/graph.js";
import { ONE, at, subtract } from "../term/algebra.js";
import type { Quantity } from "./quantity.js";

/** A `Switches` line as the `Categorical` that it stands for. */
export function switchesFactor(factor: Factor, quantity: Quantity): Factor {
  const before = factor.binders.map((binder) =>
    binder.dimension.kind === "rows" ? subtract(at(binder), ONE) : at(binder),
  );
  const previous = subtract(quantity.asValue().element(before), ONE);
  const probabilities = switchingProbabilities(factor.args.hazard.body, factor.args.to, previous);
  return { ...factor, family: CATEGORICAL, args: { probabilities }, isSwitches: true };
}
