import type { Verdict } from "../../workflow/report/verdict.js";
import { html, paragraph } from "../dom.js";

export function drawVerdict({ level, headline, details, warnings }: Verdict): Node {
  return html(
    "div",
    { class: `verdict ${level}` },
    paragraph(html("strong", {}, headline)),
    ...details.map((text) => paragraph(text)),
    ...warnings.map((text) => paragraph(html("b", {}, "Warning: "), text)),
  );
}
