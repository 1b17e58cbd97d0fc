import * as Plot from "@observablehq/plot";
import { html, svg } from "./dom.js";
import { drawLegend, textWidth, type LegendEntry } from "./legend.js";
import { INK } from "./palette.js";

export const WIDTH = 880;
export const MARGIN_LEFT = 56;
export const MARGIN_RIGHT = 28;
const TICK_ROOM = 11;
const FONT_SIZE = 12;
const FONT_FAMILY = "Helvetica, Arial, 'Liberation Sans', sans-serif";
export const FONT = `${FONT_SIZE}px ${FONT_FAMILY}`;

/** Plot's options, less those that would make it write HTML around the SVG. */
export type Panel = Omit<Plot.PlotOptions, "title" | "subtitle" | "caption" | "figure">;

interface Figure {
  title: string;
  /** One sentence on how to read it. */
  caption: string;
  /** Laid out by rows. Each is as wide as its column, unless it says otherwise. */
  panels: Panel[];
  columns?: number;
  legend?: LegendEntry[];
}

export function figure({ title, caption, panels, columns = 1, legend = [] }: Figure): HTMLElement {
  const picture = compose(panels, columns, legend);
  picture.setAttribute("aria-label", title);
  const button = html("button", { type: "button" }, "Save as SVG");
  button.addEventListener("click", () => save(picture, title));
  const head = html("header", {}, html("h3", {}, title), button);
  return html("figure", {}, head, picture, html("figcaption", {}, caption));
}

/** One SVG with the legend and every panel, styled by attributes alone. */
function compose(panels: Panel[], columns: number, entries: LegendEntry[]): SVGSVGElement {
  const legend = drawLegend(entries, [MARGIN_LEFT, WIDTH - MARGIN_RIGHT], FONT);
  const groups: SVGGElement[] = [];
  let [left, top, bottom] = [0, 0, legend.height];
  let width = entries.length > 0 ? WIDTH : 0;
  for (const [index, plot] of plotsOf(panels, columns).entries()) {
    if (index % columns === 0) [left, top] = [0, bottom];
    const place = { class: "panel", transform: `translate(${left},${top})` };
    const parts = Array.from(plot.children).filter((child) => child.tagName !== "style");
    groups.push(svg("g", { ...place, "text-anchor": "middle" }, ...parts));
    left += Number(plot.getAttribute("width"));
    width = Math.max(width, left);
    bottom = Math.max(bottom, top + Number(plot.getAttribute("height")));
  }
  const size = { width, height: bottom, viewBox: `0 0 ${width} ${bottom}` };
  const text = { "font-family": FONT_FAMILY, "font-size": FONT_SIZE, color: INK, fill: INK };
  const paper = svg("rect", { width, height: bottom, fill: "white" });
  const style = "--plot-background: white";
  return svg("svg", { ...size, ...text, style, role: "img" }, paper, legend.node, ...groups);
}

/** All get a wider left margin if the labels of one need it, and so stay aligned. */
function plotsOf(panels: Panel[], columns: number): Element[] {
  const hasOwnMargin = (panel: Panel): boolean => (panel.marginLeft ?? panel.margin) !== undefined;
  const plot = (panel: Panel, marginLeft: number): Element =>
    Plot.plot({
      width: Math.floor(WIDTH / columns),
      height: 220,
      ...(panel.margin === undefined && { marginLeft, marginRight: MARGIN_RIGHT }),
      ...panel,
    });
  const plots = panels.map((panel) => plot(panel, MARGIN_LEFT));
  const widths = plots
    .filter((_, index) => !hasOwnMargin(panels[index]))
    .flatMap((one) => Array.from(one.querySelectorAll('[aria-label="y-axis tick label"] text')))
    .map((label) => textWidth(label.textContent ?? "", FONT) + TICK_ROOM);
  const needed = Math.ceil(Math.min(Math.max(...widths), WIDTH / columns / 3));
  return needed > MARGIN_LEFT ? panels.map((panel) => plot(panel, needed)) : plots;
}

function save(picture: SVGSVGElement, title: string): void {
  const text = new XMLSerializer()
    .serializeToString(picture)
    .replaceAll("var(--plot-background)", "white")
    // A column's name may hold characters that XML forbids.
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd");
  const href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["figure"];
  html("a", { href, download: `${words.join("-").slice(0, 80)}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
