import * as Plot from "@observablehq/plot";
import type { Trace, Traces } from "../../workflow/report/checks/types.js";
import { figure, type Panel } from "../figure.js";
import { colour, INK } from "../palette.js";
import { baseline, heading, notesOf, outline, shortNumber } from "./parts.js";

const SIZE = { height: 150, marginTop: 28, marginBottom: 24, marginRight: 18 };

function diagnostics({ rhat, ess }: Trace): string {
  return rhat === null || ess === null ? "" : `R-hat ${rhat.toFixed(3)}, ESS ${Math.round(ess)}`;
}

function tracePanel(trace: Trace, stride: number): Panel {
  const isWhole = trace.draws.every((chain) => chain.every(Number.isInteger));
  const tickFormat = (value: number): string =>
    isWhole && !Number.isInteger(value) ? "" : shortNumber(value);
  return {
    ...SIZE,
    height: SIZE.height + 16,
    marginBottom: SIZE.marginBottom + 16,
    x: { label: null, ticks: 4, tickFormat: (draw) => (Number.isInteger(draw) ? `${draw}` : "") },
    y: { label: null, ticks: 4, tickFormat, insetBottom: 4 },
    marks: [
      trace.draws.map((y, chain) =>
        Plot.line(y, {
          x: (_, at) => 1 + at * stride,
          y,
          stroke: colour(chain),
          strokeWidth: 0.7,
          strokeOpacity: 0.7,
        }),
      ),
      baseline(),
      heading(trace.name),
      Plot.text([diagnostics(trace)], { frameAnchor: "bottom", dy: 34, fontSize: 11 }),
    ],
  };
}

function rankPanel({ name, ranks }: Trace): Panel {
  const bins = ranks[0].length;
  const heights = ranks.map((shares) => shares.map((share) => share * bins));
  return {
    ...SIZE,
    height: 130,
    x: { label: null, domain: [0, 1], ticks: [0, 0.5, 1], tickFormat: ".0%" },
    y: { label: null, domain: [0, Math.max(2, ...heights.flat())], ticks: 2, tickFormat: "~g" },
    marks: [
      Plot.ruleY([1], { stroke: INK, strokeDasharray: "3 3" }),
      heights.map((own, chain) =>
        outline({ start: 0, width: 1 / bins }, own, { stroke: colour(chain), strokeWidth: 1.2 }),
      ),
      baseline(),
      heading(name),
    ],
  };
}

export function drawTraces({ variables, stride, notes }: Traces): Node[] {
  const legend = variables[0].draws.map((_, chain) => ({
    label: `Chain ${chain + 1}`,
    colour: colour(chain),
    shape: "line" as const,
  }));
  const columns = Math.min(3, variables.length);
  const traces = figure({
    title: "Traces",
    caption: `${stride > 1 ? `One kept draw in ${stride}` : "The kept draws"}, worst-mixing variables first: chains that have converged overlap and do not drift.`,
    panels: variables.map((trace) => tracePanel(trace, stride)),
    columns,
    legend,
  });
  if (legend.length === 1) return [traces, ...notesOf(notes)];
  const ranks = figure({
    title: "Rank plots",
    caption:
      "Where each chain's draws rank among those of all chains, relative to an even spread: chains that agree stay near 1.",
    panels: variables.map(rankPanel),
    columns,
    legend,
  });
  return [traces, ranks, ...notesOf(notes)];
}
