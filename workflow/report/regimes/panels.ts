import { quantile } from "../../diagnostics/estimates.js";
import { columnName, elementName, Layout, type Lanes } from "../../run/layout.js";
import { spread } from "../../run/record/thinned-store.js";
import { plural, quantileFigure } from "../../base/text.js";
import type { RunContext } from "../context.js";
import type { Bin } from "../thin.js";
import { timesOf, type TimeAxis } from "../time.js";
import { columnsOf, type DataColumn } from "./columns.js";
import { visitDraws, wholeDraws } from "./draws.js";
import {
  labelVariables,
  likeliest,
  memberships,
  NO_REGIME,
  OTHER,
  regimesOf,
  type Labelled,
} from "./labels.js";

const MOST_LINES = 120;
const MOST_ACROSS = 400;
const MOST_CELLS = 20_000;
/** Fewer sequences than this are better read from the series. */
const FEWEST_FOR_DATA = 5;
/** Cells times draws. */
const MOST_WORK = 5e7;

/** A sequence, or one chain of a plate. Cell `i` covers `edges[i]` to `edges[i + 1]`. */
export interface HeatLine {
  name: string;
  edges: number[];
  /** From 0 to 1, or NaN for an empty cell: a place on the ramp, or how likely the regime is. */
  strengths: number[];
  /** From 1; 0 for none and -1 for "other". */
  regimes?: number[];
}

export interface HeatMap {
  title: string;
  caption: string;
  axis: TimeAxis;
  lines: HeatLine[];
  /** What the colours name, if the legend should list them. */
  noun?: string;
  ramp?: { label: string; from: string; to: string };
}

/** The lines that are shown, each cut into cells. */
interface Frame {
  axis: TimeAxis;
  lines: { index: number; name: string; edges: number[]; bins: Bin[] }[];
  remark: string;
}

export async function buildPanels(context: RunContext): Promise<HeatMap[] | undefined> {
  const variables = labelVariables(context);
  const maps = sequenceMaps(context, variables);
  for (const labels of variables)
    if (labels.shape === "plate") maps.push(...(await plateMaps(context, labels)));
  return maps.length > 0 ? maps : undefined;
}

function sequenceMaps(context: RunContext, variables: Labelled[]): HeatMap[] {
  const { dataset, description } = context;
  const { length } = dataset.data.sequenceStarts;
  if (length < 2) return [];
  const frame = sequenceFrame(context);
  const maps = variables
    .filter(({ shape }) => shape === "path")
    .map((labels) => {
      const shares = memberships(context, labels.name);
      return regimeMap(context, labels, frame, "sequence", () => shares);
    });
  const series = description.series.find(({ modelled, type }) => modelled && type !== "category");
  if (!series || length < FEWEST_FOR_DATA) return maps;
  const [column] = columnsOf(dataset, series);
  const values = column.values();
  return [dataMap(column.label, frame, "sequence", () => values), ...maps];
}

/** On their own dates if all have them, and otherwise by the row within each. */
function sequenceFrame({ dataset }: RunContext): Frame {
  const { data, rowNames, rowHeading, sequenceNames } = dataset;
  const starts = data.sequenceStarts;
  const shown = spread([...starts.keys()], MOST_LINES);
  const times = shown.map((index) =>
    timesOf({ rowHeading, rowNames: rowNames.slice(starts[index], starts[index + 1]) }),
  );
  const isDated = times.every(({ axis }) => axis.kind !== "row");
  const lines = shown.map((index, line) => {
    const edges = times[line].edges.map((edge, row) => (isDated ? edge : row + 0.5));
    const name = sequenceNames?.[index] ?? String(index + 1);
    return { index, name, ...cut(edges, starts[index], shown.length) };
  });
  const domain: [number, number] = [
    Math.min(...lines.map(({ edges }) => edges[0])),
    Math.max(...lines.map(({ edges }) => edges.at(-1)!)),
  ];
  const axis: TimeAxis = { kind: isDated ? times[0].axis.kind : "row", domain, sequences: [] };
  return { axis, lines, remark: remarkOn(lines, starts.length, "sequence") };
}

function cut(edges: Float64Array, first: number, lines: number): { edges: number[]; bins: Bin[] } {
  const rows = edges.length - 1;
  const across = Math.min(rows, MOST_ACROSS, Math.floor(MOST_CELLS / lines));
  const cuts = Array.from({ length: across + 1 }, (_, at) => Math.round((at * rows) / across));
  return {
    edges: cuts.map((row) => edges[row]),
    bins: cuts.slice(1).map((end, at): Bin => [first + cuts[at], first + end]),
  };
}

function remarkOn(lines: Frame["lines"], all: number, noun: string): string {
  const widest = Math.max(...lines.flatMap(({ bins }) => bins.map(([start, end]) => end - start)));
  return (
    (lines.length < all ? ` It shows ${lines.length} of the ${plural(all, noun)}.` : "") +
    (widest > 1 ? ` A cell stands for up to ${plural(widest, "row")}.` : "")
  );
}

function regimeMap(
  { summary }: RunContext,
  labels: Labelled,
  { axis, lines, remark }: Frame,
  each: string,
  sharesOf: (line: number) => Map<number, Float64Array>,
): HeatMap {
  const { noun } = labels;
  const reading = summary.map
    ? `its ${noun} in the point estimate`
    : `its likeliest ${noun}, and is paler the less certain that is`;
  return {
    title: `The ${regimesOf(labels)}, by ${each}`,
    caption: `Each line is a ${each}. A cell is coloured by ${reading}.${remark}`,
    axis,
    noun,
    lines: lines.map(({ index, name, edges, bins }) => {
      const shares = sharesOf(index);
      const cells = bins.map((bin) => likeliest(shares, ...bin));
      const regimes = cells.map(({ regime }) => regime);
      return { name, edges, regimes, strengths: cells.map(({ probability }) => probability) };
    }),
  };
}

function dataMap(
  label: string,
  frame: Frame,
  each: string,
  valuesOf: (line: number) => Float64Array,
): HeatMap {
  const means = frame.lines.map(({ index, bins }) => meansIn(valuesOf(index), bins));
  const sorted = Float64Array.from(means.flat().filter(Number.isFinite)).sort();
  // A few outliers would leave every other cell one colour.
  const inner = [quantile(sorted, 0.01), quantile(sorted, 0.99)];
  const [low, high] = inner[0] < inner[1] ? inner : [sorted[0], sorted.at(-1)!];
  const [from, to] = [low, high].map((end) => quantileFigure(end, high - low, high - low));
  const gaps = sorted.length < means.flat().length ? ", and grey cells are missing" : "";
  return {
    title: `The data, by ${each}`,
    caption: `Each line is a ${each} of the data, darker where ${label} is higher${gaps}.${frame.remark}`,
    axis: frame.axis,
    ramp: {
      label,
      from: sorted[0] < low ? `≤ ${from}` : from,
      to: sorted.at(-1)! > high ? `≥ ${to}` : to,
    },
    lines: frame.lines.map(({ name, edges }, line) => ({
      name,
      edges,
      strengths: means[line].map((mean) => toStrength((mean - low) / (high - low || 1))),
    })),
  };
}

function meansIn(values: Float64Array, bins: Bin[]): number[] {
  return bins.map(([start, end]) => {
    const known = values.subarray(start, end).filter(Number.isFinite);
    return known.reduce((sum, value) => sum + value, 0) / known.length;
  });
}

function toStrength(share: number): number {
  return Math.round(100 * Math.min(1, Math.max(0, share))) / 100;
}

async function plateMaps(context: RunContext, labels: Labelled): Promise<HeatMap[]> {
  const { name, quantity, isLocal, summary } = labels;
  if (!isLocal && summary.regimes.length === 0) return [];
  const { sampler } = await wholeDraws(context);
  const along = new Layout(context.description, sampler).lanes(quantity)!;
  const data = dataOfPlate(context, along);
  const shown = spread([...along.lanes.keys()], MOST_LINES);
  const cells = cut(context.times.edges, 0, shown.length);
  const lines = shown.map((index) => ({
    index,
    name: data?.columns[index].label ?? elementName(name, along.lanes[index].position),
    ...cells,
  }));
  const remark = remarkOn(lines, along.lanes.length, "column");
  const frame = { axis: context.times.axis, lines, remark };
  const maps = data ? [dataMap(data.name, frame, "column", (at) => data.columns[at].values())] : [];
  if (isLocal) return [...maps, ...(await localMaps(context, labels, along, frame))];
  const sharesOf = (lane: number): Map<number, Float64Array> =>
    memberships(context, name, columnName(name, along.lanes[lane].position));
  return [...maps, regimeMap(context, labels, frame, data ? "column" : "path", sharesOf)];
}

/** The vector series that has a column for each chain of a plate. */
function dataOfPlate(
  { description, dataset }: RunContext,
  { lanes }: Lanes,
): { name: string; columns: DataColumn[] } | undefined {
  const series = description.series.find(
    ({ name, type, modelled }) =>
      modelled && type === "vector" && dataset.data.series[name].size === lanes.length,
  );
  return series && { name: series.name, columns: columnsOf(dataset, series) };
}

/** Labels that name no regime cannot be averaged, but whether they change can. */
async function localMaps(
  context: RunContext,
  { name, noun }: Labelled,
  { lanes, stride }: Lanes,
  { axis, lines, remark }: Frame,
): Promise<HeatMap[]> {
  const draws = await wholeDraws(context);
  const { rows, sequenceStarts } = context.dataset.data;
  const starts = new Set(sequenceStarts);
  const changes = lines.map(({ bins }) => new Float64Array(bins.length));
  let paths: Float64Array[] = [];
  const count = visitDraws(draws, Math.ceil(MOST_WORK / rows / lanes.length), (sampler) => {
    const read = sampler.read(name);
    paths = lines.map(({ index }) =>
      Float64Array.from(draws.placeOf, (place) => read[lanes[index].first + place * stride]),
    );
    paths.forEach((path, line) =>
      lines[line].bins.forEach(([start, end], cell) => {
        for (let row = start; row < end; row++) {
          if (starts.has(row) || !(path[row - 1] >= 1) || path[row] === path[row - 1]) continue;
          changes[line][cell]++;
          break;
        }
      }),
    );
  });
  const mosaic = byFallingUse(lines.map(({ bins }, at) => bins.map(([row]) => paths[at][row])));
  const likeliestChange = Math.max(1, ...changes.map((line) => Math.max(...line))) / count;
  const pooled = mosaic.flat().includes(OTHER) ? ` Grey pools the rarest ${noun}s.` : "";
  const top = Math.ceil(10 * likeliestChange) / 10;
  return [
    {
      title: `One draw of ${name}`,
      caption: `Cells of one colour at a row share a ${noun} in this draw. A ${noun} means something only near a row, so draws cannot be averaged.${pooled}${remark}${draws.remark}`,
      axis,
      lines: lines.map(({ name, edges }, line) => {
        const regimes = mosaic[line];
        return { name, edges, regimes, strengths: regimes.map(() => 1) };
      }),
    },
    {
      title: `Where ${name} changes`,
      caption: `The share of ${plural(count, "draw")} in which the label changes in each cell.${remark}${draws.remark}`,
      axis,
      ramp: { label: "Probability", from: "0", to: String(top) },
      lines: lines.map(({ name, edges }, line) => ({
        name,
        edges,
        strengths: Array.from(changes[line], (times) => toStrength(times / count / top)),
      })),
    },
  ];
}

/** The palette's size. Beyond it two labels would look like one. */
const MOST_COLOURS = 12;

function byFallingUse(cells: number[][]): number[][] {
  const uses = new Map<number, number>();
  for (const label of cells.flat()) if (label >= 1) uses.set(label, (uses.get(label) ?? 0) + 1);
  const commonest = [...uses.keys()].sort((a, b) => uses.get(b)! - uses.get(a)!);
  commonest.length = Math.min(commonest.length, MOST_COLOURS);
  return cells.map((line) =>
    line.map((label) => (label >= 1 ? commonest.indexOf(label) + 1 || OTHER : NO_REGIME)),
  );
}
