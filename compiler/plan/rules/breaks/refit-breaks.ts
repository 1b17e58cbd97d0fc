import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Dimension,
  type Variable,
  elementCount,
  fixedSize,
  spansSet,
} from "../../../term/term.js";
import { type Planning, Refusal, readsOf } from "../../planning.js";
import { isWholeAfter } from "../../schedule.js";
import type { BreaksStep, NormalStep, Step, StepBase } from "../../step.js";
import { normalStep } from "../parameters/normal.js";
import { canPropose } from "../chains/split-merge.js";
import { separablePriors } from "../chains/unused-regimes.js";

export interface RefitBreaksStep extends StepBase {
  kind: "refit breaks";
  /** The path's own step, whose scores place a break. */
  scorer: BreaksStep;
  density: Contribution[];
  updates: Step[];
}

/** With fewer numbers to a regime, a draw from the prior often fits, and the filter moves breaks itself. */
const FEWEST_NUMBERS = 8;
const SIZE_IF_UNKNOWN = 3;

/** The sweep's own steps, and for coefficients that it draws with shared ones, a step given those. */
function updatesOf(planning: Planning, set: Dimension, steps: readonly Step[]): Step[] {
  const apart = steps
    .filter((step) => step.kind === "normal" && !canPropose(step, set))
    .flatMap(({ writes }) => writes.filter(({ axes }) => axes[0] === set))
    .map((atom) => normalStep(planning, [atom]))
    .filter((step): step is NormalStep => !(step instanceof Refusal));
  return [...apart, ...steps].filter(
    (step) => ["normal", "scalar", "wishart"].includes(step.kind) && canPropose(step, set),
  );
}

function refitStep(
  planning: Planning,
  scorer: BreaksStep,
  steps: readonly Step[],
): RefitBreaksStep | undefined {
  const { graph, sets } = planning;
  const { variable } = scorer;
  const set = scorer.state.dimension;
  const labelSet = sets.find(({ dimension }) => dimension === set);
  if (set.kind !== "finite" || fixedSize(set) === 1 || graph.sequenceColumn) return undefined;
  if (variable.axes.length !== 1) return undefined;
  const priors = labelSet?.labels.length === 1 && separablePriors(graph, labelSet);
  if (!priors || recursionsFedBy(graph, [variable]).length > 0) return undefined;

  const atoms = graph.latents.filter(({ axes }) => spansSet(axes, set));
  const updates = updatesOf(planning, set, steps);
  // A scan's density is the product of its steps' only if it draws each parameter once, and afresh.
  const isProposed = (atom: Variable): boolean => {
    const own = updates.filter(({ writes }) => writes.includes(atom));
    return (
      priors.some(({ variable }) => variable === atom) && own.length === 1 && !own[0].isRelaxed
    );
  };
  const numbers = atoms.reduce(
    (count, atom) => count + elementCount(atom.axes.slice(1), SIZE_IF_UNKNOWN),
    0,
  );
  if (numbers < FEWEST_NUMBERS || !atoms.every(isProposed)) return undefined;

  const moving = [variable, ...atoms];
  const blanket = blanketOf(graph, moving);
  return {
    kind: "refit breaks",
    subjects: [variable.name],
    kernel: "Metropolis moves that add, remove and relocate a break, proposed by Gibbs scans",
    reads: readsOf(graph, blanket),
    writes: moving,
    integratesOut: [],
    audited: false,
    scorer,
    density: conditionalOf(graph, blanket, moving, []),
    updates,
  };
}

/**
 * Given its regimes' parameters, the filter only shifts a break between its neighbours. These moves
 * stand before it, and change which stretches of rows are regimes at all.
 */
export function withRefitBreaks(planning: Planning, steps: readonly Step[]): Step[] {
  return steps.flatMap((step, index) => {
    const mayPrecede =
      step.kind === "breaks" &&
      !planning.off.has("refit-breaks") &&
      isWholeAfter(steps.slice(0, index));
    const moves = mayPrecede && refitStep(planning, step, steps);
    return moves ? [moves, step] : [step];
  });
}
