import type { Variable } from "../../term/term.js";
import type { RoundsStep, Step } from "../step.js";

/** One step that runs others so many times over. Counts that they remake are its own affair. */
export function inRounds(
  steps: Step[],
  times: number,
  wording: Pick<RoundsStep, "subjects" | "kernel">,
): RoundsStep {
  const counts = steps.flatMap((step) => (step.kind === "count" ? step.writes : []));
  const ofState = (variables: Variable[]): Variable[] =>
    [...new Set(variables)].filter((variable) => !counts.includes(variable));
  return {
    kind: "rounds",
    ...wording,
    reads: ofState(steps.flatMap(({ reads }) => reads)),
    writes: ofState(steps.flatMap(({ writes }) => writes)),
    integratesOut: [],
    audited: false,
    steps,
    times,
  };
}
