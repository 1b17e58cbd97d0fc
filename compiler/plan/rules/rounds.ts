import { blanketOf } from "../../graph/dependence.js";
import { variablesOf } from "../../graph/graph.js";
import type { Variable } from "../../term/term.js";
import type { Planning } from "../planning.js";
import { checkSchedule } from "../schedule.js";
import type { ChainStep, RoundsStep, Step } from "../step.js";

/** A beam costs about as much as this many passes over the occupied states alone. */
const ROUNDS_PER_BEAM = 4;

/**
 * More passes over a chain and the conjugate parameters that follow it most closely, with those
 * over-relaxed. An unbounded chain keeps its occupied states meanwhile, and so needs no slices.
 * `plain` are the conjugate steps with nothing integrated out, and `after` redraws what the chain's
 * step integrates out.
 */
export function roundsStep(
  { graph, off }: Planning,
  chain: ChainStep,
  plain: readonly Step[],
  weights: readonly Step[],
  after: readonly Step[],
): RoundsStep | undefined {
  if (off.has("relaxation")) return undefined;
  const neighbours = new Set(
    blanketOf(graph, [chain.variable]).flatMap((factor) => [...variablesOf(factor)]),
  );
  const isNeighbour = (variable: Variable): boolean =>
    neighbours.has(variable) && !variable.axes.includes(graph.rows);
  const draws = weights.filter(
    (step) =>
      step.kind === "weights" && step.integratesOut.length === 0 && isNeighbour(step.variable),
  );
  const counts = weights.filter(
    (step) => step.kind === "count" && draws.some(({ reads }) => reads.includes(step.counts)),
  );
  const parameters = [
    ...plain.filter(({ writes }) => writes.some(isNeighbour)),
    ...counts,
    ...draws,
  ];
  if (parameters.length === 0) return undefined;

  const isUnbounded = chain.state.dimension.kind === "unbounded";
  const kernel = "forward filtering and backward sampling among the occupied states";
  const path = isUnbounded
    ? { ...chain, kernel, subjects: [`${chain.variable.name} among occupied`], keepsOccupied: true }
    : chain;
  const steps = [...parameters, path, ...after];
  checkSchedule(steps, []);
  const times = isUnbounded ? Number(process.env.ROUNDS ?? ROUNDS_PER_BEAM) : 1;
  const subjects = [...parameters.filter(({ kind }) => kind !== "count"), chain].flatMap(
    (step) => step.subjects,
  );
  return {
    kind: "rounds",
    subjects,
    kernel: `${times === 1 ? "one more round" : `${times} more rounds`} of over-relaxed draws and ${path.kernel}`,
    reads: [...new Set(steps.flatMap(({ reads }) => reads))].filter(
      (variable) => !counts.some(({ writes }) => writes.includes(variable)),
    ),
    writes: [
      ...new Set(steps.filter(({ kind }) => kind !== "count").flatMap(({ writes }) => writes)),
    ],
    integratesOut: [],
    audited: false,
    steps,
    times,
  };
}
