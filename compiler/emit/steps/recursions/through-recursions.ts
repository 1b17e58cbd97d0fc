import type { Assignment } from "../../../graph/graph.js";
import type { ThroughRecursionStep } from "../../../plan/rules/recursions/through-recursions.js";
import type { Code } from "../../code.js";
import { callRefresh, writeAssignment, writeGroup } from "../../recursions.js";
import { RegressionWriter } from "../parameters/normal.js";

export function writeThroughRecursionStep(code: Code, step: ThroughRecursionStep): void {
  const { groups, variables } = step.sensitivities;
  for (const group of groups)
    writeGroup(code, group, variables, (line) => writeAssignment(code, line as Assignment));
  new RegressionWriter(code.unit, step.regression).write(code, "draw");
  callRefresh(code, step.refreshes);
}
