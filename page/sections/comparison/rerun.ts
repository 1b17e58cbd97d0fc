import type { Rerun } from "../../../workflow/report/comparison/rerun.js";
import { html } from "../../dom.js";

export function drawRerun({ command, notes, models }: Rerun): Node[] {
  return [
    html("pre", {}, command),
    html("p", { class: "note" }, notes.join(" ")),
    ...models.map(({ file, text }) =>
      html("details", {}, html("summary", {}, `The text of ${file}`), html("pre", {}, text)),
    ),
  ];
}
