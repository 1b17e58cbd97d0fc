import { array, invoke, local } from "../term/algebra.js";
import type { Binder, Dimension, Tensor, Term, Variable } from "../term/term.js";
import { recursionsFedBy } from "./dependence.js";
import type { Assignment, Graph } from "./graph.js";

/** The line behind one `key(tuple)`: a stored recursion whose values are elements of a set. */
export interface KeyLine {
  variable: Variable;
  set: Dimension;
  row: Binder;
  tuple: Tensor;
}

/** No other recursion holds labels. */
export function isKey({ role, domain }: Variable): boolean {
  return role === "recursion" && domain === "label";
}

/** Finds the tuple's element, and makes it if there is none. */
export function elementOfTuple(set: Dimension, tuple: Tensor): Term {
  return invoke("store.keyOf", local(JSON.stringify(set.name)), array(tuple));
}

function keyLineOf({ variable, binders, value }: Assignment): KeyLine | undefined {
  const tuple = value.args.at(-1);
  if (!isKey(variable) || tuple?.kind !== "array") return undefined;
  const set = variable.labelsOf as Dimension;
  return { variable, set, row: binders[0], tuple: { binders: tuple.bound, body: tuple.args[0] } };
}

export function keyLinesOf({ assignments }: Pick<Graph, "assignments">): KeyLine[] {
  return assignments.flatMap((line) => keyLineOf(line) ?? []);
}

/** Whether a change of these variables may bring new tuples into use. */
export function feedsKey(
  graph: Pick<Graph, "factors" | "assignments">,
  variables: readonly Variable[],
): boolean {
  return recursionsFedBy(graph, variables).some(isKey);
}

function labelSetOf(entry: Term): Dimension | undefined {
  if (entry.kind !== "if") return entry.kind === "read" ? entry.variable.labelsOf : undefined;
  const sets = entry.args.slice(1).flatMap((branch) => {
    // A constant, such as a fixed value before the first row, is a label like any other.
    return branch.kind === "number" && branch.value >= 0 ? [] : [labelSetOf(branch)];
  });
  return sets.every((set) => set === sets[0]) ? sets[0] : undefined;
}

/** The set that every entry of every tuple of a keyed set is a label of, if there is one. */
export function labelsInTuples(lines: readonly KeyLine[], set: Dimension): Dimension | undefined {
  const sets = lines.filter((line) => line.set === set).map(({ tuple }) => labelSetOf(tuple.body));
  const isKeyed = lines.some((line) => line.set === sets[0]);
  return !isKeyed && sets.every((one) => one === sets[0]) ? sets[0] : undefined;
}
