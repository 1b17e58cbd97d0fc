import { svg } from "./dom.js";
import { INK } from "./palette.js";

export interface Swatch {
  label: string;
  colour: string;
  /** A box by default. */
  shape?: "box" | "line" | "dashes" | "dot";
  opacity?: number;
}

/** Colours spread evenly from the value written as `from` to that written as `to`. */
interface Ramp {
  label: string;
  colours: string[];
  from: string;
  to: string;
}

export type LegendEntry = Swatch | Ramp;

const LINE_HEIGHT = 20;
const RAMP_WIDTH = 120;

let ruler: CanvasRenderingContext2D | undefined;

export function textWidth(text: string, font: string): number {
  ruler ??= document.createElement("canvas").getContext("2d")!;
  ruler.font = font;
  return ruler.measureText(text).width;
}

/** Drawn as SVG, so that a saved figure holds it. */
export function drawLegend(
  entries: LegendEntry[],
  [left, right]: [number, number],
  font: string,
): { node: SVGGElement; height: number } {
  const node = svg("g", { "aria-label": "legend", fill: INK });
  let [x, y] = [left, LINE_HEIGHT / 2];
  for (const entry of entries) {
    const parts = "colours" in entry ? rampParts(entry) : [swatchPart(entry), entry.label];
    const widths = parts.map((part) =>
      typeof part === "string" ? textWidth(part, font) : part.width,
    );
    const width = widths.reduce((sum, each) => sum + each + 6, 0);
    if (x > left && x + width > right) [x, y] = [left, y + LINE_HEIGHT];
    for (const [index, part] of parts.entries()) {
      const shape = typeof part === "string" ? svg("text", { y: 4 }, part) : part.shape;
      node.append(svg("g", { transform: `translate(${x.toFixed(1)},${y})` }, shape));
      x += widths[index] + 6;
    }
    x += 12;
  }
  return { node, height: entries.length === 0 ? 0 : y + LINE_HEIGHT * 0.75 };
}

type Part = string | { shape: SVGElement; width: number };

function swatchPart({ colour, shape = "box", opacity = 1 }: Swatch): Part {
  if (shape === "dot")
    return { shape: svg("circle", { cx: 4, r: 3.5, fill: colour, opacity }), width: 8 };
  if (shape === "box") {
    const box = svg("rect", { y: -6, width: 14, height: 12, fill: colour, opacity });
    return { shape: box, width: 14 };
  }
  const line = svg("line", { x2: 18, stroke: colour, "stroke-width": 2, opacity });
  if (shape === "dashes") line.setAttribute("stroke-dasharray", "4 3");
  return { shape: line, width: 18 };
}

function rampParts({ label, colours, from, to }: Ramp): Part[] {
  const id = `ramp-${colours.join("").replace(/\W/g, "")}`;
  const stops = colours.map((colour, index) =>
    svg("stop", { offset: index / (colours.length - 1), "stop-color": colour }),
  );
  const bar = svg("rect", { y: -5, width: RAMP_WIDTH, height: 10, fill: `url(#${id})` });
  const shape = svg("g", { stroke: "#ccc" }, svg("linearGradient", { id }, ...stops), bar);
  return [`${label}:`, from, { shape, width: RAMP_WIDTH }, to];
}
