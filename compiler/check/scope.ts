import type { Binder } from "../term/term.js";
import type { Value } from "./value.js";

/** The indices on the left and of enclosing `for`s; in a function's body, its arguments. */
export type Scope = ReadonlyMap<string, Binder | Value>;

export function rowBinderIn(scope: Scope): Binder | undefined {
  return [...scope.values()].find(
    (bound): bound is Binder => "dimension" in bound && bound.dimension.kind === "rows",
  );
}

export const NO_INDICES: Scope = new Map();
