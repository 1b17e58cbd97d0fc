import * as Plot from "@observablehq/plot";
import type { Bins } from "../../workflow/report/checks/types.js";
import { html } from "../dom.js";
import { INK } from "../palette.js";
import { shortened } from "../time.js";

/** A palette colour that stands out against the accent. */
export const CONTRAST = "#d55e00";

export function notesOf(notes: readonly string[]): Node[] {
  return notes.length > 0 ? [html("p", { class: "note" }, notes.join(" "))] : [];
}

/** A panel's name above it on the left, and perhaps a remark on the right. */
export function heading(name: string, remark: string = "", most: number = 30): Plot.Markish {
  const above = { dy: -8, lineAnchor: "bottom" } as const;
  return [
    Plot.text([shortened(name, most)], { ...above, frameAnchor: "top-left", fontWeight: "bold" }),
    remark ? Plot.text([remark], { ...above, frameAnchor: "top-right", fontSize: 11 }) : null,
  ];
}

export const baseline = (): Plot.Markish => Plot.frame({ anchor: "bottom", stroke: INK });

export function shortNumber(value: number): string {
  const size = Math.abs(value);
  const isExtreme = size >= 1e6 || (size > 0 && size < 1e-4);
  const tidy = Number(value.toPrecision(10));
  return (isExtreme ? tidy.toExponential().replace("+", "") : String(tidy)).replaceAll("-", "−");
}

export function binScale({ start, width, count, isWhole }: Bins, ticks: number): Plot.ScaleOptions {
  const domain = [start, start + width * count];
  const isFew = isWhole && width === 1 && count <= 2 * ticks;
  return {
    domain,
    label: null,
    tickFormat: shortNumber,
    ticks: isFew ? Array.from({ length: count }, (_, bin) => start + bin + 0.5) : ticks,
  };
}

export function bars(bins: Bins, heights: number[], options: Plot.RectOptions): Plot.Markish {
  const x1 = heights.map((_, bin) => bins.start + bin * bins.width);
  const x2 = x1.map((left) => left + bins.width);
  return Plot.rect(heights, { x1, x2, y1: 0, y2: heights, ...options });
}

/** The tops of a histogram's bars, as one line. */
export function outline(
  { start, width }: Pick<Bins, "start" | "width">,
  heights: number[],
  options: Plot.LineOptions,
): Plot.Markish {
  const corners = heights.flatMap((height, bin) => [
    [start + bin * width, height],
    [start + (bin + 1) * width, height],
  ]);
  return Plot.line(corners, options);
}
