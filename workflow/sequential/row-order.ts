import type { ModelDescription } from "../../runtime/description.js";
import { UserError } from "../user-error.js";

/** Refuses a model that cannot be taken row by row. `purpose` is as in "cannot be forecast". */
export function requireRowOrder({ name, rowOrder }: ModelDescription, purpose: string): void {
  if (!rowOrder.obstacle) return;
  throw new UserError(
    `${name} cannot be ${purpose}, because ${rowOrder.obstacle}.`,
    "Each row must follow from the parameters and the rows up to it. Constants such as mean(y) are fine; a sum over t or x[last] is not.",
  );
}
