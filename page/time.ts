import * as Plot from "@observablehq/plot";
import type { Band, Line } from "../workflow/report/thin.js";
import type { TimeAxis } from "../workflow/report/time.js";
import { MARGIN_LEFT, MARGIN_RIGHT, WIDTH, type Panel } from "./figure.js";
import { ACCENT, GREY, INK } from "./palette.js";

const MOST_DIVIDERS = 100;
const CHARACTER_WIDTH = 7;

/** The scale of a time axis, for `x` or `y`. */
export function timeScale({ kind, domain, sequences }: TimeAxis): Plot.ScaleOptions {
  if (kind === "date") return { type: "utc", domain, label: null };
  const label = kind === "year" ? null : sequences.length > 0 ? "Row, sequences end to end" : "Row";
  const whole = (value: number): string =>
    !Number.isInteger(value) ? "" : kind === "year" ? String(value) : value.toLocaleString("en");
  return { type: "linear", domain, label, labelArrow: "none", tickFormat: whole };
}

/** A panel with time across it, and a rule between sequences. */
export function timePanel(axis: TimeAxis, panel: Panel): Panel {
  return {
    marginTop: 26,
    marginBottom: 36,
    ...panel,
    x: { ...timeScale(axis), ...panel.x },
    y: { labelArrow: "none", ...panel.y },
    marks: [
      ...(panel.marks ?? []),
      Plot.frame({ anchor: "bottom", stroke: INK }),
      sequenceMarks(axis, panel.width ?? WIDTH),
    ],
  };
}

export function lineMark({ x, y }: Line, options: Plot.LineOptions = {}): Plot.Markish {
  return Plot.line(x, { x, y, stroke: INK, strokeWidth: 1, ...options });
}

export function bandMark({ x, low, high }: Band, options: Plot.AreaYOptions = {}): Plot.Markish {
  return Plot.areaY(x, { x, y1: low, y2: high, fill: ACCENT, fillOpacity: 0.22, ...options });
}

function sequenceMarks({ sequences, domain }: TimeAxis, width: number): Plot.Markish {
  if (sequences.length === 0 || sequences.length > MOST_DIVIDERS) return [];
  const pixels = (width - MARGIN_LEFT - MARGIN_RIGHT) / (domain[1] - domain[0]);
  const named = sequences.filter(
    ({ name, from, to }) => (to - from) * pixels > CHARACTER_WIDTH * name.length + 6,
  );
  return [
    Plot.ruleX(sequences.slice(1), { x: "from", stroke: GREY, strokeDasharray: "3 2" }),
    Plot.text(named, { x: "from", text: "name", frameAnchor: "top", textAnchor: "start", dx: 4 }),
  ];
}
