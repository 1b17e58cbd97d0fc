// `run(s)` is a path of breaks whose hazard is 1 where `s` changes and 0 elsewhere. Simulation, the
// density and the row steps then need to know nothing of it.
import { BREAKS } from "../distributions/structured.js";
import { type Factor, readAt } from "../graph/graph.js";
import { runName } from "../graph/runs.js";
import { mistake } from "../mistakes.js";
import { ONE, TRUE, add, at, call, read, scalar, subtract } from "../term/algebra.js";
import {
  type Dimension,
  type Term,
  type Variable,
  newBinder,
  newUnboundedSet,
  spansSet,
} from "../term/term.js";
import { breaksFactors } from "./breaks.js";
import { pathOf } from "./durations.js";
import type { CallSite } from "./functions.js";
import type { Model } from "./model.js";
import type { Quantity } from "./quantity.js";
import { type Value, newVariable } from "./value.js";

function hasFewStates({ role, domain, labelsOf }: Variable): boolean {
  return role === "latent" && (domain === "binary" || labelsOf?.kind === "finite");
}

export function run({ model, span }: CallSite, value: Value): Value {
  if (value.dims.length !== 1 || value.dims[0] !== model.rows) throw mistake(span, "runOfNonPath");
  if (model.sequenceColumn) throw mistake(span, "runWithSequences");
  return {
    dims: value.dims,
    element(positions) {
      const path = pathOf(value);
      if (!path || !hasFewStates(path)) throw mistake(span, "runOfNonPath");
      const variable: Variable = model.runs.get(path) ?? {
        ...newVariable(runName(path), "latent", span),
        axes: path.axes,
        domain: "label",
        range: { low: 0, high: Infinity },
      };
      model.runs.set(path, variable);
      return add(read(variable, positions), ONE);
    },
  };
}

/** Runs are the labels of the first unbounded index that they subscript. */
export function claimForRuns({ runs }: Model, position: Term, set: Dimension): void {
  for (const variable of runs.values()) {
    if (position.variables.has(variable)) variable.labelsOf ??= set;
  }
}

/** The lines of every `run` that the model has read. */
export function runFactors({ runs, rows }: Model): Factor[] {
  return [...runs].flatMap(([path, variable]) => {
    variable.labelsOf ??= newUnboundedSet(`runs of ${path.name}`);
    const row = newBinder(rows, rows.name);
    const changes = call("!=", readAt(path, [row]), read(path, [subtract(at(row), ONE)]));
    const factor: Factor = {
      kind: "factor",
      variable,
      binders: [row],
      guard: TRUE,
      value: scalar(readAt(variable, [row])),
      family: BREAKS,
      args: { hazard: scalar(changes) },
      span: variable.span,
    };
    return breaksFactors(factor, variable, false);
  });
}

/** A new run renumbers the later ones, so nothing else may hold an element to its number. */
export function checkRunSets({ runs }: Model, quantities: readonly Quantity[]): void {
  for (const own of runs.values()) {
    const set = own.labelsOf as Dimension;
    const isPinned = ({ variable, isDefined, axes }: Quantity): boolean =>
      variable !== undefined &&
      (variable.labelsOf === set ||
        axes.includes(set.twin as Dimension) ||
        (isDefined && spansSet(axes, set)));
    const other =
      quantities.find(isPinned) ??
      [...runs.values()].find((one) => one !== own && one.labelsOf === set);
    if (other) throw mistake(own.span, "runsShareIndex", own.name, set.name, other.name);
  }
}
