import type { Contribution } from "../../../analyse/blanket.js";
import { logDensityOf } from "../../../distributions/density.js";
import {
  BREAKS,
  FLAT,
  POINT_MASS,
  REQUIREMENT,
  nameOf,
} from "../../../distributions/structured.js";
import { ageOf } from "../../../graph/ages.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import { type Factor, type Graph, drawnWhere, mapFactor, termsOf } from "../../../graph/graph.js";
import { ONE, TRUE, add, at, call, local, read, sizeOf, subtract } from "../../../term/algebra.js";
import {
  type Binder,
  type Dimension,
  type Variable,
  bindersFor,
  isBinder,
  isNumber,
  newBinder,
  plateOf,
  spansSet,
} from "../../../term/term.js";
import { mentions, readsIn, replacer, rewriter } from "../../../term/traverse.js";
import { type Planning, Refusal, readsOf, recursionRefusal } from "../../planning.js";
import type { LabelStep } from "../../step.js";
import { baseOf, firstAndLater, scoresOf } from "../chains/labels.js";
import { pathFactorsOf, withPathAt } from "../paths/path-factors.js";

/** Every term is of one segment, whose parameters stand at `state`. */
export interface LocalBreaksStep extends LabelStep {
  kind: "local breaks";
  /** What each regime has of its own, and whether a density can be fitted to all of it. */
  parameters: Variable[];
  isFitted: boolean;
  prior: Contribution[];
  requirements: Factor[];
  /** That the segment goes on into the row `site`, and that it ends just before it. */
  stays: Contribution[];
  moves: Contribution[];
  /** The segment's first row, from which those two count its age. */
  start: Binder;
  refreshes: Variable[];
}

/** Whether a factor reads one regime's parameters alone, and would be the same under any label. */
function isOfOneRegime(factor: Factor, state: Binder, parameters: readonly Variable[]): boolean {
  const own = local("own", true);
  const unlabel = rewriter((term) =>
    term.kind === "read" && parameters.includes(term.variable)
      ? read(
          term.variable,
          term.args.map((index) => (isBinder(index, state) ? own : index)),
        )
      : undefined,
  );
  const terms = termsOf(factor).map(unlabel);
  return (
    terms.every(({ free }) => !free.has(state)) &&
    readsIn(terms).every(({ variable, args }) =>
      variable.axes.every((axis, place) => axis !== state.dimension || args[place].key === own.key),
    )
  );
}

/** A line over the set, at one element. No rejected elements are about while the path moves. */
function atElement(factor: Factor, state: Binder): Factor {
  const own = factor.binders.find(({ dimension }) => dimension === state.dimension);
  if (!own) return factor;
  const isAccepted = call("<", at(own), call("firstRejected", sizeOf(own.dimension)));
  return {
    ...mapFactor(factor, replacer([isAccepted, at(own)], [TRUE, at(state)])),
    binders: factor.binders.filter((binder) => binder !== own),
  };
}

/** The graph with the age in a path's hazard counted from a segment's first row, and not stored. */
function withAgesFrom(graph: Graph, path: Variable, start: Binder): Graph {
  const age = ageOf(graph, path);
  const factors = graph.factors.map((factor) => {
    if (!age || factor.variable !== path) return factor;
    const row = at(factor.binders[0]);
    return mapFactor(
      factor,
      replacer([read(age, [subtract(row, ONE)])], [subtract(row, at(start))]),
    );
  });
  return { ...graph, factors };
}

function obstacleOf(graph: Graph, path: Variable, parameters: Variable[]): Refusal | undefined {
  const set = path.labelsOf as Dimension;
  if (graph.sequenceColumn) return new Refusal("several sequences share its regimes");
  const other = [...graph.latents, ...graph.series.map(({ variable }) => variable)].find(
    (one) =>
      one !== path && (one.labelsOf === set || (one.role === "data" && spansSet(one.axes, set))),
  );
  if (other) return new Refusal(`${other.name} has the same labels`);
  const odd = parameters.find(
    (one) =>
      one.axes.filter(({ kind }) => kind !== "finite").length > 1 ||
      !plateOf(one).includes(set) ||
      !isNumber(drawnWhere(graph, one, bindersFor(plateOf(one)).map(at)), 1),
  );
  if (odd) return new Refusal(`${odd.name} is not drawn alike for every regime`);
  return recursionRefusal(graph, parameters);
}

/** What comes and goes with a segment keeps its constants. */
function wholeOf(factor: Factor): Contribution {
  return { binders: factor.binders, guard: factor.guard, term: logDensityOf(factor) };
}

function canBeFitted({ axes, domain }: Variable, set: Dimension): boolean {
  return axes[0] === set && (domain === "real" || (domain === "matrix" && axes.length === 3));
}

/**
 * Moves that read only the rows of the segments that they change. They need regimes whose
 * parameters are independent draws from one prior, and rows that read their own regime alone.
 */
export function localBreaksStep(
  { graph: whole, sets, off }: Planning,
  path: Variable,
): LocalBreaksStep | Refusal | undefined {
  const start = newBinder(whole.rows, "start");
  const graph = withAgesFrom(whole, path, start);
  const set = path.labelsOf;
  const isBreaks = graph.factors.some((one) => one.variable === path && one.family === BREAKS);
  if (off.has("local-breaks") || !isBreaks || set?.kind !== "unbounded" || path.axes.length > 1)
    return undefined;
  const parameters = graph.latents.filter(({ axes }) => spansSet(axes, set));
  const base = baseOf(graph, path);
  const { site: row, state } = base;
  const found = obstacleOf(graph, path, parameters) ?? pathFactorsOf(graph, path, row);
  if (found instanceof Refusal) return found;
  if (sets.some(({ dimension, minimum }) => dimension === set && minimum > 0))
    return new Refusal("the model names some of its regimes by number");

  const lagged = found.find(({ factor, lags }) =>
    factor.variable === path
      ? factor.family !== BREAKS &&
        !(factor.family === POINT_MASS && isNumber(factor.args.point.body, 0))
      : lags.join() !== "0",
  );
  if (lagged) return new Refusal(`${nameOf(lagged.factor)} reads more than its own row's regime`);
  const factors = found.map(({ factor }) => factor);
  const hazards = factors
    .filter(({ family }) => family === BREAKS)
    .map((factor) => firstAndLater(graph, factor, row)[1]);
  const rows = factors
    .filter(({ variable }) => variable !== path)
    .map((factor) => withPathAt(factor, path, row, [at(state)]));
  const lines = blanketOf(graph, parameters)
    .filter((factor) => !termsOf(factor).some((term) => mentions(term, [path])))
    .map((factor) => atElement(factor, state));
  const steps = (by: number): Factor[] =>
    hazards.map((one) =>
      withPathAt(one, path, row, [by ? add(at(state), ONE) : at(state), at(state)]),
    );
  const bare = steps(0).map((one) => ({ ...one, value: one.args.hazard, args: {} }));
  const tied = [...lines, ...rows, ...bare].find(
    (factor) => factor.family === FLAT || !isOfOneRegime(factor, state, parameters),
  );
  if (tied) return new Refusal(`${nameOf(tied)} depends on the order of the regimes`);

  const isFitted = parameters.length > 0 && parameters.every((one) => canBeFitted(one, set));
  const [stays, moves] = [0, 1].map((by) => steps(by).map(wholeOf));
  return {
    ...base,
    kind: "local breaks",
    kernel: `local moves that add, remove and shift breaks, with parameters ${isFitted ? "fitted to each new segment" : "from their prior"}`,
    reads: readsOf(graph, blanketOf(graph, [path, ...parameters])),
    writes: [path, ...parameters],
    parameters,
    isFitted,
    prior: lines.filter(({ family }) => family !== REQUIREMENT).map(wholeOf),
    requirements: lines.filter(({ family }) => family === REQUIREMENT),
    scores: scoresOf(graph, rows, state),
    stays,
    moves,
    start,
    refreshes: recursionsFedBy(whole, [path]),
  };
}
