import type { Bounds } from "../../../plan/step.js";
import type { Term } from "../../../term/term.js";
import { mentions, substitute } from "../../../term/traverse.js";
import type { Code } from "../../code.js";

/** Truncates one element afresh, if its bounds read others that the step may have just drawn. */
export function writeMovingBounds(
  code: Code,
  posterior: string,
  bounds: readonly Bounds[],
  element: readonly Term[],
  place: readonly Term[],
): void {
  for (const { variable, binders, low, high } of bounds) {
    if (![low, high].some((end) => mentions(end, [variable]))) continue;
    const ends = [low, high].map((end) => substitute(end, binders, element));
    code.line(`${posterior}.truncate(${code.list(...place, ...ends)});`);
  }
}
