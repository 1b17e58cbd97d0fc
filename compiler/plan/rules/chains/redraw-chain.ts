// Finds chains, single or in a plate, that at each row keep their label or draw it afresh.
import { instanceAfter } from "../../../analyse/blanket.js";
import { type RedrawForm, redrawFormOf } from "../../../analyse/redraw-form.js";
import { CATEGORICAL, nameOf, probabilityOf } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  isAllDrawn,
  mapFactor,
  priorsOf,
  termsOf,
} from "../../../graph/graph.js";
import { ONE, at, read, subtract } from "../../../term/algebra.js";
import {
  type Binder,
  type Term,
  type Variable,
  bindersFor,
  isCall,
  isNumber,
  newBinder,
} from "../../../term/term.js";
import { elementOf, readsIn, replacer, rewriter, unchecked } from "../../../term/traverse.js";
import { Refusal, recursionRefusal } from "../../planning.js";
import { firstAndLater } from "./labels.js";
import { requirementsOn } from "../parameters/rejected.js";

export interface RedrawChain extends RedrawForm {
  variable: Variable;
  /** One binder for each axis of the variable: the row, and those that pick a chain. */
  site: Binder[];
  row: Binder;
  from: Binder;
  state: Binder;
  /** The probability of `state` at a sequence's first row. */
  start: Term;
  /** The other lines that read the chain, at one site, with `state` in place of its label. */
  children: { whole: Factor; here: Factor }[];
}

export function plateOfChain({ site, row }: Pick<RedrawChain, "site" | "row">): Binder[] {
  return site.filter((binder) => binder !== row);
}

/** The instances of a line whose `own` binders stand at a site. */
function atSite(factor: Factor, own: readonly Binder[], site: readonly Binder[]): Factor {
  return own.reduce((part, binder, axis) => instanceAfter(part, binder, site[axis], 0), factor);
}

/** Undefined unless each instance of the line reads one label, at binders of its own. */
function childAt(
  whole: Factor,
  variable: Variable,
  site: Binder[],
  state: Binder,
): Factor | undefined {
  const [label, ...others] = readsIn(termsOf(whole), variable);
  const own = (label?.args ?? [])
    .map(unchecked)
    .flatMap((index) => (index.kind === "binder" ? [index.binder] : []));
  const isOwn = (binder: Binder, axis: number): boolean =>
    whole.binders.includes(binder) && binder.dimension.kind === site[axis].dimension.kind;
  if (others.length > 0 || new Set(own).size !== site.length || !own.every(isOwn)) return undefined;
  return atSite(mapFactor(whole, replacer([label], [at(state)])), own, site);
}

/** The one line that holds at all first rows, and the one that holds at all others. */
function linesOf(
  graph: Graph,
  variable: Variable,
  site: Binder[],
  row: Binder,
): Factor[] | undefined {
  const parts = priorsOf(graph, variable).map((prior) =>
    firstAndLater(graph, atSite(prior, prior.binders, site), row),
  );
  const lines = [0, 1].flatMap((part) =>
    parts.map((both) => both[part]).filter(({ guard }) => !isNumber(guard, 0)),
  );
  const isPlain = ({ guard, truncation }: Factor): boolean => isNumber(guard, 1) && !truncation;
  return lines.length === 2 && lines.every(isPlain) ? lines : undefined;
}

/** Undefined if the variable's transitions are not diagonal plus rank one. */
export function redrawChainOf(graph: Graph, variable: Variable): RedrawChain | Refusal | undefined {
  const set = variable.labelsOf;
  const site = bindersFor(variable.axes);
  const row = site.find(({ dimension }) => dimension.kind === "rows");
  if (!set || !row || !isAllDrawn(graph, variable)) return undefined;
  if (plateOfChain({ site, row }).some(({ dimension }) => dimension.kind !== "finite"))
    return undefined;
  const [first, later] = linesOf(graph, variable, site, row) ?? [];
  if (later?.family !== CATEGORICAL) return undefined;

  const [state, from] = [newBinder(set, set.declared ? set.name : "k"), newBinder(set, "from")];
  const before = site.map((binder) => (binder === row ? subtract(at(row), ONE) : at(binder)));
  const probability = replacer(
    [read(variable, before)],
    [at(from)],
  )(elementOf(later.args.probabilities, [at(state)]));
  const start = rewriter((term) =>
    isCall(term, "firstRow") && term.args[0].key === at(row).key ? at(row) : undefined,
  )(probabilityOf(first, at(state)));
  const form = redrawFormOf(probability, from, state);
  if (!form || [probability, start].some(({ variables }) => variables.has(variable)))
    return undefined;

  const recursion = recursionRefusal(graph, [variable]);
  if (recursion) return recursion;
  const isWeight = (term: Term): boolean =>
    term.kind === "read" && term.variable.domain === "weights";
  if (set.twin && !(isWeight(form.target) && (isWeight(start) || first.args.point)))
    return new Refusal("it is not redrawn from one vector of weights");
  if (set.twin && requirementsOn(graph, set).length > 0)
    return new Refusal(`a requirement restricts the elements of ${set.name}`);
  const children: RedrawChain["children"] = [];
  for (const whole of blanketOf(graph, [variable]).filter((one) => one.variable !== variable)) {
    const here = childAt(whole, variable, site, state);
    if (!here) return new Refusal(`${nameOf(whole)} reads more than one chain's current label`);
    children.push({ whole, here });
  }
  return { ...form, variable, site, row, from, state, start, children };
}
