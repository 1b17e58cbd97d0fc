import type { Condition, Demands, Loop } from "../../../runtime/demands.js";
import type { Rows } from "../../../runtime/rows.js";
import type { ModelData } from "../../../runtime/sampler.js";
import { Evaluator, type Reading } from "./evaluator.js";

/** A condition that no values of the parameters can meet, as it stands where it first fails. */
export interface Fault {
  condition: Condition;
  /** Every row at which it fails, if it has rows. */
  rows: number[];
  /** The subject's value, if the data fix it. */
  value?: number;
  readings: Reading[];
}

/** Calls `found` at the first position of the loops at which the condition fails, if there is one. */
function search(
  evaluator: Evaluator,
  condition: Condition,
  loops: readonly Loop[],
  found: () => void,
): boolean {
  if (loops.length === 0) {
    const applies = evaluator.value(condition.guard);
    if (typeof applies !== "number" || applies === 0 || !evaluator.fails(condition.holds))
      return false;
    found();
    return true;
  }
  const [{ index, size }, ...inner] = loops;
  const count = evaluator.value(size) as number;
  const deeper = (): boolean => search(evaluator, condition, inner, found);
  for (let position = 0; position < count; position++)
    if (evaluator.at(index, position, deeper)) return true;
  return false;
}

function faultOf(
  evaluator: Evaluator,
  condition: Condition,
  rows: readonly number[],
): Fault | undefined {
  let fault: Fault | undefined;
  const note = (): void => {
    if (fault) return;
    const value = condition.value === undefined ? undefined : evaluator.value(condition.value);
    const readings = evaluator.readingsOf(condition.holds);
    fault = { condition, rows: [], value: typeof value === "number" ? value : undefined, readings };
  };
  const fails = (): boolean => search(evaluator, condition, condition.loops, note);
  const index = condition.row;
  if (index === undefined) return fails() ? fault : undefined;
  const failing = rows.filter((row) => evaluator.at(index, row, fails));
  return fault && { ...fault, rows: failing };
}

/** The faults at these modelled rows, and those that have no row. The earliest comes first. */
export function findFaults(
  demands: Demands,
  data: ModelData,
  rows: Rows,
  modelled: readonly number[],
): Fault[] {
  const evaluator = new Evaluator(demands.expressions, data, rows);
  const faults = demands.conditions.flatMap((one) => faultOf(evaluator, one, modelled) ?? []);
  // A prior that rests on mean(n) may be invalid only because a count is negative.
  const order = ({ rows: [first] }: Fault): number => first ?? data.rows;
  return faults.sort((a, b) => order(a) - order(b));
}
