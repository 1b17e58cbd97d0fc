// What can be integrated out while one chain is drawn given the others. The filter multiplies the
// rows' predictive densities, which is exact only if a chain touches each element at most once.
import { interceptOf, slopesOf } from "../../../analyse/affine.js";
import { DIRICHLET, UNORDERED_STICKS, nameOf } from "../../../distributions/structured.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  inputsOf,
  isAllDrawn,
  mapFactor,
  priorsOf,
  termsOf,
  variablesOf,
} from "../../../graph/graph.js";
import { ONE } from "../../../term/algebra.js";
import {
  type Read,
  type Term,
  type Variable,
  EVERYTHING,
  isBinder,
  isNumber,
  slotsOf,
} from "../../../term/term.js";
import { elementOf, readsIn, replacer, substitute, unchecked } from "../../../term/traverse.js";
import { withoutZeros } from "../../../term/zeros.js";
import { type Planning, Refusal } from "../../planning.js";
import type { ScalarStep, Tally } from "../../step.js";
import { scalarStep } from "../parameters/conjugate.js";
import { skippingMissing } from "./labels.js";
import type { RedrawChain } from "./redraw-chain.js";

/** A parameter of each row and label, with a conjugate prior. */
export interface CollapsedPair {
  /** Its draw given the labels and the observed cells. */
  draw: ScalarStep;
  prior: Tally;
  child: Factor;
  /** What one site adds to the prior's two parameters if its label is `state`. */
  tallies: Tally[];
  /** The totals of those over the chains. */
  statistics: [Variable, Variable];
}

/** Weights of each row, from which the chains are redrawn. */
interface CollapsedWeights {
  cell: Read;
  /** The prior's mass at that cell. */
  mass: Term;
  /** How many chains drew each label. */
  arrivals: Variable;
  /** Whether the first row is drawn from them too. */
  isStart: boolean;
}

export interface Collapse {
  pairs: CollapsedPair[];
  weights?: CollapsedWeights;
  /** Over an unbounded set: the weights by which a label not yet made is drawn. */
  sticks?: Variable;
}

export function workingArray(like: Variable, name: string): Variable {
  const { axes, span } = like;
  const own = { role: "auxiliary", eventRank: 0, domain: "real", range: EVERYTHING } as const;
  return { ...own, name: `${like.name} ${name}`, axes: axes.map(slotsOf), span };
}

function isStored(graph: Graph, variable: Variable): boolean {
  const [prior, ...more] = priorsOf(graph, variable);
  return (
    variable.role === "latent" &&
    more.length === 0 &&
    isAllDrawn(graph, variable) &&
    !prior.truncation &&
    inputsOf(prior).every(({ variables }) => !variables.has(variable)) &&
    recursionsFedBy(graph, [variable]).length === 0
  );
}

function pairOf(
  planning: Planning,
  chain: RedrawChain,
  { whole, here }: RedrawChain["children"][number],
): CollapsedPair | Refusal {
  const { graph } = planning;
  const { row, state } = chain;
  const [cell, ...others] = readsIn(termsOf(here)).filter(({ free }) => free.has(state));
  const elsewhere = cell && termsOf(mapFactor(here, replacer([cell], [ONE])));
  if (!cell || others.length > 0 || elsewhere.some(({ free }) => free.has(state)))
    return new Refusal(`${nameOf(whole)} does not read the label through one parameter alone`);
  const { variable } = cell;
  const { name } = variable;
  const isSubscript = [row, state, ...here.binders].every((binder) =>
    cell.args.some((index) => isBinder(unchecked(index), binder)),
  );
  const isOnlyRead = readsIn(termsOf(here), variable).every(({ key }) => key === cell.key);
  if (!isSubscript || !isOnlyRead)
    return new Refusal(`a chain can read an element of ${name} more than once`);
  if (variable.axes.filter(({ twin }) => twin).length > (state.dimension.twin ? 1 : 0))
    return new Refusal(`${name} has another unbounded index`);
  const [own] = priorsOf(graph, variable);
  const isAlone = blanketOf(graph, [variable]).every((one) => one === own || one === whole);
  if (!isStored(graph, variable) || !isAlone || variablesOf(own).has(chain.variable))
    return new Refusal(`${name} is not a parameter that only ${nameOf(whole)} reads`);

  const stepWith = (child: Factor): ReturnType<typeof scalarStep> =>
    scalarStep({ ...planning, graph: { ...graph, factors: [own, child] } }, variable);
  const observed = skippingMissing(graph, whole);
  // The table of pairs wants a line that is closed by its own binders.
  const closed = {
    ...skippingMissing(graph, here),
    binders: [...chain.site, state, ...here.binders],
  };
  const [draw, atSite] = [observed, closed].map(stepWith);
  if (!draw || !atSite || draw instanceof Refusal || atSite instanceof Refusal)
    return new Refusal(`${name} has no beta or gamma prior that is conjugate to ${nameOf(whole)}`);
  const [prior, ...added] = atSite.tallies;
  const tallies = added.map((tally) => ({ ...tally, binders: here.binders }));
  if (whole.truncation || draw.isConstrained || prior.binders !== own.binders)
    return new Refusal(`${name} or ${nameOf(whole)} is restricted`);
  const statistics: CollapsedPair["statistics"] = [
    workingArray(variable, "first"),
    workingArray(variable, "second"),
  ];
  return { draw, prior, child: whole, tallies, statistics };
}

function weightsOf(graph: Graph, chain: RedrawChain): CollapsedWeights | undefined {
  const { target: cell, start, stay, leave, row, state } = chain;
  if (cell.kind !== "read" || cell.variable.domain !== "weights") return undefined;
  const { variable } = cell;
  const [prior] = priorsOf(graph, variable);
  const [key, label] = [cell.args.slice(0, -1), cell.args[cell.args.length - 1]];
  const isStart = start.key === cell.key;
  const isReadElsewhere =
    [stay, leave, ...(isStart ? [] : [start])].some(({ variables }) => variables.has(variable)) ||
    blanketOf(graph, [variable]).some((one) => one !== prior && one.variable !== chain.variable);
  const isOnce =
    key.some((index) => isBinder(index, row)) && key.every(({ free }) => !free.has(state));
  if (!isOnce || !isBinder(label, state) || isReadElsewhere || !isStored(graph, variable))
    return undefined;
  if (prior.family !== DIRICHLET || variablesOf(prior).has(chain.variable)) return undefined;
  const mass = substitute(elementOf(prior.args.mass, [label]), prior.binders, key);
  return { cell, mass, arrivals: workingArray(variable, "arrivals"), isStart };
}

/** The one unordered `Stick` to which all these weights of a label are proportional. */
function sticksBehind(graph: Graph, { state }: RedrawChain, terms: Term[]): Variable | undefined {
  const root = graph.factors.find(
    ({ family, variable }) =>
      family === UNORDERED_STICKS && variable?.axes[0] === state.dimension.twin,
  )?.variable;
  const isProportional = (term: Term): boolean => {
    const [slope, ...more] = (root && slopesOf(term, [root])) ?? [];
    return (
      slope?.binders.length === 0 &&
      more.length === 0 &&
      isBinder(slope.read.args[0], state) &&
      [slope.value, slope.guard].every(({ free }) => !free.has(state)) &&
      isNumber(withoutZeros(interceptOf(term, [slope.read.variable])), 0)
    );
  };
  return terms.every(isProportional) ? root : undefined;
}

/** Labels not yet made can share one state of the filter only if nothing tells them apart. */
function lumped(
  graph: Graph,
  chain: RedrawChain,
  { pairs, weights }: Collapse,
): Collapse | Refusal {
  const { from, state, stay, leave, start, target } = chain;
  const { name } = state.dimension;
  if ([stay, leave].some(({ free }) => free.has(from)))
    return new Refusal("the chance of staying depends on the label");
  const varied = pairs.find(({ prior }) =>
    [prior.first, prior.second].some(({ free }) =>
      [...free].some(({ dimension }) => dimension.twin),
    ),
  );
  if (varied) return new Refusal(`the prior of ${varied.draw.variable.name} differs by label`);
  const shares = [weights?.mass ?? target, ...(weights?.isStart ? [] : [start])];
  const sticks = sticksBehind(graph, chain, shares);
  return sticks
    ? { pairs, weights, sticks }
    : new Refusal(
        `new labels are not drawn in proportion to one Stick over an exchangeable ${name}`,
      );
}

/** All that can be integrated out. Over an unbounded set that has to be all that the labels pick. */
export function collapseOf(
  planning: Planning,
  chain: RedrawChain,
  drawnWeights: readonly Variable[],
): Collapse | Refusal {
  const { graph } = planning;
  const found = chain.children.map((child) => pairOf(planning, chain, child));
  const pairs = found.filter((pair): pair is CollapsedPair => !(pair instanceof Refusal));
  const refusal = found.find((pair) => pair instanceof Refusal);
  const own = weightsOf(graph, chain);
  const weights = own && drawnWeights.includes(own.cell.variable) ? own : undefined;
  if (chain.state.dimension.twin) return refusal ?? lumped(graph, chain, { pairs, weights });
  if (pairs.length > 0 || weights) return { pairs, weights };
  return refusal ?? new Refusal("nothing that it reads belongs to a single row");
}
