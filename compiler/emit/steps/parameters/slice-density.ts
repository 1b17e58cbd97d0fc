import type { Contribution } from "../../../analyse/blanket.js";
import { SUMS } from "../../../analyse/row-sums.js";
import { rowBinderOf } from "../../../graph/graph.js";
import type { SliceStep } from "../../../plan/step.js";
import { local, number } from "../../../term/algebra.js";
import { replacer } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { addUpBySegment } from "../../segment-sums.js";
import { addUp } from "../../sums.js";

function arrayOf(code: Code, step: SliceStep): string {
  const count = (step.sums ?? []).reduce((sum, { terms }) => sum + terms.length, 0);
  return code.unit.named(step, "sums", () => code.workspace("sums", number(count)));
}

/** Adds up the sufficient statistics of the element in hand, if the step has any. */
export function writeSums(code: Code, step: SliceStep): void {
  if (!step.sums) return;
  const sums = arrayOf(code, step);
  code.line(`${sums}.fill(0);`);
  for (const { start, terms, ...repeated } of step.sums) {
    code.loop(repeated, () => {
      code.share(terms);
      terms.forEach((term, at) => code.line(`${sums}[${start + at}] += ${code.number(term)};`));
    });
  }
}

/** Writes the loops of a step's density, and returns the name of the total. */
export function densityOf(code: Code, step: SliceStep): string {
  if (step.sums) {
    const named = replacer([SUMS], [local(arrayOf(code, step))]);
    return addUp(
      code,
      step.density.map((part) => ({ ...part, term: named(part.term) })),
    );
  }
  if (!step.isMetropolis) return addUpBySegment(code, step.density);
  // A proposal that the prior rules out needs no pass over the rows.
  const isPrior = (part: Contribution): boolean => !rowBinderOf(part);
  const prior = addUp(code, step.density.filter(isPrior));
  code.line(`if (!(${prior} > -Infinity)) return -Infinity;`);
  return addUp(
    code,
    step.density.filter((part) => !isPrior(part)),
    prior,
  );
}
