import * as Plot from "@observablehq/plot";
import { FONT } from "../../figure.js";
import { textWidth } from "../../legend.js";

/** Cut in the middle, since the constants at the end are what tells candidates apart. */
export function shortened(name: string, width: number): string {
  const letters = [...name];
  let text = name;
  for (let kept = letters.length - 1; kept > 3 && textWidth(text, FONT) > width; kept--) {
    const head = Math.floor(kept / 3);
    text = [...letters.slice(0, head), "…", ...letters.slice(head - kept)].join("");
  }
  return text;
}

export function panelTitle(
  text: string,
  width: number,
  options: Plot.TextOptions = {},
): Plot.Markish {
  return Plot.text([0], {
    text: () => shortened(text, width),
    frameAnchor: "top-left",
    dy: -18,
    ...options,
  });
}
