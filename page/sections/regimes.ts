import * as Plot from "@observablehq/plot";
import type { RegimeCount } from "../../workflow/report/regimes/counts.js";
import type { RegimeTable, TableCell } from "../../workflow/report/regimes/table.js";
import type { Transitions } from "../../workflow/report/regimes/transitions.js";
import { html, svg, table, type Child } from "../dom.js";
import { figure, WIDTH } from "../figure.js";
import { rampColour } from "../heat.js";
import { ACCENT, GREY, INK, regimeColour } from "../palette.js";
import { capitalised } from "../regime-names.js";

/** With more measures than this, and fewer regimes, the regimes go across the table. */
const MOST_ACROSS = 7;
const MOST_LABELLED_BARS = 20;

export function drawRegimeTables(tables: RegimeTable[]): Node[] {
  return tables.flatMap(({ title, noun, regimes, measures, spans, breaks, note }) => {
    const heading = capitalised(noun);
    const main =
      measures.length > Math.max(MOST_ACROSS, regimes.length)
        ? table(
            [heading, ...regimes.map(badge)],
            measures.map(({ name, cells }) => [name, ...cells.map(stacked)]),
          )
        : table(
            [heading, ...measures.map(({ name }) => name)],
            regimes.map((name, at) => [badge(name), ...measures.map((m) => stacked(m.cells[at]))]),
          );
    const dated = spans.flatMap((text, at) => (text ? [[badge(regimes[at]), text]] : []));
    const breakHead = ["Likeliest break", "Probability", "Window", "Breaks expected in it"];
    return [
      html("h3", {}, title),
      main,
      html("p", { class: "note" }, note),
      ...(dated.length > 0
        ? [table([heading, "Longest stretches as the likeliest"], dated, [1])]
        : []),
      ...(breaks.length > 0 ? [table(breakHead, breaks)] : []),
    ];
  });
}

function badge(name: string): Child {
  const box = svg("rect", { width: 10, height: 10, fill: regimeColour(name) });
  return html(
    "span",
    { style: "white-space: nowrap" },
    svg("svg", { width: 16, height: 10 }, box),
    name,
  );
}

function stacked([value, interval]: TableCell): Child {
  const small = interval
    ? [html("br"), html("small", { style: "color: var(--muted)" }, interval)]
    : [];
  return html("span", {}, value, ...small);
}

export function drawTransitions(all: Transitions[]): Node[] {
  const shade = rampColour();
  return all.map(({ name, from, to, probabilities, intervals, caption }) => {
    const cells = from.flatMap((row, i) =>
      to.map((column, j) => ({ row, column, p: probabilities[i][j], band: intervals?.[i][j] })),
    );
    type Cell = (typeof cells)[number];
    const hasBands = intervals !== undefined && to.length <= 8;
    const [across, down] = hasBands ? [100, 60] : [Math.min(64, (WIDTH - 80) / to.length), 38];
    const text = { x: "column", y: "row", fill: ({ p }: Cell) => (p > 0.6 ? "white" : INK) };
    const bandText = ({ band }: Cell): string => band?.map(chance).join(" to ") ?? "";
    const panel = {
      width: 76 + Math.round(across * to.length),
      height: 48 + down * from.length,
      marginTop: 44,
      marginBottom: 4,
      x: { type: "band", domain: to, axis: "top", label: "To regime", tickSize: 0, padding: 0 },
      y: { type: "band", domain: from, label: "From regime", tickSize: 0, padding: 0 },
      color: { type: "identity" },
      marks: [
        Plot.cell(cells, {
          x: "column",
          y: "row",
          fill: ({ p }) => shade(p || 0),
          stroke: "#d8dde3",
        }),
        Plot.text(cells, {
          ...text,
          text: ({ p }) => chance(p),
          dy: hasBands ? -7 : 0,
          fontSize: 13,
        }),
        hasBands ? Plot.text(cells, { ...text, text: bandText, dy: 10, fontSize: 10.5 }) : null,
      ],
    } satisfies Plot.PlotOptions;
    return figure({
      title: `The transition matrix of ${name}`,
      caption: caption + (hasBands ? " Below each is its 90% interval." : ""),
      panels: [panel],
    });
  });
}

/** Never rounds a move that can happen to 0, or one that can fail to 1. */
function chance(p: number): string {
  if (Number.isNaN(p)) return "-";
  if (p > 0 && p < 0.0005) return "<0.001";
  return p < 1 && p >= 0.9995 ? ">0.999" : p.toFixed(3);
}

export function drawRegimeCounts(all: RegimeCount[]): Node[] {
  return all.map(({ subject, noun, occupied, byChain }) => {
    const [least, most] = [occupied[0].count, occupied.at(-1)!.count];
    const [from, to] = [Math.max(1, least - 1), most + 1];
    const counts = Array.from({ length: to - from + 1 }, (_, at) => from + at);
    const isLabelled = counts.length <= MOST_LABELLED_BARS;
    const percent = ({ probability: p }: { probability: number }): string =>
      p < 0.0005 ? "<0.1%" : `${(100 * p).toFixed(1)}%`;
    const chains = byChain.length > 0 ? ` The chains' commonest are ${byChain.join(", ")}.` : "";
    return figure({
      title: `The number of ${subject}`,
      caption: `The posterior probability of each number of ${noun}s in use.${chains}`,
      panels: [
        {
          width: Math.min(WIDTH, Math.max(360, 76 + 48 * counts.length)),
          height: 230,
          marginTop: 34,
          marginBottom: 38,
          x: {
            domain: [from - 0.5, to + 0.5],
            ticks: isLabelled ? counts : 10,
            tickFormat: "d",
            label: `${capitalised(noun)}s in use`,
            labelAnchor: "center",
            labelArrow: "none",
          },
          y: { label: "Probability", labelArrow: "none", grid: true, ticks: 5, nice: true },
          marks: [
            Plot.rectY(occupied, {
              x1: ({ count }) => count - 0.4,
              x2: ({ count }) => count + 0.4,
              y: "probability",
              fill: ACCENT,
            }),
            isLabelled
              ? Plot.text(occupied, {
                  x: "count",
                  y: "probability",
                  text: percent,
                  dy: -8,
                  fontSize: 11,
                })
              : null,
            Plot.ruleY([0], { stroke: GREY }),
          ],
        },
      ],
    });
  });
}
