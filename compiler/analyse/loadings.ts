import { blanketOf, recursionsFedBy } from "../graph/dependence.js";
import { type Factor, type Graph, priorsOf } from "../graph/graph.js";
import { type Term, type Variable, isCall, isNumber } from "../term/term.js";
import { mentions, subterms } from "../term/traverse.js";

function centresOf({ args }: Factor): Term[] {
  return [args.mean, args.location].flatMap((tensor) => tensor?.body ?? []);
}

function multiplies(variable: Variable, paths: readonly Variable[], factor: Factor): boolean {
  const isProduct = (left: Term, right: Term): boolean =>
    mentions(left, [variable]) && !mentions(left, paths) && mentions(right, paths);
  return subterms(centresOf(factor)).some(
    (term) =>
      isCall(term, "*") &&
      (isProduct(term.args[0], term.args[1]) || isProduct(term.args[1], term.args[0])),
  );
}

/** Whether a line's bounds, if it has any, do no more than keep it positive. */
function isAtMostPositive({ truncation }: Factor): boolean {
  return !truncation || (isNumber(truncation.low, 0) && isNumber(truncation.high, Infinity));
}

/**
 * The lines that draw loadings: normals, free or positive, that multiply one of the paths in the
 * mean of normal or t data, and are read nowhere else.
 */
export function loadingLinesOf(graph: Graph, paths: readonly Variable[]): Factor[] {
  const isLoading = (variable: Variable): boolean => {
    const children = blanketOf(graph, [variable]).filter((one) => one.variable !== variable);
    const isMeanOfData = (child: Factor): boolean =>
      child.variable?.role === "data" &&
      !child.truncation &&
      Object.entries(child.args).every(
        ([name, { body }]) => name === "mean" || name === "location" || !mentions(body, [variable]),
      ) &&
      /^(Normal|StudentT)/.test(child.family.name);
    return (
      variable.axes.every(({ kind }) => kind === "finite") &&
      recursionsFedBy(graph, [variable]).length === 0 &&
      children.every(isMeanOfData) &&
      children.some((child) => multiplies(variable, paths, child))
    );
  };
  return graph.latents
    .filter(isLoading)
    .flatMap((variable) => priorsOf(graph, variable))
    .filter((line) => line.family.name === "Normal" && isAtMostPositive(line));
}
