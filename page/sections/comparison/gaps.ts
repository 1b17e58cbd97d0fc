import * as Plot from "@observablehq/plot";
import type { Gaps } from "../../../workflow/report/comparison/gaps.js";
import { html } from "../../dom.js";
import { figure, MARGIN_LEFT, WIDTH, type Panel } from "../../figure.js";
import { ACCENT, colour, INK } from "../../palette.js";
import { lineMark, timePanel } from "../../time.js";
import { panelTitle, shortened } from "./names.js";

const COLUMNS = 3;
const ZERO = { stroke: INK, strokeDasharray: "4 3" };

export function drawGaps(gaps: Gaps): Node[] {
  const { rivals, nearest, unscored } = gaps;
  const absent = `Left out, for giving some row no density: ${unscored.join(", ")}.`;
  return [
    ...(rivals.length > 0 ? [nearestFigure(gaps)] : []),
    ...(rivals.length > nearest ? [furtherFigure(gaps)] : []),
    scoreFigure(gaps),
    ...(unscored.length > 0 ? [html("p", { class: "note" }, absent)] : []),
  ];
}

function nearestFigure({ axis, best, rivals, nearest }: Gaps): Node {
  const shown = rivals.slice(0, nearest);
  const label = (name: string): string => shortened(name, WIDTH - 2 * MARGIN_LEFT);
  return figure({
    title: `Cumulative gap to the best model${shown.length < rivals.length ? `: the nearest ${nearest}` : ""}`,
    caption: `A line falls while ${best} forecasts better and rises while it forecasts worse; a sudden step is the work of a few dates.`,
    legend: [
      { label: label(best), colour: INK, shape: "dashes" },
      ...shown.map(({ name }, at) => ({
        label: label(name),
        colour: colour(at),
        shape: "line" as const,
      })),
    ],
    panels: [
      timePanel(axis, {
        height: 320,
        y: { label: "Cumulative gap in log score", grid: true, nice: true },
        marks: [
          Plot.ruleY([0], ZERO),
          shown
            .map(({ line }, at) => lineMark(line, { stroke: colour(at), strokeWidth: 1.6 }))
            .reverse(),
        ],
      }),
    ],
  });
}

function furtherFigure({ axis, best, rivals, nearest }: Gaps): Node {
  const width = Math.floor(WIDTH / COLUMNS);
  const panels = rivals.slice(nearest).map(({ name, line }): Panel =>
    timePanel(axis, {
      height: 120,
      width,
      marginBottom: 24,
      x: { ticks: 3, label: null },
      y: { ticks: 3, label: null, nice: true },
      marks: [
        Plot.ruleY([0], ZERO),
        lineMark(line, { stroke: ACCENT, strokeWidth: 1.3 }),
        panelTitle(name, width - MARGIN_LEFT),
      ],
    }),
  );
  return figure({
    title: "Cumulative gap to the best model: the others",
    caption: `Each model's running log score less that of ${best}, in the order of the ranking and on a scale of its own.`,
    columns: COLUMNS,
    panels,
  });
}

function scoreFigure({ axis, best, scores }: Gaps): Node {
  return figure({
    title: `Log score of ${best} at each date`,
    caption: "The dips are the dates that took the model by surprise.",
    panels: [
      timePanel(axis, {
        height: 190,
        y: { label: "Log predictive density", grid: true, nice: true, ticks: 4 },
        marks: [lineMark(scores)],
      }),
    ],
  });
}
