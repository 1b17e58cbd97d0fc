import type { EstimatesSection } from "../../workflow/report/estimates.js";
import { html } from "../dom.js";
import { figure, WIDTH, type Panel } from "../figure.js";
import type { Swatch } from "../legend.js";
import { ACCENT } from "../palette.js";
import { BAND_OPACITY, bandMark, lineMark, timePanels } from "../time.js";

const LEGEND: Swatch[] = [
  { label: "Posterior mean", colour: ACCENT, shape: "line" },
  { label: "90% interval", colour: ACCENT, opacity: BAND_OPACITY },
];

export function drawInForce(section: EstimatesSection): Node[] {
  const caption = section.estimates[0].band
    ? "Each row takes the parameters of its regime, so the band also holds the doubt over which regime that is."
    : "Each row takes the estimated parameters of its regime in the best path found.";
  return draw(section, "Parameters over time", caption);
}

export function drawPaths(section: EstimatesSection): Node[] {
  const caption = "Each path is estimated from all the data, later rows included.";
  return draw(section, "Paths over time", caption);
}

function draw(section: EstimatesSection, title: string, caption: string): Node[] {
  const { axis, columns, estimates, omitted } = section;
  const parts = estimates.map(({ label, line, band }): Panel => ({
    width: WIDTH / columns,
    height: estimates.length > 1 ? 175 : 240,
    y: { label, grid: true, nice: true, ticks: 4 },
    marks: [
      band && bandMark(band, { ariaDescription: `band of ${label}` }),
      lineMark(line, {
        stroke: ACCENT,
        strokeWidth: line.x.length > 1000 ? 0.8 : 1.5,
        ariaDescription: label,
      }),
    ],
  }));
  const panels = timePanels(axis, parts, columns);
  const drawn = figure({
    title,
    caption,
    panels,
    columns,
    legend: estimates[0].band ? LEGEND : [],
  });
  const note = html("p", { class: "note" }, `${omitted} more are in rows.csv.`);
  return omitted > 0 ? [drawn, note] : [drawn];
}
