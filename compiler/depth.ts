import { ModelError } from "./format-diagnostic.js";
import { Report, WHOLE_MODEL, mistake } from "./mistakes.js";

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}

/** Later phases recurse deeper than the checker, so a model that it passed may still be too deep. */
export function refusingTooDeep<Result>(name: string, phase: () => Result): Result {
  try {
    return phase();
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    const report = new Report("");
    report.add(mistake(WHOLE_MODEL, "tooDeep"));
    throw new ModelError(report.diagnostics, name);
  }
}
