import type { SliceStep } from "../../../plan/step.js";
import { ONE, ZERO, add, all, at, call, invoke, multiply, sizeOf } from "../../../term/algebra.js";
import { newBinder } from "../../../term/term.js";
import { substitute } from "../../../term/traverse.js";
import type { Code } from "../../code.js";

/** Counts the stays, if the slice reads them, and returns it with its density over those counts. */
export function overStayCounts(code: Code, step: SliceStep): SliceStep {
  if (!step.stays) return step;
  const { unit } = code;
  const { path, state, elapsed, left, counted, others } = step.stays;
  const counts = unit.named(path, "stays", () =>
    unit.kernel(
      [path.name, "stays"],
      "StayCounts",
      "store.rows",
      code.number(sizeOf(state.dimension)),
    ),
  );
  code.line(`${counts}.tally(${unit.identifier(path)});`);
  const size = invoke(`${counts}.longest`, at(state));
  const reached = newBinder({ ...elapsed.dimension, size }, elapsed.name);
  const count = invoke(`${counts}.count`, at(state), add(at(reached), ONE), at(left));
  const cells = counted.map((part) => {
    const [guard, term] = [part.guard, part.term].map((one) =>
      substitute(one, [elapsed], [at(reached)]),
    );
    const isOfState = ![reached, left, ...part.binders].some((binder) => guard.free.has(binder));
    const isSeen = call(">", count, ZERO);
    return {
      binders: [state, reached, left, ...part.binders],
      guard: isOfState ? all(guard, isSeen) : all(isSeen, guard),
      term: multiply(count, term),
    };
  });
  return { ...step, density: [...others, ...cells] };
}
