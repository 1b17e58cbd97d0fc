import type { Dimension, Variable } from "../term/term.js";
import type { Step } from "./step.js";

/** A fault of the planner's, never of the user's. */
export class ScheduleError extends Error {}

export function movedBy(steps: readonly Step[]): Variable[] {
  return steps.flatMap(({ writes, integratesOut }) => [...writes, ...integratesOut]);
}

/** Whether a step's draw owes nothing to the values that it replaces. */
function isFreshDraw(step: Step): boolean {
  if (step.isRelaxed) return false;
  if (step.kind === "wishart") return !step.isConstrained;
  return (
    (step.kind === "normal" || step.kind === "scalar") &&
    step.bounds.length === 0 &&
    !step.isConstrained
  );
}

/**
 * Refuses a sweep that is not a valid sampler by its steps' own declarations: whatever a step
 * integrates out must be drawn again before anything reads it, and before the sweep ends; and
 * counts go out of date when anything behind them is drawn without regard to them.
 */
export function checkSchedule(steps: readonly Step[], latents: readonly Variable[]): void {
  const countSteps = steps.filter((step) => step.kind === "count");
  const stale = new Map<Variable, string>(
    countSteps.map(({ counts }) => [counts, "has not been counted yet"]),
  );
  for (const step of steps) {
    const name = step.subjects.join(", ");
    const { given } = step;
    const before = steps[steps.indexOf(step) - 1];
    if (given && before !== given && before?.given !== given)
      throw new ScheduleError(`The step for ${name} is parted from the draw of its scales.`);
    for (const variable of step.reads) {
      const why = stale.get(variable);
      const isReplaced = step.writes.includes(variable) && isFreshDraw(step);
      if (!why || step.integratesOut.includes(variable) || isReplaced) continue;
      throw new ScheduleError(`The step for ${name} reads ${variable.name}, which ${why}.`);
    }
    for (const { counts, reads } of countSteps) {
      const changed = step.writes.find((variable) => reads.includes(variable));
      if (changed && !step.reads.includes(counts))
        stale.set(counts, `predates the draw of ${changed.name}`);
    }
    for (const variable of step.integratesOut)
      stale.set(variable, `was integrated out for ${name}`);
    for (const variable of step.writes) stale.delete(variable);
  }
  for (const [variable, why] of stale) {
    if (countSteps.some(({ counts }) => counts === variable)) continue;
    throw new ScheduleError(`The sweep ends without drawing ${variable.name}, which ${why}.`);
  }
  const forgotten = latents.find(
    (variable) => !steps.some(({ writes }) => writes.includes(variable)),
  );
  if (forgotten) throw new ScheduleError(`No step draws ${forgotten.name}.`);
}

/** Refuses a sweep that moves a parameter of a truncated prior with nothing to cancel its normaliser. */
export function checkRejectedElements(
  steps: readonly Step[],
  parameters: readonly Variable[],
): void {
  let setsWithRejected = 0;
  for (const step of steps) {
    if (step.kind === "reject") setsWithRejected++;
    if (step.kind === "drop rejected") setsWithRejected--;
    const moved = step.writes.find((variable) => parameters.includes(variable));
    if (moved && setsWithRejected === 0)
      throw new ScheduleError(`A step moves ${moved.name} without rejected elements.`);
  }
}

/** Whether these steps, from the start of a sweep, leave the joint distribution as they found it. */
export function isWholeAfter(steps: readonly Step[]): boolean {
  const pending = new Set<Variable | Dimension>();
  for (const step of steps) {
    for (const variable of step.integratesOut) pending.add(variable);
    for (const variable of step.writes) pending.delete(variable);
    if (step.kind === "count") pending.add(step.counts);
    if (step.kind === "weights") pending.delete(step.counts);
    if (step.kind === "reject") pending.add(step.set);
    if (step.kind === "drop rejected") pending.delete(step.set);
  }
  const isServing = (step: Step, index: number): boolean =>
    "serves" in step && index + step.serves >= steps.length;
  return pending.size === 0 && !steps.some(isServing);
}
