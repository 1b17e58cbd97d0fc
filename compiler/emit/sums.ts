import type { Contribution } from "../analyse/blanket.js";
import { type Repeated, drawnWhere } from "../graph/graph.js";
import { isKey } from "../graph/keys.js";
import { isRun } from "../graph/runs.js";
import { ZERO, all, at, choose, equal, reduce, total } from "../term/algebra.js";
import { type Term, isCall, isNumber, newBinder } from "../term/term.js";
import { isClosedBy, readsIn, replacer, subterms } from "../term/traverse.js";
import { addBetweenBreaks, breakLabelsOf } from "./between-breaks.js";
import type { Code } from "./code.js";

/**
 * Where a state's matrix would be factorised again for every row, visits the rows state by state,
 * which makes the factor a constant of the inner loop. `change` rewrites terms to match.
 */
export function byState(
  code: Code,
  repeated: Repeated,
  terms: readonly Term[],
): Repeated & { change(term: Term): Term } {
  const costly = subterms(terms).filter((term) => isCall(term, "cholesky", "inverse"));
  // A lagged label, or one that is defined at some rows, may have no value where it is not read.
  const label = readsIn(costly).find(
    ({ variable, args }) =>
      variable.labelsOf &&
      // Runs and keys grow in number with the rows, so a pass for each would be quadratic.
      !isRun(code.unit.graph, variable) &&
      !isKey(variable) &&
      args.length > 0 &&
      args.every((index) => index.kind === "binder" && isClosedBy(index, repeated.binders)) &&
      isNumber(drawnWhere(code.unit.graph, variable, args), 1),
  );
  if (!label?.variable.labelsOf) return { ...repeated, change: (term) => term };
  const state = newBinder(label.variable.labelsOf, "state");
  return {
    binders: [state, ...repeated.binders],
    guard: all(repeated.guard, equal(label, at(state))),
    change: replacer([label], [at(state)]),
  };
}

/** Writes the loops that add up a log density, and returns the name of the total. */
export function addUp(
  code: Code,
  contributions: readonly Contribution[],
  start: string = "0",
): string {
  const sum = code.variable("total", start);
  for (const contribution of contributions) {
    const labels = breakLabelsOf(code.unit.graph, contribution);
    if (labels.length > 1) {
      addBetweenBreaks(code, sum, contribution, labels);
      continue;
    }
    const { change, ...repeated } = byState(code, contribution, [contribution.term]);
    code.loop(repeated, () => code.line(`${sum} += ${code.number(change(contribution.term))};`));
  }
  return sum;
}

/** The same as one term. */
export function sumOf(contributions: readonly Contribution[]): Term {
  return total(
    contributions.map(({ binders, guard, term }) =>
      reduce("sum", binders, choose(guard, term, ZERO)),
    ),
  );
}
