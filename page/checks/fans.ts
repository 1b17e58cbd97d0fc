import * as Plot from "@observablehq/plot";
import type { Fan, Fans } from "../../workflow/report/checks/types.js";
import { figure, WIDTH, type Panel } from "../figure.js";
import type { Swatch } from "../legend.js";
import { ACCENT, colour, GREY, INK } from "../palette.js";
import { bandMark, lineMark, timePanel } from "../time.js";
import { heading, notesOf, shortNumber } from "./parts.js";

const OPACITY = 0.2;

/** Positions among the quantiles: pairs that bound a central interval, widest first, and the rest. */
function intervalsOf(percentages: number[]): { pairs: [number, number][]; lone: number[] } {
  const partners = percentages.map((own) =>
    percentages.findIndex((other) => Math.abs(own + other - 100) < 1e-9),
  );
  return {
    pairs: partners.flatMap((high, low): [number, number][] => (high > low ? [[low, high]] : [])),
    lone: partners.flatMap((partner, at) => (partner < 0 ? at : [])),
  };
}

/** One step alone is given a width, or it would not show. */
function widened(fan: Fan): Fan {
  if (fan.x.length > 1) return fan;
  const [x] = fan.x;
  const reach = 0.8 * (fan.axis.domain[1] - x);
  const twice = ([value]: number[]): number[] => [value, value];
  return {
    ...fan,
    x: [x - reach, x + reach],
    centre: twice(fan.centre),
    quantiles: fan.quantiles.map(twice),
    levels: fan.levels?.map((level) => ({ ...level, probabilities: twice(level.probabilities) })),
  };
}

function fanMarks({ x, centre, quantiles, history }: Fan, percentages: number[]): Plot.Markish[] {
  const { pairs, lone } = intervalsOf(percentages);
  return [
    pairs.map(([low, high]) =>
      bandMark({ x, low: quantiles[low], high: quantiles[high] }, { fillOpacity: OPACITY }),
    ),
    lone.map((at) => lineMark({ x, y: quantiles[at] }, { stroke: ACCENT, strokeDasharray: "4 3" })),
    Plot.ruleX(history.x.slice(-1), { stroke: GREY, strokeDasharray: "2 3" }),
    lineMark(history, { strokeWidth: 1.2 }),
    lineMark({ x, y: centre }, { stroke: ACCENT, strokeWidth: 2 }),
  ];
}

function levelMarks({ x, levels = [] }: Fan, names: string[]): Plot.Markish[] {
  let high = x.map(() => 0);
  return levels.map(({ name, probabilities }) => {
    const low = high;
    high = low.map((below, step) => below + probabilities[step]);
    return bandMark({ x, low, high }, { fill: colour(names.indexOf(name)), fillOpacity: 0.85 });
  });
}

function fanLegend({ percentages, centre }: Fans): Swatch[] {
  const { pairs, lone } = intervalsOf(percentages);
  return [
    { label: "Data", colour: INK, shape: "line" },
    { label: `Predictive ${centre}`, colour: ACCENT, shape: "line" },
    ...pairs.map(([low, high], depth) => ({
      label: `${shortNumber(percentages[high] - percentages[low])}% interval`,
      colour: ACCENT,
      opacity: 1 - (1 - OPACITY) ** (depth + 1),
    })),
    ...lone.map((at): Swatch => ({
      label: `${percentages[at]}% quantile`,
      colour: ACCENT,
      shape: "dashes",
    })),
  ];
}

export function drawFans(data: Fans): Node[] {
  const { fans, percentages, paths, notes } = data;
  const columns = fans.length > 1 ? 2 : 1;
  const levels = [...new Set(fans.flatMap((fan) => fan.levels?.map(({ name }) => name) ?? []))];
  const panelOf = (fan: Fan): Panel =>
    timePanel(fan.axis, {
      width: WIDTH / columns,
      height: columns === 1 ? 280 : 200,
      x: { ticks: 10 / columns, ...(fan.isRelative && { label: "Rows ahead" }) },
      y: { label: null, ticks: 5, tickFormat: shortNumber, nice: true, insetTop: 4 },
      marks: [
        fan.levels ? levelMarks(fan, levels) : fanMarks(fan, percentages),
        heading(fan.levels ? `Probabilities of ${fan.name}` : fan.name, "", 50),
      ],
    });
  const picture = figure({
    title: "Forecast",
    caption: `From ${paths.toLocaleString("en")} simulated paths; each figure holds for its own row, not for a path as a whole.`,
    panels: fans.map(widened).map(panelOf),
    columns,
    legend: [
      ...(fans.some((fan) => !fan.levels) ? fanLegend(data) : []),
      ...levels.map((label, at) => ({ label, colour: colour(at), opacity: 0.85 })),
    ],
  });
  return [picture, ...notesOf(notes)];
}
