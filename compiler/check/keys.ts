// `key(tuple)` is a stored recursion that looks its tuple up, and makes an element for a new one. So
// whatever changes a tuple is known to feed a recursion, and the rules that cannot follow it decline.
import { inputsBehind } from "../graph/dependence.js";
import {
  type Assignment,
  type Definition,
  type Factor,
  type GraphNode,
  inputsOf,
  isOnSet,
  termsOf,
} from "../graph/graph.js";
import { elementOfTuple, isKey, keyLinesOf } from "../graph/keys.js";
import { mistake } from "../mistakes.js";
import { ONE, TRUE, add, array, at, read, splitConstant, subtract } from "../term/algebra.js";
import { canonicalKeys } from "../term/canonical.js";
import {
  type Binder,
  type Dimension,
  type Tensor,
  type Term,
  type Variable,
  fixedSize,
  newBinder,
  setOf,
  spansSet,
} from "../term/term.js";
import { substitute, subterms } from "../term/traverse.js";
import type { CallSite } from "./functions.js";
import type { Model } from "./model.js";
import type { Quantity } from "./quantity.js";
import { type Value, expectRank, newVariable, tensorOf, unnamedAxis } from "./value.js";

/** The keys that a model has read. Calls with the same tuple are one key. */
export class KeysRead {
  readonly lines = new Map<string, { variable: Variable; tuple: Tensor }>();
  readonly row: Binder;
  readonly nameOf = canonicalKeys();

  constructor(rows: Dimension) {
    this.row = newBinder(rows, "t");
  }
}

export function key({ model, span }: CallSite, value: Value): Value {
  expectRank(value, [0, 1], "The argument of key", span);
  const [axis = unnamedAxis(1)] = value.dims;
  if (!fixedSize(axis)) throw mistake(span, "badKeyTuple");
  const { lines, row, nameOf } = model.keys;
  return {
    dims: [],
    element() {
      const { binders, body } = tensorOf(value, [axis]);
      const [own, ...others] = [...body.free].filter((binder) => binder !== binders[0]);
      if (!body.integer || own?.dimension !== model.rows || others.length > 0)
        throw mistake(span, "badKeyTuple");
      // Counted from 0, a label is bare, and can be renumbered with its set.
      const tuple = { binders, body: subtract(substitute(body, [own], [at(row)]), ONE) };
      const name = nameOf(array(tuple));
      const variable: Variable = lines.get(name)?.variable ?? {
        ...newVariable(`key(...)${lines.size > 0 ? ` ${lines.size + 1}` : ""}`, "recursion", span),
        axes: [model.rows],
        domain: "label",
        range: { low: 0, high: Infinity },
      };
      lines.set(name, { variable, tuple });
      return add(read(variable, [at(own)]), ONE);
    },
  };
}

/** Keys are the elements of the first unbounded index that they subscript. */
export function claimForKeys(position: Term, set: Dimension): void {
  if (position.kind === "read" && isKey(position.variable)) position.variable.labelsOf ??= set;
}

/** The lines of every key that the model has read. */
export function keyAssignments({ keys, report }: Model): Assignment[] {
  return [...keys.lines.values()].flatMap(({ variable, tuple }) => {
    const { labelsOf, span } = variable;
    if (!labelsOf) {
      if (!report.failed) report.add(mistake(span, "keyNotSubscript"));
      return [];
    }
    const value = elementOfTuple(labelsOf, tuple);
    return { kind: "assignment", variable, binders: [keys.row], guard: TRUE, value, span };
  });
}

/** The number of a key's element means nothing, so a name for a key is not reported. */
export function isReportable({ value }: Definition): boolean {
  const { rest, constant } = splitConstant(value.body);
  return !(constant === 1 && rest.kind === "read" && isKey(rest.variable));
}

/** Whether a term reads a key, or the keyed index itself, other than to pick an element. */
function readsKeyAsNumber(terms: readonly Term[], set: Dimension): boolean {
  const isPosition = (term: Term): boolean =>
    term.kind === "binder"
      ? term.binder.dimension === set
      : term.kind === "read" && isKey(term.variable);
  const isMisused = (term: Term): boolean =>
    term.args.some((arg, axis) =>
      term.kind === "read"
        ? term.variable.axes[axis] === set
          ? !isPosition(arg)
          : isPosition(arg) && term.variable.axes[axis].kind !== "unbounded"
        : isPosition(arg),
    );
  return terms.some(isPosition) || subterms(terms).some(isMisused);
}

function readBy(node: GraphNode): Term[] {
  return node.variable ? inputsOf(node) : termsOf(node);
}

/** Whether a quantity picks, weighs or fixes elements of a set, or has it on any axis but its first. */
function holdsElements({ variable, stored, isDefined, axes }: Quantity, set: Dimension): boolean {
  if (variable?.labelsOf === set) return true;
  if (!spansSet(axes, set) || !(variable ?? stored)) return false;
  const isMisplaced = axes.slice(1).some((axis) => setOf(axis) === set || axis.kind === "rows");
  return isDefined || isMisplaced || axes[0] !== set;
}

/** Elements come and go with their tuples, so nothing else may number, weigh or pick them. */
export function checkKeySets(
  graph: { factors: Factor[]; assignments: Assignment[]; definitions: Definition[] },
  quantities: readonly Quantity[],
): void {
  const lines = keyLinesOf(graph);
  const nodes: GraphNode[] = [...graph.factors, ...graph.assignments];
  for (const { variable, set, tuple } of lines) {
    const { span } = variable;
    const other =
      quantities.find((quantity) => holdsElements(quantity, set)) ??
      graph.factors.find((factor) => factor.variable?.labelsOf === set)?.variable;
    if (other) throw mistake(span, "keysShareIndex", set.name, other.name);
    const misuse =
      nodes.find((node) => readsKeyAsNumber(readBy(node), set)) ??
      graph.definitions
        .filter(isReportable)
        .find(({ value }) => readsKeyAsNumber([value.body], set));
    if (misuse) throw mistake(misuse.span, "keyNotSubscript");
    const widthOf = (one: Tensor): number | undefined => fixedSize(one.binders[0].dimension);
    if (lines.some((line) => line.set === set && widthOf(line.tuple) !== widthOf(tuple)))
      throw mistake(span, "keyWidthsDiffer", set.name);

    // An element made while such a variable is being moved would be drawn under a trial value.
    const isOfElement = (node: GraphNode): boolean =>
      isOnSet(node, set) || node.binders.some(({ dimension }) => dimension === set);
    const ofPriors = inputsBehind(graph, nodes.filter(isOfElement).flatMap(readBy));
    const shared = [...inputsBehind(graph, [tuple.body])].find(
      (input) => input.role === "latent" && (ofPriors.has(input) || input.axes[0] === set),
    );
    if (shared) throw mistake(span, "keyFeedsPrior", shared.name, set.name);
  }
}
