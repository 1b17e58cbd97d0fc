import { hasMatrixForm } from "../../../distributions/matrix-form.js";
import { blanketOf } from "../../../graph/dependence.js";
import { type Graph, variablesOf } from "../../../graph/graph.js";
import type { Variable } from "../../../term/term.js";
import type { Planning } from "../../planning.js";
import { checkSchedule } from "../../schedule.js";
import type { ChainStep, RoundsStep, Step } from "../../step.js";
import { inRounds } from "../rounds.js";

/** A beam costs about as much as four passes over the occupied states alone. */
const ROUNDS_PER_BEAM = 8;

/** The parameters that are drawn in turn with a path, and so hold it back. */
export function neighboursOf(graph: Graph, path: Variable): Variable[] {
  const variables = blanketOf(graph, [path]).flatMap((factor) => [...variablesOf(factor)]);
  return variables.filter(({ axes }) => !axes.includes(graph.rows));
}

function canRelax(step: Step): boolean {
  if (step.kind === "weights") return step.integratesOut.length === 0 && !step.isTilted;
  if (step.kind === "scalar" && step.posterior === "Beta") return false;
  return (step.kind === "normal" || step.kind === "scalar") && step.bounds.length === 0;
}

/** Over-relaxes the conjugate draws beside a finite chain, unless they replace what was integrated out. */
export function withRelaxation({ graph, off }: Planning, steps: readonly Step[]): Step[] {
  const paths = steps.flatMap((step) =>
    (step.kind === "chain" || step.kind === "varying chain") &&
    step.state.dimension.kind === "finite"
      ? [step.variable]
      : [],
  );
  const neighbours = off.has("relaxation")
    ? []
    : paths.flatMap((path) => neighboursOf(graph, path));
  const integrated = steps.flatMap(({ integratesOut }) => integratesOut);
  return steps.map((step) => {
    const { writes, reads, kernel } = step;
    const isRelaxed =
      canRelax(step) &&
      writes.some((variable) => neighbours.includes(variable)) &&
      !writes.some((variable) => integrated.includes(variable));
    return isRelaxed
      ? { ...step, isRelaxed, kernel: `over-relaxed ${kernel}`, reads: [...reads, ...writes] }
      : step;
  });
}

/**
 * More passes over an unbounded chain and its conjugate parameters, with those over-relaxed. The
 * chain keeps its occupied states meanwhile, and so needs no slices. `plain` are the conjugate
 * steps with nothing integrated out, and `after` redraws what the chain's step integrates out.
 */
export function roundsStep(
  { graph, off }: Planning,
  chain: ChainStep,
  plain: readonly Step[],
  weights: readonly Step[],
  after: readonly Step[],
): RoundsStep | undefined {
  if (off.has("relaxation") || chain.state.dimension.kind !== "unbounded") return undefined;
  // Scoring a matrix costs far more than the beam's slices do, so a round would be no bargain.
  if (blanketOf(graph, [chain.variable]).some(hasMatrixForm)) return undefined;
  const neighbours = neighboursOf(graph, chain.variable);
  // What belongs to another chain's states holds this one back little, and has that chain's rounds.
  const isForeign = ({ axes }: Variable): boolean =>
    axes.some((axis) => axis.kind === "unbounded" && axis !== chain.state.dimension);
  const isNear = ({ writes }: Step): boolean =>
    writes.some((variable) => neighbours.includes(variable) && !isForeign(variable));
  const draws = weights.filter((step) => canRelax(step) && isNear(step));
  const counts = weights.filter(
    (step) => step.kind === "count" && draws.some(({ reads }) => reads.includes(step.counts)),
  );
  const parameters = [...plain.filter(isNear), ...draws];
  if (parameters.length === 0) return undefined;

  const kernel = "forward filtering and backward sampling among the occupied states";
  const path = {
    ...chain,
    kernel,
    subjects: [`${chain.variable.name} among occupied`],
    keepsOccupied: true,
  };
  const steps = [...counts, ...parameters, path, ...after];
  checkSchedule(steps, []);
  return inRounds(steps, ROUNDS_PER_BEAM, {
    subjects: [...parameters, chain].flatMap((step) => step.subjects),
    kernel: `${ROUNDS_PER_BEAM} more rounds of over-relaxed draws and ${kernel}`,
  });
}
