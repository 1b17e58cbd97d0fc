// A path whose runs have parameters of their own cannot move without them, so one step takes the
// path and `run` of it together.
import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { casesOf } from "../../../analyse/cases.js";
import { canTurnInvalid } from "../../../analyse/validity.js";
import { logDensityOf } from "../../../distributions/density.js";
import { nameOf } from "../../../distributions/structured.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  isFirstRow,
  mapFactor,
  modelledVariable,
  priorsOf,
  rowBinderOf,
  seriesOf,
  termsOf,
} from "../../../graph/graph.js";
import { isRun, runOf } from "../../../graph/runs.js";
import { all, at, read } from "../../../term/algebra.js";
import {
  type Binder,
  type Dimension,
  type Term,
  type Variable,
  isNumber,
  newBinder,
  setOf,
} from "../../../term/term.js";
import { mentions, replacer } from "../../../term/traverse.js";
import { type Planning, Refusal, readsOf, recursionRefusal } from "../../planning.js";
import type { Step, StepBase } from "../../step.js";
import type { CollapsedGroup } from "../mixtures/collapsed.js";
import { baseOf, filledScoresOf, firstAndLater, scoresOf, skippingMissing } from "./labels.js";
import { lagsIn, pathFactorsOf, withPathAt } from "../paths/path-factors.js";
import { collapsedRuns } from "./run-groups.js";
import { leavingOut } from "../breaks/segments.js";
import { canSkipGaps } from "../augmentation/series.js";

/** A path, its runs, and all that each run has of its own. */
export interface Visits {
  path: Variable;
  runs: Variable;
  parameters: Variable[];
  row: Binder;
  state: Binder;
}

export interface RunsStep extends StepBase, Visits {
  kind: "runs";
  previous: Binder;
  /** Of `state` at `row`, leaving out what the run's parameters say. */
  scores: Contribution[];
  moves: Contribution[];
  /** The cases that read those parameters, at `row` and in `state`. */
  cases: Factor[];
  /** Either they are integrated out, or the cases have this density under an element's values. */
  own: { groups: CollapsedGroup[] } | { element: Binder; density: Contribution[] };
}

export interface RunMovesStep extends StepBase, Visits {
  kind: "run moves";
  density: Contribution[];
  refreshes: Variable[];
}

/** Whether missing cells are integrated out, or count with the values that they were last given. */
type Gaps = "skipped" | "filled";

/** Whether a factor reads the parameters of this one run alone, and never the run's number. */
function readsOnly(factor: Factor, { runs, parameters }: Visits, run: Term): boolean {
  const isOwn = (term: Term): boolean =>
    term.kind === "read" &&
    parameters.includes(term.variable) &&
    term.variable.axes.every(
      (axis, position) => (setOf(axis) === runs.labelsOf) === (term.args[position].key === run.key),
    );
  const isClear = (term: Term): boolean => {
    if (
      !mentions(term, [runs, ...parameters]) &&
      !(run.kind === "binder" && term.free.has(run.binder))
    )
      return true;
    if (isOwn(term)) return term.args.every((arg) => arg.key === run.key || isClear(arg));
    const isOther = term.kind === "read" && [runs, ...parameters].includes(term.variable);
    return !isOther && term.kind !== "binder" && term.args.every(once);
  };
  const known = new Map<string, boolean>();
  const once = (term: Term): boolean => {
    if (!known.has(term.key)) known.set(term.key, isClear(term));
    return known.get(term.key) as boolean;
  };
  return termsOf(factor).every(once);
}

/** The factors of the rows that read their own run, if runs are otherwise independent and alike. */
function readersOf(graph: Graph, visits: Visits): Factor[] | Refusal {
  const { path, runs, parameters } = visits;
  const recursion = recursionRefusal(graph, [path, runs, ...parameters]);
  if (recursion) return recursion;
  const readers: Factor[] = [];
  for (const factor of blanketOf(graph, [runs, ...parameters])) {
    if (factor.variable === runs) continue;
    const row = rowBinderOf(factor);
    const element = factor.binders.find(({ dimension }) => dimension === runs.labelsOf);
    if (element) {
      const readsPath = termsOf(factor).some((term) => mentions(term, [path]));
      if (row || readsPath || !readsOnly(factor, visits, at(element)))
        return new Refusal(`${nameOf(factor)} is not independent and alike from run to run`);
      continue;
    }
    const isLocal = row && lagsIn(factor, path, row)?.every((lag) => lag === 0);
    if (!isLocal || !readsOnly(factor, visits, read(runs, [at(row)])))
      return new Refusal(`${nameOf(factor)} reads more than its own row's state and run`);
    readers.push(factor);
  }
  return readers;
}

/** What the factors that read no run say of each row's state, and of each move. */
function chainOf(
  graph: Graph,
  apart: readonly Factor[],
  { path, row, state }: Visits,
  previous: Binder,
  missing: Gaps,
): Pick<RunsStep, "scores" | "moves"> | Refusal {
  const factors = graph.factors.filter((factor) => !apart.includes(factor));
  const found = pathFactorsOf({ ...graph, factors }, path, row);
  if (found instanceof Refusal) return found;
  const singles: Factor[] = [];
  const pairs: Factor[] = [];
  for (const { factor, lags } of found) {
    if (lags.join() === "0") {
      singles.push(factor);
      continue;
    }
    if (lags.some((lag) => lag > 1))
      return new Refusal(`${nameOf(factor)} reads it further back than the previous row`);
    const [first, later] = firstAndLater(graph, factor, row);
    pairs.push(later);
    if (isNumber(first.guard, 0)) continue;
    if (lagsIn(first, path, row)?.includes(1))
      return new Refusal("its first row reads an earlier one");
    singles.push({ ...first, guard: all(isFirstRow(graph, at(row)), first.guard) });
  }
  const placed = (factor: Factor): Factor =>
    withPathAt(factor, path, row, [at(state), at(previous)]);
  const scored = (own: readonly Factor[], ...states: Binder[]): Contribution[] =>
    missing === "skipped"
      ? scoresOf(graph, own.map(placed), ...states)
      : filledScoresOf(own.map(placed), ...states);
  return { scores: scored(singles, state), moves: scored(pairs, state, previous) };
}

/** Of a case, whose first binder is the row. Its constants count, since states differ in them. */
function wholeDensityOf(factor: Factor): Contribution {
  return { binders: factor.binders.slice(1), guard: factor.guard, term: logDensityOf(factor) };
}

/** A reader's cases at the shared row binder, with the state in the path's place. */
function casesAtRow(
  reader: Factor,
  { path, parameters, row, state }: Visits,
): Factor[] | undefined {
  const own = rowBinderOf(reader) as Binder;
  const binders = [row, ...reader.binders.filter((binder) => binder !== own)];
  const factor = { ...mapFactor(reader, replacer([at(own)], [at(row)])), binders };
  return casesOf(factor, parameters, "all")?.map((one) => withPathAt(one, path, row, [at(state)]));
}

function filterSteps(
  planning: Planning,
  visits: Visits,
  base: StepBase,
  missing: Gaps,
): Step[] | Refusal {
  const { graph } = planning;
  const { path, runs, parameters, row, state } = visits;
  const readers = readersOf(graph, visits);
  if (readers instanceof Refusal) return readers;
  const previous = newBinder(state.dimension, "from");
  const chain = chainOf(graph, [...readers, ...priorsOf(graph, runs)], visits, previous, missing);
  if (chain instanceof Refusal) return chain;

  // A gap would otherwise be filled from the runs as they are, and hold them in place.
  const observed =
    missing === "skipped" ? readers.map((one) => skippingMissing(graph, one)) : readers;
  const split = observed.map((reader) => casesAtRow(reader, visits));
  if (!split.every((own) => own !== undefined))
    return new Refusal("it enters under too many conditions");
  const isReading = (one: Factor): boolean =>
    termsOf(one).some((term) => mentions(term, parameters));
  const cases = split.flat().filter(isReading);
  const plain = split.flat().filter((one) => !isReading(one));
  const skipped = blanketOf(graph, [path, runs])
    .flatMap((factor) => seriesOf(graph, factor) ?? [])
    .filter((series) => missing === "skipped" && canSkipGaps(graph, series))
    .map(modelledVariable);

  const factors = graph.factors.map((factor) => observed[readers.indexOf(factor)] ?? factor);
  // A row's weight would hide that a state makes its standard deviation negative.
  const collapsed = readers.some(canTurnInvalid)
    ? undefined
    : collapsedRuns({ ...planning, graph: { ...graph, factors } }, visits, cases);
  const element = newBinder(runs.labelsOf as Dimension, "element");
  const atElement = replacer([read(runs, [at(row)])], [at(element)]);
  const step: RunsStep = {
    ...base,
    ...visits,
    kind: "runs",
    previous,
    cases,
    moves: chain.moves,
    scores: [...chain.scores, ...plain.map(wholeDensityOf), ...(collapsed?.carriers ?? [])],
    own: collapsed ?? {
      element,
      density: cases.map((one) => wholeDensityOf(mapFactor(one, atElement))),
    },
    kernel: "a draw of the whole path, by a filter over the starts of runs",
  };
  const gaps = [...new Set(skipped)];
  if (!collapsed) {
    const kernel = `${step.kernel}, with new runs from the prior, and shifts of each change`;
    const reason = "the parameters of a run cannot all be integrated out";
    return leavingOut(gaps, [{ ...step, kernel, reason }]);
  }
  const { groups } = collapsed;
  const pair = [...new Set(groups.map(({ wording }) => wording))].join("; ") || undefined;
  return leavingOut(gaps, [
    { ...step, pair, writes: [path, runs], integratesOut: parameters },
    ...groups.flatMap(({ redraws }) => redraws),
  ]);
}

/** The steps of a path whose runs the model reads. Those of its runs are among them. */
export function runSteps(
  planning: Planning,
  path: Variable,
  missing: Gaps = "skipped",
): Step[] | undefined {
  const { graph, off } = planning;
  if (isRun(graph, path)) return [];
  const runs = runOf(graph, path);
  if (!runs) return undefined;
  const parameters = graph.latents.filter(({ axes }) =>
    axes.some((axis) => setOf(axis) === runs.labelsOf),
  );
  const { site: row, state } = baseOf(graph, path);
  const visits = { path, runs, parameters, row, state };
  const moving = [path, runs, ...parameters];
  const blanket = blanketOf(graph, moving);
  const base: StepBase = {
    subjects: [path.name, runs.name],
    kernel: "Metropolis moves that exchange two states over a stretch of rows",
    reads: readsOf(graph, blanket),
    writes: moving,
    integratesOut: [],
    audited: false,
  };
  const filtered = off.has("runs") ? undefined : filterSteps(planning, visits, base, missing);
  if (filtered && !(filtered instanceof Refusal)) return filtered;
  return [
    {
      ...base,
      ...visits,
      kind: "run moves",
      reason: filtered?.reason,
      density: conditionalOf(graph, blanket, moving, []),
      refreshes: recursionsFedBy(graph, moving),
    },
  ];
}
