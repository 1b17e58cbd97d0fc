import type { RejectedStep } from "../../../plan/step.js";
import type { Code } from "../../code.js";
import { proposeFunction } from "../../elements.js";

export function writeRejectedStep(code: Code, { kind, set, needsWeights }: RejectedStep): void {
  const name = code.unit.setIdentifier(set);
  code.line(
    kind === "reject"
      ? `${name}.addRejected(${proposeFunction(code.unit, set)}, ${needsWeights});`
      : `${name}.dropRejected();`,
  );
}
