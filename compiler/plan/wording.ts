// A step in words, for `explain`, the description and the comments of generated code.
import { writtenName } from "../graph/graph.js";
import { listOf } from "../messages/index.js";
import type { Step } from "./step.js";

export function integratedNames({ integratesOut }: Step): string[] {
  return integratesOut.map((variable) =>
    variable.role === "latent" ? variable.name : `missing cells of ${writtenName(variable)}`,
  );
}

export function summaryOf(step: Step): string {
  const integrated = step.integratesOut
    .filter(({ role }) => role === "latent")
    .map(({ name }) => name);
  return `${listOf(step.subjects)}: ${step.kernel}${integrated.length > 0 ? `, with ${listOf(integrated)} integrated out` : ""}.`;
}
