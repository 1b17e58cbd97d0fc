// Given its path, a `Switches` line says two things that share nothing: when stays ended, and where
// they went. Apart, each meets the rules for its own parameters.
import type { Contribution } from "../../../analyse/blanket.js";
import { partsOfSwitches } from "../../../distributions/switches.js";
import { AGES, ageOf } from "../../../graph/ages.js";
import { recursionsFedBy } from "../../../graph/dependence.js";
import { type Graph, isAllDrawn, isFirstRow, priorsOf, rowBinderOf } from "../../../graph/graph.js";
import {
  ONE,
  TRUE,
  add,
  at,
  call,
  conjuncts,
  not,
  number,
  read,
  subtract,
} from "../../../term/algebra.js";
import { type Binder, type Dimension, type Variable, newBinder } from "../../../term/term.js";
import { replacer } from "../../../term/traverse.js";
import type { Planning } from "../../planning.js";
import type { SliceStep, Step } from "../../step.js";

/** The parts of a slice's density that a row enters only by a state, an age and whether it left. */
export interface ByStay {
  path: Variable;
  state: Binder;
  /** One less than the age. */
  elapsed: Binder;
  left: Binder;
  /** Each holds once for every row that is counted in the cell of those three. */
  counted: Contribution[];
  others: Contribution[];
}

const OUTCOMES: Dimension = { name: "left", kind: "finite", size: number(2), declared: false };

export function withSwitchesParted(planning: Planning): Planning {
  const { graph, off } = planning;
  if (off.has("stay-counts") || !graph.factors.some(({ isSwitches }) => isSwitches))
    return planning;
  const factors = graph.factors.flatMap(
    (factor) => (factor.variable?.role === "latent" && partsOfSwitches(factor)) || [factor],
  );
  return { ...planning, graph: { ...graph, factors } };
}

function byStay(graph: Graph, { density }: SliceStep, path: Variable): ByStay | undefined {
  const state = newBinder(path.labelsOf as Dimension, "from");
  const [elapsed, left] = [newBinder(AGES, "elapsed"), newBinder(OUTCOMES, "left")];
  const counter = ageOf(graph, path);
  const inCells = (part: Contribution): Contribution | undefined => {
    const row = rowBinderOf(part);
    const isLater = row && not(isFirstRow(graph, at(row)));
    if (!isLater || !conjuncts(part.guard).some(({ key }) => key === isLater.key)) return undefined;
    const before = [subtract(at(row), ONE)];
    const previous = read(path, before);
    const changed = call("!=", read(path, [at(row)]), previous);
    const change = replacer(
      [isLater, changed, previous, ...(counter ? [read(counter, before)] : [])],
      [TRUE, at(left), at(state), add(at(elapsed), ONE)],
    );
    const [guard, term] = [part.guard, part.term].map(change);
    if (guard.free.has(row) || term.free.has(row)) return undefined;
    return { binders: part.binders.filter((binder) => binder !== row), guard, term };
  };
  const cells = density.map(inCells);
  const counted = cells.filter((part) => part !== undefined);
  const others = density.filter((_, index) => !cells[index]);
  return counted.length > 0 ? { path, state, elapsed, left, counted, others } : undefined;
}

/** Has the slices of a hazard's parameters read counts of stays, in place of the rows. */
export function withStayCounts({ graph, off }: Planning, steps: readonly Step[]): Step[] {
  const paths = graph.latents.filter(
    (path) =>
      path.axes.length === 1 &&
      priorsOf(graph, path).some(({ isSwitches }) => isSwitches) &&
      isAllDrawn(graph, path),
  );
  return steps.map((step) => {
    if (off.has("stay-counts") || step.kind !== "slice" || step.sums) return step;
    if (step.series || recursionsFedBy(graph, step.writes).length > 0) return step;
    const stays = paths.map((path) => byStay(graph, step, path)).find(Boolean);
    const kernel = step.kernel.replace("sampling", "sampling on counts of stays by age");
    return stays ? { ...step, kernel, stays } : step;
  });
}
