import * as Plot from "@observablehq/plot";
import type { RegimeTrack, Shade } from "../../workflow/report/regime-track.js";
import type { SeriesSection, ShownSeries } from "../../workflow/report/series.js";
import type { TimeAxis } from "../../workflow/report/time.js";
import { html } from "../dom.js";
import { figure, type Panel } from "../figure.js";
import type { Swatch } from "../legend.js";
import { ACCENT, INK, regimeColour } from "../palette.js";
import { lineMark, shortened, timePanels } from "../time.js";

export const SHADE_OPACITY = 0.3;
const LAYER_OPACITY = 0.75;
const MOST_IN_LEGEND = 24;
/** A layer of less probability is under a pixel high. */
const THINNEST_IN_LEGEND = 0.01;
const MOST_LEVELS_NAMED = 16;
const LONGEST_LEVEL = 16;
const PROBABILITY = { domain: [0, 1], ticks: [0, 0.5, 1] };

export function drawSeries(section: SeriesSection): Node[] {
  const { tracks, omitted } = section;
  const figures = (tracks.length > 0 ? tracks : [undefined]).map((one) => draw(section, one));
  const note = html("p", { class: "note" }, `Not drawn: ${omitted.join(", ")}.`);
  return omitted.length > 0 ? [...figures, note] : figures;
}

function draw({ axis, series, isThinned }: SeriesSection, track?: RegimeTrack): Node {
  const shades = track?.shades ?? [];
  const shading = [shadeMark(shades, SHADE_OPACITY), numberMark(shades, axis)];
  const height = series.length > 1 ? 170 : 260;
  const panels = [
    ...series.map((one) => ({ height, ...seriesPanel(one, shading) })),
    ...(track ? trackPanels(track, series.length > 0, isThinned) : []),
  ];
  const thinning = isThinned ? ". Rows are pooled in stretches about a pixel wide" : "";
  return figure({
    title: track ? `Regimes over time (${track.name})` : "The data",
    caption: `${captionOf(series.length > 0, track)}${thinning}.`,
    legend: track ? legendOf(track) : [],
    panels: timePanels(axis, panels),
  });
}

function captionOf(hasSeries: boolean, track?: RegimeTrack): string {
  if (!track) return "The series as the model was given it";
  const shaded = hasSeries ? "The data are shaded by" : "The strip shows";
  if (track.layers.length === 0) return `${shaded} the regime of the best path found`;
  const below = "the probability of each regime, and that a new one begins, given all the data";
  return hasSeries ? `${shaded} the likeliest regime; below are ${below}` : `These are ${below}`;
}

export function seriesPanel({ label, line, levels }: ShownSeries, shading: Plot.Markish): Panel {
  if (!levels) {
    const strokeWidth = line.x.length > 1000 ? 0.6 : 1.2;
    const data = lineMark(line, { strokeWidth, ariaDescription: "data" });
    return { y: { label, ticks: 5, insetTop: 16, insetBottom: 6 }, marks: [shading, data] };
  }
  const named = levels.length <= MOST_LEVELS_NAMED && {
    ticks: levels.map((_, index) => index + 1),
    tickFormat: (code: number) => shortened(levels[code - 1], LONGEST_LEVEL),
  };
  return {
    height: Math.min(320, 80 + 22 * levels.length),
    y: { label, domain: [0.5, levels.length + 0.5], insetTop: 8, ...named },
    marks: [shading, Plot.dot(line.x, { ...line, r: 1.8, fill: INK, ariaDescription: "data" })],
  };
}

function trackPanels(
  { shades, layers, changes }: RegimeTrack,
  hasSeries: boolean,
  isThinned: boolean,
): Panel[] {
  if (layers.length === 0)
    return hasSeries ? [] : [{ height: 100, marks: [shadeMark(shades, LAYER_OPACITY)] }];
  const stack = layers.map(({ regime, x, low, high }) =>
    Plot.areaY(x, {
      ...{ x, y1: low, y2: high, curve: "step-after" as const },
      ...{ fill: regimeColour(regime), fillOpacity: LAYER_OPACITY },
      ariaDescription: `regime ${regime}`,
    }),
  );
  const strokeWidth = changes.x.length > 400 ? 1 : 2;
  const spikes = Plot.ruleX(changes.x, {
    ...{ x: changes.x, y1: 0, y2: changes.y, stroke: ACCENT, strokeWidth },
    ariaDescription: "changes",
  });
  const label = isThinned ? "Expected number of changes, by stretch" : "Probability of a change";
  const peak = Math.max(0.01, ...changes.y);
  const scale = peak > 0.5 && peak <= 1.05 ? PROBABILITY : { domain: [0, peak], nice: 2, ticks: 2 };
  return [
    { height: 135, y: { ...PROBABILITY, label: "Probability of each regime" }, marks: stack },
    { height: 135, y: { ...scale, label, grid: true }, marks: [spikes] },
  ];
}

export function shadeMark(shades: Shade[], fillOpacity: number): Plot.Markish {
  return [...new Set(shades.map(({ regime }) => regime))].map((regime) =>
    Plot.rectX(
      shades.filter((shade) => shade.regime === regime),
      {
        ...{ x1: "from", x2: "to", fill: regimeColour(regime), fillOpacity },
        ariaDescription: `likeliest ${regime}`,
      },
    ),
  );
}

/** Names each stretch that has room, so that nothing rests on colour alone. */
export function numberMark(shades: Shade[], { domain }: TimeAxis): Plot.Markish {
  const wide = shades.filter(
    ({ from, to, regime }) => (to - from) / (domain[1] - domain[0]) > 0.006 + 0.009 * regime.length,
  );
  const x = ({ from, to }: Shade): number => (from + to) / 2;
  return Plot.text(wide, { x, text: "regime", frameAnchor: "top", dy: 3, fillOpacity: 0.75 });
}

export function legendOf({ shades, layers }: RegimeTrack): Swatch[] {
  const visible = layers.filter(({ low, high }) =>
    high.some((top, at) => top - low[at] >= THINNEST_IN_LEGEND),
  );
  const regimes = [...new Set([...visible, ...shades].map(({ regime }) => regime))];
  if (regimes.length > MOST_IN_LEGEND) return [];
  return regimes
    .sort((a, b) => (Number(a) || Infinity) - (Number(b) || Infinity))
    .map((regime, index) => ({
      label: index === 0 ? `Regime ${regime}` : regime,
      colour: regimeColour(regime),
      opacity: layers.length > 0 ? LAYER_OPACITY : SHADE_OPACITY,
    }));
}
