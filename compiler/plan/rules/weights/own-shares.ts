// Where no line can move to the state that it is in, the data say nothing of the diagonal of the
// weights. Failed jumps and holding times move it only by small steps, and it holds its parents back.
import type { Tilt } from "../../../analyse/tilts.js";
import type { Factor } from "../../../graph/graph.js";
import { at } from "../../../term/algebra.js";
import { type Variable, isNumber } from "../../../term/term.js";
import { elementOf } from "../../../term/traverse.js";
import { withoutZeros } from "../../../term/zeros.js";
import { type Planning, readsOf } from "../../planning.js";
import type { Step, StepBase } from "../../step.js";

export interface OwnSharesStep extends StepBase {
  kind: "own shares";
  weights: Variable;
  priors: Factor[];
}

function hasEmptyDiagonal({ tilt }: Tilt): boolean {
  const [from, to] = tilt.binders;
  if (tilt.binders.length !== 2 || from.dimension.size?.key !== to.dimension.size?.key)
    return false;
  return isNumber(withoutZeros(elementOf(tilt, [at(from), at(from)])), 0);
}

export function withOwnShares({ graph, off }: Planning, steps: readonly Step[]): Step[] {
  return steps.flatMap((step): Step[] => {
    if (off.has("stay-counts") || step.kind !== "tilted weights") return [step];
    if (!step.lines.every(hasEmptyDiagonal)) return [step];
    const { weights, priors } = step;
    const own: OwnSharesStep = {
      kind: "own shares",
      subjects: [`diagonal of ${weights.name}`],
      kernel: "a draw from its beta prior, since no move reads it",
      reads: readsOf(graph, priors),
      writes: [weights],
      integratesOut: [],
      audited: false,
      weights,
      priors,
    };
    return [step, own];
  });
}
