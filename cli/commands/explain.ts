import type { ExplainedStep, Explanation } from "../../compiler/api.js";
import { formatDiagnostics, planSource } from "../../workflow/compile/compile.js";
import { loadModel } from "../../workflow/inputs/load.js";
import { listed, wrap } from "../../workflow/base/text.js";
import type { Command } from "../command.js";
import { note } from "../execute.js";
import { methodOption, modelOptions, PLAN_OPTIONS } from "../options.js";

export const explain: Command = {
  name: "explain",
  operands: ["MODEL"],
  summary: "Say how each variable is sampled, and why",
  example: "markov-switching --set K=3",
  options: [...PLAN_OPTIONS],
  run(args) {
    const source = loadModel(args.operands[0]);
    const { explanation, warnings } = planSource(source, {
      ...modelOptions(args),
      method: methodOption(args),
    });
    note(formatDiagnostics(warnings, source));
    return { text: formatExplanation(explanation), json: explanation };
  },
};

function formatExplanation({ model, steps, notes }: Explanation): string {
  const width = String(steps.length).length;
  return [
    steps.length > 0 ? `One sweep of ${model} draws, in order:` : `${model} has nothing to draw.`,
    "",
    ...steps.flatMap((step, i) => formatStep(step, `${String(i + 1).padStart(width)}.`)),
    ...(notes.length > 0 ? ["", "Notes:", ...notes.flatMap((text) => hang("-", text))] : []),
  ].join("\n");
}

function formatStep(step: ExplainedStep, number: string): string[] {
  const details = [
    step.conjugate_pair && `Conjugate pair: ${step.conjugate_pair}`,
    step.reason && `Why: ${step.reason}`,
    step.integrated_out.length > 0 && `Integrated out: ${listed(step.integrated_out)}`,
  ];
  return [
    ...hang(number, `${step.variables.join(", ")}: ${step.kernel}`),
    ...details.flatMap((detail) => (detail ? hang(" ".repeat(number.length), detail) : [])),
  ];
}

function hang(marker: string, text: string): string[] {
  return wrap([`  ${marker}`, ...text.split(" ")], " ".repeat(marker.length + 3));
}
