// Definitions are written out where they are read, so a line that sums a vector of sticks up to its
// own element would cost the cube of the vector's length. These rewritings leave the values alone.
import { conjuncts, splitConstant, sizeOf } from "../term/algebra.js";
import { Tabulator } from "../term/tabulate.js";
import { type Binder, type Term, isCall, isNumber } from "../term/term.js";
import { rewriter, subterms, withArgs } from "../term/traverse.js";
import { type Factor, type Graph, type GraphNode, inputsOf, mapFactor } from "../graph/graph.js";

const disjuncts = (term: Term): Term[] =>
  isCall(term, "or") ? term.args.flatMap(disjuncts) : [term];

/** The binders that these comparisons set against 0. */
function testedBy(tests: readonly Term[], ...operations: ("==" | "!=" | ">")[]): Binder[] {
  return tests.flatMap((test) => {
    const [left, right] = test.args;
    return isCall(test, ...operations) && left.kind === "binder" && isNumber(right, 0)
      ? [left.binder]
      : [];
  });
}

/** Drops the check of `j - 1` where j is known not to be first, since a check cannot be hoisted. */
function withoutNeedlessChecks(root: Term, later: readonly Binder[]): Term {
  const visit: (term: Term) => Term = rewriter((term) => {
    const [first, second, third] = term.args;
    if (isCall(term, "checked")) {
      const { rest, constant } = splitConstant(first);
      const isSafe =
        constant === -1 &&
        rest.kind === "binder" &&
        later.includes(rest.binder) &&
        sizeOf(rest.binder.dimension).key === second.key;
      return isSafe ? first : undefined;
    }
    if (term.kind !== "if") return undefined;
    const branch = (part: Term, more: Binder[]): Term =>
      more.every((binder) => later.includes(binder))
        ? visit(part)
        : withoutNeedlessChecks(part, [...later, ...more]);
    return withArgs(term, [
      visit(first),
      branch(second, testedBy(conjuncts(first), "!=", ">")),
      branch(third, testedBy(disjuncts(first), "==")),
    ]);
  });
  return visit(root);
}

export function takesRoot(node: GraphNode): boolean {
  return subterms(inputsOf(node)).some((term) => isCall(term, "root"));
}

function isWorthIt(factor: Factor): boolean {
  const { binders, family } = factor;
  return (
    family.runtimeArgs !== undefined &&
    binders.length > 0 &&
    binders.every(({ dimension }) => dimension.kind === "finite") &&
    subterms(inputsOf(factor)).some((term) => isCall(term, "root", "stickWeight"))
  );
}

function withTables(factor: Factor): Factor {
  const later = testedBy(conjuncts(factor.guard), "!=", ">");
  const plain = mapFactor(factor, (term) => withoutNeedlessChecks(term, later));
  const tabulator = new Tabulator();
  inputsOf(plain).forEach(tabulator.inSums);
  return mapFactor(plain, tabulator.along(factor.binders.at(-1) as Binder));
}

/** To follow the ordering of the lines, which has to see the conditions that the arrays leave out. */
export function withSharedSums(graph: Graph): Graph {
  const changed = new Map<GraphNode, Factor>(
    graph.factors.filter(isWorthIt).map((factor) => [factor, withTables(factor)]),
  );
  if (changed.size === 0) return graph;
  return {
    ...graph,
    factors: graph.factors.map((factor) => changed.get(factor) ?? factor),
    order: graph.order.map((group) => ({
      ...group,
      nodes: group.nodes.map((node) => changed.get(node) ?? node),
    })),
  };
}
