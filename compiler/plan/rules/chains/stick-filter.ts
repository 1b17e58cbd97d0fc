import type { Contribution } from "../../../analyse/blanket.js";
import { fractionsOfLine, usesSticks } from "../../../distributions/stick-decisions.js";
import type { Factor } from "../../../graph/graph.js";
import type { Fractions } from "../../../term/sticks.js";
import type { Binder } from "../../../term/term.js";
import type { Planning } from "../../planning.js";
import type { LabelStep, VaryingChainStep } from "../../step.js";

export interface StickFilterStep extends LabelStep {
  kind: "stick filter";
  previous: Binder;
  /** Of a move from `previous`: its fractions where they tell all, and otherwise its log weight. */
  moves: Fractions | Contribution[];
  /** Whether the moves are the same from every label, as in a mixture. */
  isIndependent: boolean;
  /** Whether they are the same on every row. */
  isSteady: boolean;
}

/**
 * The step for a path whose weights come from `sticks(...)`. `pairs` are
 * the lines behind the moves of `varying`. An unbounded set is sliced by position (Kalli, Griffin and
 * Walker 2011), which is valid because sticks keep its elements in order.
 */
export function stickFilterStep(
  { sets, off }: Planning,
  varying: VaryingChainStep,
  pairs: readonly Factor[],
): StickFilterStep | undefined {
  const { variable, state, previous } = varying;
  const own = pairs.filter((pair) => pair.variable === variable);
  if (off.has("stick-filter") || !own.some(usesSticks)) return undefined;
  const fractions = pairs.length === 1 ? fractionsOfLine(pairs[0]) : undefined;
  const isUnbounded = state.dimension.kind === "unbounded";
  if (!isUnbounded && !fractions) return undefined;
  if (sets.some(({ labels, exchangeable }) => exchangeable && labels.includes(variable)))
    return undefined;
  const isIndependent = varying.moves.every(
    ({ guard, term }) => !guard.free.has(previous) && !term.free.has(previous),
  );
  const finite = "forward filtering and backward sampling, breaking each row's sticks in turn";
  const beam = "beam sampling under a fixed sequence of slices, untruncated";
  const mixture = isUnbounded
    ? "slice sampling of the labels under a fixed sequence, untruncated"
    : "Gibbs draw of each label, breaking its sticks in turn";
  return {
    ...varying,
    kind: "stick filter",
    kernel: isIndependent ? mixture : isUnbounded ? beam : finite,
    moves: fractions ?? varying.moves,
    isIndependent,
    isSteady: fractions !== undefined && !fractions.argument.free.has(varying.site),
  };
}
