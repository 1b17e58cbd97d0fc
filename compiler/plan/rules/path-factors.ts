import { lagsBehind } from "../../analyse/blanket.js";
import { blanketOf } from "../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  drawnWhere,
  mapFactor,
  rowBinderOf,
  termsOf,
} from "../../graph/graph.js";
import { at } from "../../term/algebra.js";
import { lagBehind } from "../../term/range.js";
import { type Binder, type Term, type Variable, isNumber } from "../../term/term.js";
import { readsIn, replacer, rewriter } from "../../term/traverse.js";
import { Refusal, nameOf, recursionRefusal } from "../planning.js";

/** A factor at the shared row binder, with the lags at which it reads a path. */
export interface PathFactor {
  factor: Factor;
  lags: number[];
}

export function lagsIn(factor: Factor, path: Variable, row: Binder): number[] | undefined {
  const indices = readsIn(termsOf(factor), path).map(({ args }) => args[0]);
  const isFixed = indices.every(
    (index) => lagBehind(index, row)?.low === lagBehind(index, row)?.high,
  );
  return isFixed ? lagsBehind(indices, row) : undefined;
}

/** A path's blanket, if each factor reads it at one fixed lag or at two neighbouring rows. */
export function pathFactorsOf(graph: Graph, path: Variable, row: Binder): PathFactor[] | Refusal {
  const recursion = recursionRefusal(graph, [path]);
  if (recursion)
    return new Refusal(`${recursion.reason}, so each row's value affects all later rows`);
  if (!isNumber(drawnWhere(graph, path, [at(row)]), 1))
    return new Refusal("some of its rows are defined, not drawn");
  const found: PathFactor[] = [];
  for (const whole of blanketOf(graph, [path])) {
    const own = rowBinderOf(whole);
    const factor = own && {
      ...mapFactor(whole, replacer([at(own)], [at(row)])),
      binders: whole.binders.filter((binder) => binder !== own),
    };
    const lags = factor && lagsIn(factor, path, row);
    if (!factor || !lags || (lags.length > 1 && lags.join() !== "0,1")) {
      return new Refusal(`${nameOf(whole)} reads it at more than the current and the previous row`);
    }
    found.push({ factor, lags });
  }
  return found;
}

/** A factor with the path's values at lags 0, 1, ... replaced by these terms. */
export function withPathAt(
  factor: Factor,
  path: Variable,
  row: Binder,
  values: readonly Term[],
): Factor {
  return mapFactor(
    factor,
    rewriter((term) =>
      term.kind === "read" && term.variable === path
        ? values[lagBehind(term.args[0], row)?.low as number]
        : undefined,
    ),
  );
}
