import * as Plot from "@observablehq/plot";
import type { Density } from "../../workflow/report/regimes/density.js";
import type { Scatter } from "../../workflow/report/regimes/scatter.js";
import { figure, type Panel } from "../figure.js";
import { GREY, INK, regimeColour } from "../palette.js";
import { regimeSwatches } from "../regime-names.js";
import { shortened } from "../time.js";

const BAR_OPACITY = 0.6;

export function drawDensities(all: Density[]): Node[] {
  return all.map(({ label, caption, isDiscrete, bars, regimes, x, density }) => {
    const look = { opacity: BAR_OPACITY };
    const stacked = regimes.length > 0 ? ", stacked by each row's likeliest cluster" : "";
    return figure({
      title: `The posterior predictive density of ${label}`,
      caption: `The bars are the data${stacked}. ${caption}`,
      legend: [
        { label: "Posterior predictive", colour: INK, shape: "line" },
        ...(stacked
          ? regimeSwatches("cluster", regimes, look)
          : [{ label: "Data", colour: GREY, ...look }]),
      ],
      panels: [
        {
          height: 340,
          marginTop: 28,
          marginBottom: 44,
          marginLeft: 72,
          x: {
            ticks: 8,
            labelOffset: 38,
            label: shortened(label, 100),
            labelAnchor: "center",
            labelArrow: "none",
          },
          y: { label: "Density", labelArrow: "none", ticks: 5, nice: true },
          color: { type: "identity" },
          marks: [
            Plot.rect(bars, {
              ...{ x1: "from", x2: "to", y1: "low", y2: "high" },
              fill: ({ regime }) => regimeColour(regime ?? "other"),
              fillOpacity: BAR_OPACITY,
              insetLeft: 0.5,
              insetRight: 0.5,
            }),
            Plot.ruleY([0]),
            Plot.line(x, { x, y: density, stroke: INK, strokeWidth: isDiscrete ? 1 : 1.75 }),
            isDiscrete ? Plot.dot(x, { x, y: density, fill: INK, r: 3 }) : null,
          ],
        },
      ],
    });
  });
}

/** Every pair of columns, as the lower triangle of a square. */
export function drawScatters(all: Scatter[]): Node[] {
  return all.map((scatter) => {
    const { title, caption, noun, columns, regimes } = scatter;
    const side = columns.length - 1;
    const size = side === 1 ? { width: 640, height: 480 } : { height: side === 2 ? 340 : 260 };
    const panels = columns.slice(1).flatMap((_, row) =>
      columns.slice(0, side).map((_, column): Panel => ({
        ...size,
        ...(column <= row && pairPanel(scatter, column, row + 1)),
      })),
    );
    const legend = regimeSwatches(noun, regimes, { shape: "dot" });
    return figure({ title, caption, panels, columns: side, legend });
  });
}

function pairPanel(
  { columns, regimes, probabilities }: Scatter,
  across: number,
  up: number,
): Panel {
  const [x, y] = [columns[across], columns[up]];
  const isAlone = columns.length === 2;
  const scale = { labelAnchor: "center", labelArrow: "none", inset: 8, ticks: 5 } as const;
  return {
    marginTop: 8,
    marginBottom: 44,
    x: { ...scale, labelOffset: 38, label: shortened(x.label, isAlone ? 70 : 34) },
    y: { ...scale, label: shortened(y.label, isAlone ? 60 : 32) },
    color: { type: "identity" },
    opacity: { type: "identity" },
    marks: [
      Plot.frame({ stroke: GREY }),
      Plot.dot(regimes, {
        x: x.values,
        y: y.values,
        fill: regimes.map(regimeColour),
        fillOpacity: probabilities.map((p) => 0.1 + 0.8 * p * p),
        stroke: regimes.map(regimeColour),
        strokeWidth: 0.6,
        r: regimes.length > 800 ? 1.8 : isAlone ? 3.5 : 2.8,
      }),
    ],
  };
}
