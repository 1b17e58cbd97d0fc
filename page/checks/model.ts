import type { ModelRecord } from "../../workflow/report/checks/types.js";
import { html, paragraph, table } from "../dom.js";
import { notesOf } from "./parts.js";

function planTable(steps: ModelRecord["steps"]): Node {
  const rows = steps.map(({ variables, kernel, conjugate_pair, reason, integrated_out }, at) => {
    const details = [
      conjugate_pair && `Conjugate pair: ${conjugate_pair}`,
      reason && `Why: ${reason}`,
      integrated_out.length > 0 && `Integrated out: ${integrated_out.join(", ")}`,
    ];
    const lines = details.flatMap((text) => (text ? html("div", { class: "note" }, text) : []));
    return [String(at + 1), variables.join(", "), html("div", {}, kernel, ...lines)];
  });
  return table(["Step", "Variables", "Kernel"], rows, [1, 2]);
}

export function drawModel({ text, steps, planNotes, command, commandNotes }: ModelRecord): Node[] {
  // Lines break between options, and not at their hyphens.
  const options = command
    .split(/(?<= )(?=--)/)
    .map((part) => html("span", { style: "display: inline-block" }, part));
  const wrapped = "white-space: pre-wrap";
  return [
    html("pre", { style: wrapped }, text.trimEnd()),
    html("h3", {}, "Sampler plan"),
    steps.length > 0 ? planTable(steps) : paragraph("The model has nothing to draw."),
    ...notesOf(planNotes),
    html("h3", {}, "To repeat the run"),
    html("pre", { style: `${wrapped}; user-select: all` }, ...options),
    ...notesOf(commandNotes),
  ];
}
