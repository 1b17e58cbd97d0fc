import { lagsBehind } from "../../../analyse/blanket.js";
import { REQUIREMENT, nameOf } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  drawnWhere,
  mapFactor,
  rowBinderOf,
  termsOf,
} from "../../../graph/graph.js";
import { all, at, conjuncts, equal, read, scalar } from "../../../term/algebra.js";
import { lagBehind } from "../../../term/range.js";
import { type Binder, type Term, type Variable, isNumber, newBinder } from "../../../term/term.js";
import { readsIn, replacer, rewriter } from "../../../term/traverse.js";
import { Refusal, recursionRefusal } from "../../planning.js";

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

/** A line over the rows, at a binder that it then shares with others. */
export function atRow(factor: Factor, row: Binder): Factor | undefined {
  const own = rowBinderOf(factor);
  return (
    own && {
      ...mapFactor(factor, replacer([at(own)], [at(row)])),
      binders: factor.binders.filter((binder) => binder !== own),
    }
  );
}

/** A requirement such as `s[last] == 3`, as one that holds along the rows and binds at one of them. */
function alongRows(graph: Graph, factor: Factor, path: Variable): Factor[] {
  if (factor.family !== REQUIREMENT || rowBinderOf(factor)) return [factor];
  const conditions = conjuncts(factor.value.body).filter(({ variables }) => variables.has(path));
  return conditions.map((condition) => {
    const own = { ...factor, value: scalar(condition) };
    const [only, ...others] = readsIn([condition], path);
    const [where] = only.args;
    if (others.length > 0 || where.free.size > 0) return own;
    const row = newBinder(graph.rows, graph.rows.name);
    return {
      ...mapFactor(own, replacer([only], [read(path, [at(row), ...only.args.slice(1)])])),
      binders: [row, ...factor.binders],
      guard: all(equal(at(row), where), factor.guard),
    };
  });
}

/** A path's blanket, if each factor reads it at one fixed lag or at two neighbouring rows. */
export function pathFactorsOf(graph: Graph, path: Variable, row: Binder): PathFactor[] | Refusal {
  const recursion = recursionRefusal(graph, [path]);
  if (recursion)
    return new Refusal(`${recursion.reason}, so each row's value affects all later rows`);
  if (!isNumber(drawnWhere(graph, path, [at(row)]), 1))
    return new Refusal("some of its rows are defined, not drawn");
  const found: PathFactor[] = [];
  for (const whole of blanketOf(graph, [path]).flatMap((one) => alongRows(graph, one, path))) {
    const factor = atRow(whole, row);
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
