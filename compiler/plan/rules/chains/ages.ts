// A chain that is read through its age is a Markov chain over pairs of a state and an age.
import { capOf, multiplicandsOf, whereDistinct } from "../../../analyse/ages.js";
import type { Contribution } from "../../../analyse/blanket.js";
import { logTermsOf } from "../../../distributions/density.js";
import { probabilityOf } from "../../../distributions/structured.js";
import { AGES, ageOf } from "../../../graph/ages.js";
import { recursionsFedBy } from "../../../graph/dependence.js";
import { type Factor, type Graph, isFirstRow, mapFactor } from "../../../graph/graph.js";
import {
  ONE,
  ZERO,
  add,
  all,
  at,
  call,
  choose,
  log,
  negate,
  read,
  reduce,
  total,
} from "../../../term/algebra.js";
import { lagBehind, rangeOf } from "../../../term/range.js";
import { type Binder, type Term, type Variable, isNumber, newBinder } from "../../../term/term.js";
import { rewriter } from "../../../term/traverse.js";
import { type Planning, Refusal } from "../../planning.js";
import type { LabelStep } from "../../step.js";
import { baseOf, firstAndLater, scoresOf, skippingMissing } from "./labels.js";
import { lagsIn, pathFactorsOf } from "../paths/path-factors.js";

/** Log weights of going on to the row `site` from `state`, which had lasted `age` rows. */
interface AgeMoves {
  stays: Term[];
  /** For a move to `target`. */
  moves: Term[];
}

export interface AgesStep extends LabelStep, AgeMoves {
  kind: "ages";
  /** Its value is the age itself, from 1. In `scores` it is the age on the row `site`. */
  age: Binder;
  target: Binder;
  cap: number;
  counter: Variable;
}

type Pairs = Pick<AgesStep, "variable" | "counter" | "site" | "state" | "age" | "target">;

/** The graph with each age written as a function of the path at its row, and so no recursion. */
function withAgesOnPath(graph: Graph, { variable, counter }: Pairs): Graph {
  const marked = rewriter((term) =>
    term.kind === "read" && term.variable === counter
      ? read(counter, [read(variable, term.args)])
      : undefined,
  );
  return {
    ...graph,
    factors: graph.factors.map((factor) => mapFactor(factor, marked)),
    assignments: graph.assignments.filter((line) => line.variable !== counter),
  };
}

/** Puts these in the place of the path and of its age, at the lags 0 and 1. */
function placer(pairs: Pairs, labels: Term[], ages: Term[]): (term: Term) => Term {
  const lagOf = ({ args }: Term): number => lagBehind(args[0], pairs.site)?.low as number;
  return rewriter((term) => {
    if (term.kind !== "read") return undefined;
    if (term.variable === pairs.counter) return ages[lagOf(term.args[0])];
    return term.variable === pairs.variable ? labels[lagOf(term)] : undefined;
  });
}

/** The logs of a probability's multiplicands, so that those of the age part from those of the target. */
function logPartsOf(probability: Term): Term[] {
  return multiplicandsOf(probability).map(({ term, power }) => {
    // The whole is never negative, so the signs cancel.
    const own = log(rangeOf(term).low >= 0 ? term : call("abs", term));
    return power > 0 ? own : negate(own);
  });
}

function movesOf(graph: Graph, whole: Factor, pairs: Pairs): AgeMoves {
  const { variable, state, target, age } = pairs;
  const factor = skippingMissing(graph, whole);
  const staying = placer(pairs, [at(state), at(state)], [add(at(age), ONE), at(age)]);
  const placed = placer(pairs, [at(target), at(state)], [ONE, at(age)]);
  const moving = (term: Term): Term => whereDistinct(placed(term), state, target);
  const hasProbability = factor.family.domain === "label" || "p" in factor.args;
  const isOwn = factor.variable === variable && hasProbability && !factor.truncation;
  const partsOf = (change: (term: Term) => Term): Term[] => {
    const parts = isOwn
      ? logPartsOf(change(probabilityOf(factor, factor.value.body)))
      : logTermsOf(factor).map(change);
    const guard = change(factor.guard);
    return parts.map((part) => reduce("sum", factor.binders, choose(guard, part, ZERO)));
  };
  return { stays: partsOf(staying), moves: partsOf(moving) };
}

function weightsOf(
  graph: Graph,
  pairs: Pairs,
): (AgeMoves & { scores: Contribution[] }) | undefined {
  const { variable, site: row, state, age } = pairs;
  const found = pathFactorsOf(withAgesOnPath(graph, pairs), variable, row);
  if (found instanceof Refusal) return undefined;
  const singles: Factor[] = [];
  const between: AgeMoves[] = [];
  for (const { factor, lags } of found) {
    if (lags.join() === "0") {
      singles.push(mapFactor(factor, placer(pairs, [at(state)], [at(age)])));
      continue;
    }
    if (lags.some((lag) => lag !== 0 && lag !== 1)) return undefined;
    const [first, later] = firstAndLater(graph, factor, row);
    if (!isNumber(later.guard, 0)) between.push(movesOf(graph, later, pairs));
    if (isNumber(first.guard, 0)) continue;
    if (lagsIn(first, variable, row)?.includes(1)) return undefined;
    const start = mapFactor(first, placer(pairs, [at(state)], [ONE]));
    singles.push({ ...start, guard: all(isFirstRow(graph, at(row)), start.guard) });
  }
  return {
    scores: scoresOf(graph, singles, state, age),
    stays: between.flatMap(({ stays }) => stays),
    moves: between.flatMap(({ moves }) => moves),
  };
}

/** The step of a finite chain whose only recursion is its age. */
export function agesStep({ graph, off }: Planning, variable: Variable): AgesStep | undefined {
  const counter = ageOf(graph, variable);
  const [recursion, ...others] = recursionsFedBy(graph, [variable]);
  if (off.has("ages") || !counter || recursion !== counter || others.length > 0) return undefined;
  if (variable.axes.length !== 1 || variable.labelsOf?.kind === "unbounded") return undefined;
  const base = baseOf(graph, variable);
  const age = newBinder(AGES, "age");
  const pairs = { ...base, counter, age, target: newBinder(base.state.dimension, "to") };
  const weights = weightsOf(graph, pairs);
  if (!weights) return undefined;
  const scored = weights.scores.flatMap(({ guard, term }) => [guard, term]);
  const cap = capOf([...scored, total(weights.stays), total(weights.moves)], age);
  const ages = cap < Infinity ? `ages up to ${cap}` : "ages without limit";
  const kernel = `a draw of the whole path, by a filter over states and ${ages}`;
  return { ...pairs, ...weights, kind: "ages", kernel, cap };
}
