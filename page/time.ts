import * as Plot from "@observablehq/plot";
import type { Band, Line } from "../workflow/report/thin.js";
import type { TimeAxis } from "../workflow/report/time.js";
import { MARGIN_LEFT, MARGIN_RIGHT, WIDTH, type Panel } from "./figure.js";
import { ACCENT, GREY, INK } from "./palette.js";

export const BAND_OPACITY = 0.22;
const MOST_DIVIDERS = 100;
const CHARACTER_WIDTH = 7;

/** The scale of a time axis, for `x` or `y`. */
export function timeScale({ kind, domain, sequences, ticks }: TimeAxis): Plot.ScaleOptions {
  if (ticks) {
    const labels = new Map(ticks.map(({ at, label }) => [at, label]));
    const tickFormat = (at: number): string => labels.get(at) ?? "";
    return { type: "linear", domain, label: null, ticks: [...labels.keys()], tickFormat };
  }
  if (kind === "date") return { type: "utc", domain, label: null };
  const label = kind === "year" ? null : sequences.length > 0 ? "Row, sequences end to end" : "Row";
  const whole = (value: number): string =>
    !Number.isInteger(value) ? "" : kind === "year" ? String(value) : value.toLocaleString("en");
  return { type: "linear", domain, label, labelArrow: "none", tickFormat: whole };
}

/** A panel with time across it, and a rule between sequences. */
export function timePanel(axis: TimeAxis, panel: Panel): Panel {
  const width = panel.width ?? WIDTH;
  const label = panel.y?.label && shortened(panel.y.label, Math.floor(width / CHARACTER_WIDTH));
  return {
    marginTop: axis.sequences.length > 0 ? 40 : 28,
    marginBottom: axis.kind === "year" ? 30 : 36,
    ...panel,
    x: { ...timeScale(axis), ...panel.x },
    y: { labelArrow: "none", ...panel.y, label },
    marks: [
      ...(panel.marks ?? []),
      Plot.frame({ anchor: "bottom", stroke: INK }),
      sequenceMarks(axis, width),
    ],
  };
}

/** Panels one above another, of which only the lowest name their axis. */
export function timePanels(axis: TimeAxis, panels: Panel[], columns: number = 1): Panel[] {
  return panels.map((panel, index) =>
    timePanel(axis, index < panels.length - columns ? { x: { label: null }, ...panel } : panel),
  );
}

export function shortened(text: string, longest: number): string {
  const characters = [...text];
  return characters.length > longest ? `${characters.slice(0, longest - 1).join("")}…` : text;
}

export function lineMark({ x, y }: Line, options: Plot.LineOptions = {}): Plot.Markish {
  return Plot.line(x, { x, y, stroke: INK, strokeWidth: 1, ...options });
}

export function bandMark({ x, low, high }: Band, options: Plot.AreaYOptions = {}): Plot.Markish {
  return Plot.areaY(x, {
    x,
    y1: low,
    y2: high,
    fill: ACCENT,
    fillOpacity: BAND_OPACITY,
    ...options,
  });
}

function sequenceMarks({ sequences, domain }: TimeAxis, width: number): Plot.Markish {
  if (sequences.length === 0 || sequences.length > MOST_DIVIDERS) return [];
  const pixels = (width - MARGIN_LEFT - MARGIN_RIGHT) / (domain[1] - domain[0]);
  const named = sequences.filter(
    ({ name, from, to }) => (to - from) * pixels > CHARACTER_WIDTH * name.length + 6,
  );
  return [
    Plot.ruleX(sequences.slice(1), { x: "from", stroke: GREY, strokeDasharray: "3 2" }),
    Plot.text(named, {
      x: "from",
      text: "name",
      frameAnchor: "top",
      textAnchor: "start",
      dx: 2,
      dy: -13,
    }),
  ];
}
