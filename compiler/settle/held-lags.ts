import type { CheckedModel } from "../check/check.js";
import { read } from "../term/algebra.js";
import { lagBehind } from "../term/range.js";
import { type Term, type Variable } from "../term/term.js";
import { rewriter } from "../term/traverse.js";
import { type SeriesNode, mapNode, modelledVariable, priorsOf } from "../graph/graph.js";

function isLagged(row: Term): boolean {
  return [...row.free].some((binder) => (lagBehind(row, binder)?.low ?? 0) > 0);
}

/**
 * The same model with each lag of modelled data read from a covariate of its own. Simulated data
 * then cannot carry a later row out of the model's support, which a test of the sampler needs.
 */
export function withLagsHeld(model: CheckedModel): CheckedModel {
  const copies = new Map<Variable, SeriesNode>();
  const hold = rewriter((term) => {
    const series =
      term.kind === "read"
        ? model.series.find(({ variable }) => variable === term.variable)
        : undefined;
    if (
      !series ||
      !isLagged(term.args[0]) ||
      priorsOf(model, modelledVariable(series)).length === 0
    )
      return undefined;
    const variable = { ...series.variable, name: `${series.variable.name} lagged` };
    const copy = copies.get(series.variable) ?? { ...series, variable, exact: undefined };
    copies.set(series.variable, copy);
    return read(copy.variable, term.args.map(hold));
  });
  const factors = model.factors.map((factor) => mapNode(factor, hold));
  const assignments = model.assignments.map((assignment) => mapNode(assignment, hold));
  const definitions = model.definitions.map((one) => ({
    ...one,
    value: { ...one.value, body: hold(one.value.body) },
  }));
  return {
    ...model,
    factors,
    assignments,
    definitions,
    series: [...model.series, ...copies.values()],
  };
}
