// Paths of labels that rows read from afar: at longer lags, or through a recursion.
import { type Contribution, contributionOf, instanceAfter } from "../../../analyse/blanket.js";
import { longestLag } from "../../../analyse/lags.js";
import { BREAKS, CATEGORICAL, nameOf, probabilityOf } from "../../../distributions/structured.js";
import { blanketOf, linesOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Assignment,
  type Factor,
  type Graph,
  type GraphNode,
  drawnWhere,
  mapNode,
  priorsOf,
  rowBinderOf,
  termsOf,
} from "../../../graph/graph.js";
import { ONE, at } from "../../../term/algebra.js";
import {
  type Binder,
  type Term,
  type Variable,
  fixedSize,
  isCall,
  isNumber,
  newBinder,
} from "../../../term/term.js";
import { mentions, replacer, subterms } from "../../../term/traverse.js";
import { type Planning, Refusal, readsOf } from "../../planning.js";
import type { LabelStep } from "../../step.js";
import { baseOf, firstAndLater } from "./labels.js";
import { lagsIn, withPathAt } from "../paths/path-factors.js";

/** Combinations of labels that the exact filter weighs at each row. */
const MOST_COMBINATIONS = 256;
const MOST_LAGS = 64;

/** `scores` are the log density of the row `site`, and read the path and the recursions themselves. */
interface DistantStep extends LabelStep {
  /** The lines of the recursions that the path feeds, at `site`, in their order within a row. */
  lines: Assignment[];
  labelLags: number;
}

export interface LaggedChainStep extends DistantStep {
  kind: "lagged chain";
  presample?: { variable: Variable; density: Contribution[] };
}

/** The part of a chain's own density that is the same on every row. */
interface Moves {
  initial: Term;
  transition: Term;
}

export interface SurrogateStep extends DistantStep, Moves {
  kind: "surrogate chain";
  previous: Binder;
  recursions: Variable[];
  recursionLags: number;
  canAverage: boolean;
  isCapped: boolean;
}

function scoresAt(site: Binder, factors: readonly Factor[], moving: Variable[]): Contribution[] {
  return factors.flatMap((factor) =>
    contributionOf(instanceAfter(factor, rowBinderOf(factor) as Binder, site, 0), (term) =>
      mentions(term, moving),
    ),
  );
}

/** The labels drawn for a path before its first row, if nothing but its own rows reads them. */
function presampleOf(graph: Graph, path: Variable, lags: number): Variable | undefined {
  const presample = graph.latents.find(({ axes }) => axes[0]?.name === `${path.name} before`);
  if (!presample || (fixedSize(presample.axes[0]) ?? Infinity) > lags) return undefined;
  const readers = blanketOf(graph, [path]);
  const priors = priorsOf(graph, presample);
  const isOwn = (factor: Factor): boolean => priors.includes(factor) !== readers.includes(factor);
  const isAlone = recursionsFedBy(graph, [presample]).length === 0;
  return isAlone && blanketOf(graph, [presample]).every(isOwn) ? presample : undefined;
}

function laggedChainStep(graph: Graph, path: Variable, lags: number): LaggedChainStep | undefined {
  const base = baseOf(graph, path);
  const combinations = (fixedSize(base.state.dimension) ?? Infinity) ** (lags + 1);
  if (combinations > MOST_COMBINATIONS) return undefined;
  const presample = presampleOf(graph, path, lags);
  const writes = presample ? [path, presample] : [path];
  const blanket = blanketOf(graph, writes);
  return {
    ...base,
    kind: "lagged chain",
    kernel: `forward filtering and backward sampling of the labels of ${lags + 1} rows at a time`,
    subjects: writes.map(({ name }) => name),
    reads: readsOf(graph, blanket),
    writes,
    integratesOut: [],
    lines: [],
    labelLags: lags,
    scores: scoresAt(base.site, blanketOf(graph, [path]), writes),
    presample: presample && {
      variable: presample,
      density: priorsOf(graph, presample).flatMap((prior) => contributionOf(prior, () => true)),
    },
  };
}

function steadyMovesOf(
  graph: Graph,
  { variable, site, state }: Pick<LabelStep, "variable" | "site" | "state">,
  previous: Binder,
  recursions: readonly Variable[],
): Moves | undefined {
  const split = priorsOf(graph, variable).map((prior) =>
    firstAndLater(graph, instanceAfter(prior, rowBinderOf(prior) as Binder, site, 0), site),
  );
  const [initial, transition] = [0, 1].map((reach) => {
    const [factor, ...others] = split
      .map((both) => both[reach])
      .filter(({ guard }) => !isNumber(guard, 0));
    if (!factor || others.length > 0 || factor.truncation) return undefined;
    if (!lagsIn(factor, variable, site)?.every((lag) => lag <= reach)) return undefined;
    if (reach > 0 && state.dimension.twin && factor.family !== CATEGORICAL) return undefined;
    const between = withPathAt(factor, variable, site, [at(state), at(previous)]);
    const weight = probabilityOf(between, at(state));
    return weight.free.has(site) || mentions(weight, recursions) ? undefined : weight;
  });
  return initial && transition && { initial, transition };
}

/** Whether the recursions are plain numbers, which pick no element of anything. */
function canBeAveraged(nodes: readonly GraphNode[], recursions: readonly Variable[]): boolean {
  const picks = (term: Term): boolean =>
    (term.kind === "read" || isCall(term, "checked")) &&
    term.args.some((index) => mentions(index, recursions));
  return (
    recursions.every(({ domain }) => domain === "real") &&
    !subterms(nodes.flatMap(termsOf)).some(picks)
  );
}

function surrogateStep(
  { graph, off }: Planning,
  path: Variable,
  recursions: Variable[],
  lines: readonly Assignment[],
): SurrogateStep | Refusal {
  const base = baseOf(graph, path);
  const { site, state } = base;
  const previous = newBinder(state.dimension, "from");
  const moves = steadyMovesOf(graph, base, previous, recursions);
  const factors = blanketOf(graph, [path]).filter(({ variable }) => !moves || variable !== path);
  const nodes = [...factors, ...lines];
  const labelLags = longestLag(graph, nodes, [path]);
  const canAverage = canBeAveraged(nodes, recursions);
  const isUnbounded = state.dimension.kind === "unbounded";
  if (isUnbounded && !moves) return new Refusal("its transitions change from row to row");
  // The filter would follow the likeliest way into each state, and a tie goes by the numbering.
  if (isUnbounded && (labelLags > 1 || !canAverage))
    return new Refusal("it is unbounded, and rows depend on its labels of more than a row ago");
  return {
    ...base,
    ...(moves ?? { initial: ONE, transition: ONE }),
    kind: "surrogate chain",
    kernel: `Metropolis on blocks of rows, proposed by a surrogate ${isUnbounded ? "beam, untruncated" : "filter"}`,
    integratesOut: [],
    lines: lines.map((line) => mapNode(line, replacer([at(line.binders[0])], [at(site)]))),
    scores: scoresAt(site, factors, [path, ...recursions]),
    previous,
    recursions,
    labelLags,
    recursionLags: Math.max(Math.min(1, recursions.length), longestLag(graph, nodes, recursions)),
    canAverage,
    isCapped: !off.has("capped-slice"),
  };
}

/** For a path that the plain filters refuse. Undefined where their reason stands. */
export function distantPathStep(
  planning: Planning,
  path: Variable,
): LaggedChainStep | SurrogateStep | Refusal | undefined {
  const { graph, off } = planning;
  if (path.axes.length !== 1 || path.axes[0] !== graph.rows) return undefined;
  if (!isNumber(drawnWhere(graph, path, [at(newBinder(graph.rows))]), 1)) return undefined;
  if (priorsOf(graph, path).some(({ family }) => family === BREAKS)) return undefined;
  const recursions = recursionsFedBy(graph, [path]);
  const wide = recursions.find(({ axes }) => axes.length !== 1 || axes[0] !== graph.rows);
  if (wide)
    return new Refusal(`it feeds the recursion of ${wide.name}, which is not one number a row`);
  const lines = linesOf(graph, recursions);
  const nodes = [...blanketOf(graph, [path]), ...lines];
  const far = nodes.find((node) => longestLag(graph, [node], [path, ...recursions]) > MOST_LAGS);
  if (far) {
    const name = far.kind === "factor" ? nameOf(far) : far.variable.name;
    return new Refusal(`${name} depends on it other than by lags of up to ${MOST_LAGS} rows`);
  }
  const lags = Math.max(1, longestLag(graph, nodes, [path]));
  const exact =
    recursions.length === 0 && !off.has("lagged-ffbs") && laggedChainStep(graph, path, lags);
  if (exact) return exact;
  return off.has("surrogate-ffbs") ? undefined : surrogateStep(planning, path, recursions, lines);
}
