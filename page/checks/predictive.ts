import * as Plot from "@observablehq/plot";
import type {
  PredictiveCheck,
  ReplicatedSeries,
  TestStatistic,
} from "../../workflow/report/checks/types.js";
import type { TimeAxis } from "../../workflow/report/time.js";
import { html, paragraph } from "../dom.js";
import { figure, WIDTH, type Panel } from "../figure.js";
import { colour, INK } from "../palette.js";
import { shortened, lineMark, timePanel } from "../time.js";
import { bars, baseline, binScale, heading, notesOf, outline, shortNumber } from "./parts.js";

const REPLICATE = colour(0);
const OPACITY = 0.4;
const MOST_NAMED_LEVELS = 8;
const SMALL = { height: 135, margin: 16, marginTop: 28, marginBottom: 24 };
/** A replicate this many times as wide as the data would flatten the rest on a shared scale. */
const WIDEST_SHARED = 8;

function levelScale({ levels }: ReplicatedSeries): Plot.ScaleOptions {
  if (!levels || levels.length > MOST_NAMED_LEVELS) return {};
  return {
    ticks: levels.map((_, at) => at + 1),
    tickFormat: (at) => shortened(levels[at - 1], 12),
  };
}

function rangeOf(values: number[]): [number, number] {
  const known = values.filter(Number.isFinite);
  return [Math.min(...known), Math.max(...known)];
}

function seriesFigure(series: ReplicatedSeries, axis: TimeAxis): Node {
  const lines = [series.observed, ...series.replicates];
  const [low, high] = rangeOf(series.observed.y);
  const fits = lines.map(({ y }) => {
    const [least, most] = rangeOf([...y, low, high]);
    return most - least <= WIDEST_SHARED * (high - low);
  });
  const shared = rangeOf(lines.flatMap(({ y }, at) => (fits[at] ? y : [])));
  const panels = lines.map((line, at) => {
    const stroke = at === 0 ? INK : REPLICATE;
    return timePanel(axis, {
      width: WIDTH / 2,
      height: 160,
      marginRight: 28,
      ...(series.levels && { marginLeft: 90 }),
      x: { ticks: 5 },
      y: {
        label: null,
        ticks: 4,
        tickFormat: shortNumber,
        insetBottom: 4,
        ...(fits[at] && { domain: shared }),
        ...levelScale(series),
      },
      marks: [
        lineMark(line, { stroke, strokeWidth: 0.8 }),
        heading(at === 0 ? "Data" : `Replicate ${at}`, fits[at] ? "" : "on a scale of its own"),
      ],
    });
  });
  return figure({
    title: `${series.name} and its replicates`,
    caption: "If the model fits, the data do not stand out among series drawn from it.",
    panels,
    columns: 2,
  });
}

function distributionPanel(series: ReplicatedSeries): Panel {
  const { bins, shares } = series;
  return {
    ...SMALL,
    x: { ...binScale(bins, 4), ...levelScale(series) },
    y: { axis: null, domain: [0, Math.max(...shares.high, ...shares.observed)] },
    marks: [
      bars(bins, shares.high, { y1: shares.low, fill: REPLICATE, fillOpacity: OPACITY }),
      baseline(),
      outline(bins, shares.observed, { stroke: INK, strokeWidth: 1.5 }),
      heading("Histogram", "band of 90% of replicates"),
    ],
  };
}

/** It claims no more than so many replicates can show. */
function chanceOf(above: number, replicates: number): string {
  const least = Math.ceil(100 / replicates) / 100;
  if (above < least) return `p < ${least.toFixed(2)}`;
  return above > 1 - least ? `p > ${(1 - least).toFixed(2)}` : `p = ${above.toFixed(2)}`;
}

function statisticPanel(
  { name, observed, bins, replicated }: TestStatistic,
  chance: string,
): Panel {
  return {
    ...SMALL,
    x: binScale(bins, 4),
    y: { axis: null, domain: [0, Math.max(...replicated)] },
    marks: [
      bars(bins, replicated, { fill: REPLICATE, fillOpacity: OPACITY }),
      baseline(),
      Plot.ruleX([observed], { stroke: INK, strokeWidth: 2 }),
      heading(name, chance),
    ],
  };
}

function statisticsFigure(series: ReplicatedSeries, replicates: number): Node {
  const panels = [
    distributionPanel(series),
    ...series.statistics.map((one) => statisticPanel(one, chanceOf(one.above, replicates))),
  ];
  return figure({
    title: `Test statistics of ${series.name}`,
    caption: `p is the share of ${replicates} replicates that exceed the data, ties counting half: near 0 or 1, the model misses that feature.`,
    panels,
    columns: panels.length === 4 ? 2 : 3,
    legend: [
      { label: "Data", colour: INK, shape: "line" },
      { label: "Replicates", colour: REPLICATE, opacity: OPACITY },
    ],
  });
}

export function drawPredictive(check: PredictiveCheck): Node[] {
  const [first, ...others] = check.series.map((series) => [
    seriesFigure(series, check.axis),
    statisticsFigure(series, check.replicates),
  ]);
  const folded = others.map((figures, at) =>
    html(
      "details",
      {},
      html("summary", {}, `The same for ${check.series[at + 1].name}`),
      ...figures,
    ),
  );
  return [paragraph(check.conditioning), ...notesOf(check.notes), ...first, ...folded];
}
