import type { ModelDescription } from "../../runtime/description.js";
import { listed } from "../base/text.js";
import { UserError } from "../base/user-error.js";

/** Refuses a model that cannot be taken row by row. `purpose` is as in "cannot be forecast". */
export function requireRowOrder({ name, rowOrder }: ModelDescription, purpose: string): void {
  if (!rowOrder.obstacle) return;
  throw new UserError(
    `${name} cannot be ${purpose}, because ${rowOrder.obstacle}.`,
    rowOrder.obstacle.startsWith("a requirement")
      ? "Write the restriction into the path's own distribution, or use `stickle compare`."
      : rowOrder.obstacle.endsWith("every element of an unbounded index")
        ? "Give that index a finite size, as with --set K=20 if a constant K ends it."
        : "Each row must follow from the parameters and the rows up to it. Constants such as mean(y) are fine; a sum over t or x[last] is not.",
  );
}

/** A pass that starts from the prior has to draw from it. `verdict` is as in "has no evidence". */
export function requireProperPriors({ name, quantities }: ModelDescription, verdict: string): void {
  const improper = quantities.filter((one) => one.improper).map((one) => one.name);
  if (improper.length === 0) return;
  throw new UserError(
    `${name} ${verdict}, because the prior of ${listed(improper)} is improper.`,
    "Replace Flat() by a proper prior, or bound it on both sides. `stickle compare` works under either.",
  );
}
