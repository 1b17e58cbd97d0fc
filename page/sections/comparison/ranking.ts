import * as Plot from "@observablehq/plot";
import type { Ranking } from "../../../workflow/report/comparison/standing.js";
import type { Verdict } from "../../../workflow/report/verdict.js";
import { html, paragraph, table } from "../../dom.js";
import { figure, FONT } from "../../figure.js";
import { textWidth, type Swatch } from "../../legend.js";
import { ACCENT, GREY, INK } from "../../palette.js";
import { drawVerdict } from "../verdict.js";
import { shortened } from "./names.js";

const WARNINGS_IN_VIEW = 5;
const WIDEST_NAME = 320;
/** Beyond this ratio of the widest interval to the nearest, a linear axis would hide the near ones. */
const MOST_LINEAR_RATIO = 40;

export function drawStanding(verdict: Verdict): Node {
  const { warnings } = verdict;
  const inView = warnings.length > WARNINGS_IN_VIEW + 1 ? WARNINGS_IN_VIEW : warnings.length;
  const box = drawVerdict({ ...verdict, warnings: warnings.slice(0, inView) });
  const rest = warnings.slice(inView).map((text) => paragraph(text));
  if (rest.length > 0)
    box.appendChild(
      html("details", {}, html("summary", {}, `${rest.length} more warnings`), ...rest),
    );
  return box;
}

export function drawRanking({ cells: [head, ...rows], gaps }: Ranking): Node[] {
  const note = html(
    "p",
    { class: "note" },
    "A higher log score is better, and a lower CRPS or RMSE. MCSE is the Monte Carlo error of the log score, " +
      "which more --effort shrinks. SE is how much the gap could differ on other data, which only more dates shrink." +
      (gaps.length > 2 ? " It makes no allowance for picking the best of several models." : ""),
  );
  return [table(head, rows), note, ...(gaps.length > 1 ? [gapFigure(gaps)] : [])];
}

function gapFigure(gaps: Ranking["gaps"]): Node {
  const names = gaps.map(({ name }) => shortened(name, WIDEST_NAME));
  const reaches = gaps.slice(1).map(({ gap, margin }) => (margin || 0) - gap);
  const [nearest, widest] = [Math.max(1, Math.min(...reaches)), Math.max(...reaches)];
  const isLinear = widest <= MOST_LINEAR_RATIO * nearest;
  const unit = 10 ** Math.floor(Math.log10(nearest));
  const powers = Array.from({ length: Math.log10(widest / unit) + 1 }, (_, at) => unit * 10 ** at);
  const step = Math.ceil(powers.length / 6);
  const ticks = [
    0,
    ...powers.filter((_, at) => at % step === 0).flatMap((power) => [-power, power]),
  ];
  const highest = Math.max(0, ...gaps.map(({ gap, margin }) => gap + (margin || 0)));
  const tone = ({ isClear }: { isClear: boolean }): string => (isClear ? GREY : ACCENT);
  const y = (_: unknown, rank: number): number => rank;
  const hasErrors = gaps.some(({ margin }) => !Number.isNaN(margin));
  const legend: Swatch[] = [
    { label: "The best, or within two standard errors of it", colour: ACCENT, shape: "dot" },
    { label: "Further behind", colour: GREY, shape: "dot" },
  ];
  return figure({
    title: "Log score less that of the best model",
    caption:
      (hasErrors
        ? "Each bar reaches two standard errors either way, so a gap whose bar crosses zero could be chance"
        : "Too few dates were scored to give the gaps standard errors") +
      (isLinear ? "." : "; the axis is logarithmic away from zero."),
    legend: gaps.some(({ isClear }) => isClear) ? legend : [],
    panels: [
      {
        height: 52 + (gaps.length > 12 ? 17 : 26) * gaps.length,
        marginLeft: 20 + Math.max(...names.map((name) => textWidth(name, FONT))),
        marginTop: 8,
        marginBottom: 44,
        x: {
          label: "Gap in log score",
          labelArrow: "none",
          labelAnchor: "center",
          labelOffset: 36,
          grid: true,
          inset: 12,
          ...(!isLinear && {
            type: "symlog",
            constant: unit,
            ticks: ticks.filter((tick) => tick <= highest),
            tickFormat: (tick: number) =>
              (Math.abs(tick) < 1e7 ? tick.toLocaleString("en") : tick.toExponential()).replace(
                "-",
                "−",
              ),
          }),
        },
        y: {
          type: "point",
          domain: gaps.map(y),
          tickFormat: (rank: number) => names[rank],
          tickSize: 0,
          label: null,
        },
        color: { type: "identity" },
        marks: [
          Plot.ruleX([0], { stroke: INK, strokeDasharray: "3 3" }),
          Plot.ruleY(gaps, {
            y,
            x1: ({ gap, margin }) => gap - margin,
            x2: ({ gap, margin }) => gap + margin,
            stroke: tone,
            strokeWidth: 1.5,
          }),
          Plot.dot(gaps, { x: "gap", y, r: 4, fill: tone }),
          Plot.frame({ anchor: "bottom", stroke: INK }),
        ],
      },
    ],
  });
}
