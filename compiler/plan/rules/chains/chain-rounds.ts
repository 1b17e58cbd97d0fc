import type { Planning } from "../../planning.js";
import { checkSchedule } from "../../schedule.js";
import type { ChainStep, RoundsStep, Step } from "../../step.js";
import { amongRejected } from "../parameters/rejected.js";
import { neighboursOf } from "../parameters/relaxation.js";
import { inRounds } from "../rounds.js";

/** A collapsed allocation costs about as much as this many passes over a small chain. */
const ROUNDS = 12;

const CHEAP_KINDS: readonly Step["kind"][] = ["normal", "scalar", "weights", "corrected weights"];

function roundsOf(
  { graph, sets }: Planning,
  chain: ChainStep,
  sweep: readonly Step[],
): RoundsStep[] {
  const integrated = sweep.flatMap(({ integratesOut }) => integratesOut);
  const near = neighboursOf(graph, chain.variable).filter((one) => !integrated.includes(one));
  const isSelfContained = (step: Step): boolean => amongRejected(graph, sets, step).length === 1;
  const draws = sweep.filter(
    (step) =>
      CHEAP_KINDS.includes(step.kind) &&
      step.integratesOut.length === 0 &&
      isSelfContained(step) &&
      step.writes.every((variable) => near.includes(variable)),
  );
  // A label that the chain sums out would need its own draw in every round.
  const sumsOutLabel = chain.integratesOut.some(({ role }) => role === "latent");
  if (draws.length === 0 || sumsOutLabel || !isSelfContained(chain)) return [];
  const counts = sweep.filter(
    (step) => step.kind === "count" && draws.some(({ reads }) => reads.includes(step.counts)),
  );
  const gaps = sweep.filter(
    (step) => step.kind === "missing" && chain.integratesOut.includes(step.writes[0]),
  );
  const steps = [...new Set([...counts, ...draws, chain, ...gaps])];
  checkSchedule(steps, []);
  return [
    inRounds(steps, ROUNDS, {
      subjects: [...draws, chain].flatMap(({ subjects }) => subjects),
      kernel: `${ROUNDS} more rounds of their steps, which cost far less than the collapsed one`,
    }),
  ];
}

/** Beside a collapsed mixture, a finite chain is the part that is cheap to draw and slow to mix. */
export function withChainRounds(planning: Planning, sweep: readonly Step[]): Step[] {
  const isBeside = sweep.some(({ kind }) => kind === "collapsed allocation");
  if (planning.off.has("relaxation") || !isBeside) return [...sweep];
  const rounds = sweep.flatMap((step) =>
    step.kind === "chain" && step.state.dimension.kind === "finite"
      ? roundsOf(planning, step, sweep)
      : [],
  );
  return [...sweep, ...rounds];
}
