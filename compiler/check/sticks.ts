import { at } from "../term/algebra.js";
import { linked, stickWeight } from "../term/sticks.js";
import { newBinder, setOf, slotsOf } from "../term/term.js";
import { mistake } from "../mistakes.js";
import type { CallSite } from "./functions.js";
import { OPEN_AXIS, type Value, describeShape } from "./value.js";

/** `sticks(fractions)`: each element takes its fraction of what the earlier ones have left. */
export function sticks({ name, span }: CallSite, fractions: Value): Value {
  const [axis, ...more] = fractions.dims;
  if (!axis || more.length > 0 || axis.kind === "rows") {
    const hint = `Give a fraction for each element of one index, as in ${name}(Phi(a[k]) for k).`;
    const found = describeShape(fractions.dims);
    throw mistake(span, "wrongShape", `The argument of ${name}`, "a vector", found, hint);
  }
  if (axis === OPEN_AXIS) throw mistake(span, "needsOver", "onehot");
  const set = setOf(axis);
  return {
    dims: [slotsOf(set)],
    element([label]) {
      const element = newBinder(set, "stick");
      return stickWeight(linked(element, fractions.element([at(element)])), label);
    },
  };
}
