import * as Plot from "@observablehq/plot";
import type {
  Calibration,
  VariableCalibration,
} from "../../../workflow/report/comparison/calibration.js";
import { html } from "../../dom.js";
import { figure, WIDTH, type Panel } from "../../figure.js";
import { colour, GREY, INK } from "../../palette.js";
import { panelTitle } from "./names.js";

const MARGIN = 48;
const BAND_OPACITY = 0.25;

export function drawCalibration({ variables, notes }: Calibration): Node[] {
  return [...variables.map(histogramFigure), html("p", { class: "note" }, notes.join(" "))];
}

function histogramFigure(variable: VariableCalibration): Node {
  const { name, forecasts, band, isCategory, histograms } = variable;
  const count = histograms.length;
  const columns = count <= 2 ? 2 : count === 4 || count > 9 ? 4 : 3;
  const width = Math.floor(WIDTH / columns);
  const bars = histograms[0].counts.length;
  const usualTop = 1.5 * band[1];
  const highest = Math.max(band[1], ...histograms.flatMap(({ counts }) => counts));
  const panels = histograms.map(({ model, counts, covered }): Panel => {
    // One scale for all, but that a spike does not flatten the other panels.
    const top = Math.max(Math.min(highest, usualTop), ...counts);
    const coverage = `${Math.round(100 * covered)}% in the 90% interval`;
    return {
      height: columns === 4 ? 150 : columns === 3 ? 190 : 230,
      marginLeft: MARGIN,
      marginRight: 14,
      marginTop: isCategory ? 28 : 42,
      marginBottom: 24,
      x: { domain: [0, 1], ticks: [0, 0.5, 1], tickFormat: String, label: null },
      y: { domain: [0, 1.05 * top], ticks: Math.min(3, top), tickFormat: "d", label: null },
      marks: [
        Plot.rect([0], {
          x1: 0,
          x2: 1,
          y1: band[0],
          y2: band[1],
          fill: GREY,
          fillOpacity: BAND_OPACITY,
        }),
        Plot.rectY(counts, {
          x1: (_, bar) => bar / bars,
          x2: (_, bar) => (bar + 1) / bars,
          y1: 0,
          y2: counts,
          fill: colour(0),
          fillOpacity: 0.65,
          insetLeft: 0.5,
          insetRight: 0.5,
        }),
        Plot.ruleY([forecasts / bars], { stroke: INK, strokeDasharray: "4 3" }),
        Plot.ruleY([0], { stroke: INK }),
        panelTitle(model, width - MARGIN - 4, { dy: isCategory ? -18 : -33 }),
        isCategory ? [] : panelTitle(coverage, width, { fill: "#59636e", fontSize: 11 }),
      ],
    };
  });
  return figure({
    title: `PIT histograms of ${name}`,
    caption: isCategory
      ? "Calibrated forecasts give a flat histogram; the labels have no order, so its shape says no more."
      : "Calibrated forecasts give a flat histogram: a U means that they are too narrow, a hump too wide, and a slope biased.",
    columns,
    legend: [
      {
        label: "Forecasts, by their probability of a lower value than was observed",
        colour: colour(0),
        opacity: 0.65,
      },
      { label: "Expected", colour: INK, shape: "dashes" },
      { label: "95% band for one bar", colour: GREY, opacity: BAND_OPACITY },
    ],
    panels,
  });
}
