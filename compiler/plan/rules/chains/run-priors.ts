import { blanketOf } from "../../../graph/dependence.js";
import { rowBinderOf } from "../../../graph/graph.js";
import type { Planning } from "../../planning.js";
import type { Step } from "../../step.js";
import { amongRejected } from "../parameters/rejected.js";
import { inRounds } from "../rounds.js";

/** Runs are some tens of times fewer than rows, so this many cost little beside the filter. */
const ROUNDS = 8;

const CHEAP_KINDS: readonly Step["kind"][] = ["normal", "scalar", "wishart", "slice"];

/** Many runs tie the parameters of their prior to each other, whose steps never visit the rows. */
export function withRunPriorRounds({ graph, sets, off }: Planning, sweep: readonly Step[]): Step[] {
  const owned = sweep.flatMap((step) => (step.kind === "runs" ? step.parameters : []));
  const isOfPrior = (step: Step): boolean => {
    const blanket = blanketOf(graph, step.writes);
    return (
      CHEAP_KINDS.includes(step.kind) &&
      step.integratesOut.length === 0 &&
      amongRejected(graph, sets, step).length === 1 &&
      step.reads.every(({ role, axes }) => role !== "auxiliary" && !axes.includes(graph.rows)) &&
      !step.writes.some((variable) => owned.includes(variable)) &&
      !blanket.some(rowBinderOf) &&
      blanket.some(({ variable }) => variable && owned.includes(variable))
    );
  };
  const steps = owned.length > 0 ? sweep.filter(isOfPrior) : [];
  if (off.has("relaxation") || steps.length < 2) return [...sweep];
  return [
    ...sweep,
    inRounds(steps, ROUNDS, {
      subjects: steps.flatMap(({ subjects }) => subjects),
      kernel: `${ROUNDS} more rounds of their steps, which read the runs and not the rows`,
    }),
  ];
}
