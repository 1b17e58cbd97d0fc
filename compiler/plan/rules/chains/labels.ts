import { type Contribution, contributionOf, instanceAfter } from "../../../analyse/blanket.js";
import { casesOf, keyOf } from "../../../analyse/cases.js";
import { usesSticks } from "../../../distributions/stick-decisions.js";
import {
  BREAKS,
  CATEGORICAL,
  POINT_MASS,
  probabilityOf,
} from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  cellOf,
  drawnWhere,
  inputsOf,
  isFirstRow,
  mapFactor,
  modelledVariable,
  priorsOf,
  seriesOf,
} from "../../../graph/graph.js";
import { settler } from "../../../settle/reach.js";
import { ONE, ZERO, add, all, at, call, not, number, read } from "../../../term/algebra.js";
import {
  type Binder,
  type Dimension,
  type Term,
  type Variable,
  bindersFor,
  isNumber,
  newBinder,
} from "../../../term/term.js";
import { mentions, replacer } from "../../../term/traverse.js";
import { type Planning, Refusal, readsOf, recursionRefusal } from "../../planning.js";
import type { AllocationStep, LabelStep, Step, VaryingChainStep } from "../../step.js";
import { breakMovesStep } from "../breaks/break-moves.js";
import { lagsIn, pathFactorsOf, withPathAt } from "../paths/path-factors.js";
import { canSkipGaps } from "../augmentation/series.js";
import { stickFilterStep } from "./stick-filter.js";

const TWO_VALUES: Dimension = { name: "state", kind: "finite", size: number(2), declared: true };

/** Leaves out missing cells that nothing else reads, so that a gap does not hold the path in place. */
export function skippingMissing(graph: Graph, factor: Factor): Factor {
  const series = seriesOf(graph, factor);
  if (!series || !canSkipGaps(graph, series)) return factor;
  const isMissing = call("missing", read(series.variable, cellOf(factor).args));
  return { ...factor, guard: all(factor.guard, not(isMissing)) };
}

export function baseOf(graph: Graph, variable: Variable): Omit<LabelStep, "kernel" | "scores"> {
  const blanket = blanketOf(graph, [variable]);
  const skipped = blanket
    .flatMap((factor) => seriesOf(graph, factor) ?? [])
    .filter((series) => canSkipGaps(graph, series));
  const [site, state] = bindersFor([variable.axes[0], variable.labelsOf ?? TWO_VALUES]);
  return {
    subjects: [variable.name],
    reads: readsOf(graph, blanket),
    writes: [variable],
    integratesOut: [...new Set(skipped.map(modelledVariable))],
    audited: state.dimension.kind === "finite",
    variable,
    site,
    state,
  };
}

export function scoresOf(
  graph: Graph,
  factors: readonly Factor[],
  ...states: Binder[]
): Contribution[] {
  const observed = factors.map((factor) => skippingMissing(graph, factor));
  return filledScoresOf(observed, ...states);
}

/** The same, with missing cells at the values that they were last given. */
export function filledScoresOf(factors: readonly Factor[], ...states: Binder[]): Contribution[] {
  const varies = (term: Term): boolean => states.some((state) => term.free.has(state));
  return factors.flatMap((factor) => contributionOf(factor, varies));
}

/** A factor at the first modelled row, and at every later one. */
export function firstAndLater(graph: Graph, factor: Factor, row: Binder): [Factor, Factor] {
  return [
    mapFactor(factor, replacer([call("place", at(row))], [number(graph.lagRows)])),
    mapFactor(factor, settler(graph.lagRows, graph.lagRows + 1, row)),
  ];
}

/** Forward filtering and backward sampling, in the form that the chain's transitions allow. */
function chainStep(planning: Planning, variable: Variable): Step | Refusal | undefined {
  const { graph, off } = planning;
  const base = baseOf(graph, variable);
  const { site: row, state } = base;
  const found = pathFactorsOf(graph, variable, row);
  if (found instanceof Refusal) return found;
  const isUnbounded = state.dimension.kind === "unbounded";
  const starts: Factor[] = [];
  const pairs: Factor[] = [];
  const singles: Factor[] = [];
  for (const { factor, lags } of found) {
    if (lags.length === 1 && factor.variable !== variable) {
      const shifted = instanceAfter(
        withPathAt(factor, variable, row, Array(lags[0] + 1).fill(at(state))),
        row,
        row,
        lags[0],
      );
      singles.push(shifted);
      continue;
    }
    const [first, later] = firstAndLater(graph, factor, row);
    if (!isNumber(first.guard, 0)) {
      if (lagsIn(first, variable, row)?.includes(1))
        return new Refusal("its first row reads an earlier one");
      starts.push(withPathAt(first, variable, row, [at(state)]));
    }
    if (!isNumber(later.guard, 0)) pairs.push(later);
  }
  const previous = newBinder(state.dimension, "from");
  const between = (from: Term, to: Term): Factor[] =>
    pairs.map((pair) => withPathAt(pair, variable, row, [to, from]));
  const atFirst = (factors: Factor[]): Factor[] =>
    factors.map((factor) => ({ ...factor, guard: all(isFirstRow(graph, at(row)), factor.guard) }));
  const [start] = starts.filter((factor) => factor.variable === variable);
  const [move] = between(at(previous), at(state)).filter((factor) => factor.variable === variable);
  const otherStarts = atFirst(starts.filter((factor) => factor !== start));

  if (move.family === BREAKS && start.family === POINT_MASS && isNumber(start.args.point.body, 0)) {
    // Over an unbounded set the filter keeps the number of regimes, and leaves that to the moves.
    if (off.has("ffbs") || (isUnbounded && !breakMovesStep(planning, variable))) return undefined;
    return {
      ...base,
      audited: true,
      kind: "breaks",
      kernel: "forward filtering and backward sampling of a left-to-right chain",
      scores: scoresOf(graph, [...singles, ...otherStarts], state),
      stays: between(at(state), at(state)).flatMap((pair) =>
        contributionOf(skippingMissing(graph, pair), () => true),
      ),
      moves: between(at(state), add(at(state), ONE)).flatMap((pair) =>
        contributionOf(skippingMissing(graph, pair), () => true),
      ),
    };
  }
  if (off.has(isUnbounded ? "beam" : "ffbs")) return undefined;
  const [initial, transition] = [start, move].map((factor) => probabilityOf(factor, at(state)));
  const isSteady =
    pairs.length === 1 && !transition.free.has(row) && !move.truncation && move.family !== BREAKS;
  const hasPlainStart = !initial.free.has(row) && !start.truncation;
  const varying: VaryingChainStep = {
    ...base,
    kind: "varying chain",
    kernel: "forward filtering and backward sampling, with transitions that vary by row",
    scores: scoresOf(graph, [...singles, ...atFirst(starts)], state),
    previous,
    moves: scoresOf(graph, between(at(previous), at(state)), state, previous),
  };
  const bySticks = stickFilterStep(planning, varying, between(at(previous), at(state)));
  if (bySticks && (isUnbounded || !isSteady)) return bySticks;
  if (isSteady && hasPlainStart) {
    const isCapped = !off.has("capped-slice");
    const kernel = isUnbounded
      ? `beam sampling, untruncated${isCapped ? ", with a capped slice" : ""}`
      : "forward filtering and backward sampling";
    const scores = scoresOf(graph, [...singles, ...otherStarts], state);
    return { ...base, kind: "chain", kernel, scores, previous, initial, transition, isCapped };
  }
  return isUnbounded ? new Refusal("its transitions change from row to row") : varying;
}

/** Labels that are independent given the rest, as in a mixture. */
function allocationStep({ graph }: Planning, variable: Variable): AllocationStep | undefined {
  const base = baseOf(graph, variable);
  const { site, state } = base;
  const blanket = blanketOf(graph, [variable]);
  if (recursionRefusal(graph, [variable]) || !isNumber(drawnWhere(graph, variable, [at(site)]), 1))
    return undefined;
  const priors = priorsOf(graph, variable);
  const isUnbounded = state.dimension.kind === "unbounded";
  if (isUnbounded && (priors.length > 1 || priors[0].family !== CATEGORICAL)) return undefined;

  const step: AllocationStep = {
    ...base,
    kind: "allocation",
    kernel: isUnbounded ? "slice sampling of the labels, untruncated" : "Gibbs draw of each label",
    scores: [],
    scattered: [],
  };
  // A site such as t - 1 may exist only under the condition that it is read under.
  const cases = blanket.map((factor) =>
    factor.variable === variable ? [factor] : casesOf(factor, [variable]),
  );
  for (const whole of cases.flatMap((own) => own ?? [undefined])) {
    const key = whole && keyOf(whole, variable, 0);
    if (!whole || !key) return undefined;
    const factor = mapFactor(whole, replacer([read(variable, [key])], [at(state)]));
    if (key.kind !== "binder" || key.binder.dimension !== site.dimension) {
      step.scattered.push(
        ...scoresOf(graph, [factor], state).map((score) => ({
          ...score,
          guard: all(score.guard, call(">=", key, ZERO)),
          site: key,
        })),
      );
      continue;
    }
    const here = instanceAfter(factor, key.binder, site, 0);
    if (isUnbounded && whole.variable === variable) step.weight = probabilityOf(here, at(state));
    else step.scores.push(...scoresOf(graph, [here], state));
  }
  return step;
}

/** A blocked draw of a whole vector of labels, where their dependence allows one. */
export function labelStep(planning: Planning, variable: Variable): Step | Refusal | undefined {
  const [axis, ...more] = variable.axes;
  if (!axis || more.length > 0 || axis.kind === "unbounded") return undefined;
  const allocation = allocationStep(planning, variable);
  if (!allocation && axis.kind === "rows") return chainStep(planning, variable);
  if (!allocation) {
    const isChain = priorsOf(planning.graph, variable).some((prior) =>
      inputsOf(prior).some((term) => mentions(term, [variable])),
    );
    return isChain
      ? new Refusal(`it is a chain along ${axis.name}, and the filters run along the rows alone`)
      : undefined;
  }
  if (planning.off.has("allocation")) return undefined;
  // The filter breaks a row's sticks once for all its labels, where a table would for each.
  const hasSticks = axis.kind === "rows" && priorsOf(planning.graph, variable).some(usesSticks);
  const filter = hasSticks ? chainStep(planning, variable) : undefined;
  return filter && "kind" in filter && filter.kind === "stick filter" ? filter : allocation;
}
