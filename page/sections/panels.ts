import * as Plot from "@observablehq/plot";
import type { HeatLine, HeatMap } from "../../workflow/report/regimes/panels.js";
import { figure, FONT, MARGIN_LEFT, type Panel } from "../figure.js";
import { heatMark, rampColour } from "../heat.js";
import { textWidth } from "../legend.js";
import { GREY, RAMP, regimeColour } from "../palette.js";
import { regimeSwatches } from "../regime-names.js";
import { shortened, timePanel } from "../time.js";

const TALLEST = 480;
const TALLEST_LINE = 28;
const NAME_HEIGHT = 14;
/** Not from white, which is where a sequence has no rows. */
const SHADES = ["#eaf2fb", ...RAMP.slice(1)];
const MISSING = "#b4b4b4";

export function drawPanels(maps: HeatMap[]): Node[] {
  return maps.map((map) => {
    const { title, caption, noun, ramp, lines } = map;
    const regimes = lines.flatMap((line) => line.regimes ?? []).filter((regime) => regime !== 0);
    const names = regimes.map((regime) => (regime < 0 ? "other" : String(regime)));
    const legend = ramp ? [{ ...ramp, colours: SHADES }] : noun ? regimeSwatches(noun, names) : [];
    return figure({ title, caption, panels: [panelOf(map)], legend });
  });
}

function panelOf({ axis, lines }: HeatMap): Panel {
  const lineHeight = Math.min(TALLEST_LINE, Math.floor(TALLEST / lines.length));
  const names = lines.map(({ name }) => shortened(name, 24));
  const every = Math.ceil(NAME_HEIGHT / lineHeight);
  const widest = Math.max(...names.map((name) => textWidth(name, FONT)));
  const gap = lineHeight >= NAME_HEIGHT ? 1 / lineHeight : 0;
  const colourOf = cellColours();
  return timePanel(axis, {
    height: 44 + lineHeight * lines.length,
    marginTop: 8,
    marginLeft: Math.max(MARGIN_LEFT, Math.ceil(widest) + 14),
    y: {
      domain: [lines.length, 0],
      ticks: [...lines.keys()].filter((line) => line % every === 0).map((line) => line + 0.5),
      tickFormat: (at: number) => names[Math.floor(at)],
      tickSize: 3,
    },
    marks: [
      heatMark((paint) =>
        lines.forEach((line, at) => {
          for (const cell of line.strengths.keys())
            paint(line.edges[cell], line.edges[cell + 1], at, at + 1 - gap, colourOf(line, cell));
        }),
      ),
      Plot.frame({ stroke: GREY }),
    ],
  });
}

function cellColours(): (line: HeatLine, cell: number) => string {
  const shade = rampColour(SHADES);
  const tints = new Map<number, (share: number) => string>();
  return ({ regimes, strengths }, cell) => {
    const strength = strengths[cell];
    if (!regimes) return Number.isNaN(strength) ? MISSING : shade(strength);
    const regime = regimes[cell];
    if (regime === 0) return "white";
    if (!tints.has(regime)) tints.set(regime, rampColour(["white", regimeColour(regime)]));
    return tints.get(regime)!(strength);
  };
}
