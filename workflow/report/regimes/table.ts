import { inSequence } from "../../data/sequences.js";
import { figure, percent, plural, quantileFigure } from "../../base/text.js";
import type { BreakSummary, RegimeSummary } from "../../summary/types.js";
import type { RunContext } from "../context.js";
import { labelVariables, regimesOf, type Labelled } from "./labels.js";

const MOST_REGIMES = 24;
const MOST_PARAMETERS = 40;
const MOST_BREAKS = 20;
const MOST_SPANS = 3;
/** As in the terminal's summary. */
const LEAST_PRESENCE = 0.005;

/** A value, and below it any interval. */
export type TableCell = string[];

export interface RegimeTable {
  title: string;
  noun: string;
  regimes: string[];
  /** Each has a cell for every regime. */
  measures: { name: string; cells: TableCell[] }[];
  /** By regime; empty where the labels are not a path. */
  spans: string[];
  breaks: string[][];
  note: string;
}

/** Adds the sequence to a date, where there are several. */
type Place = typeof inSequence;

export function buildRegimeTables(context: RunContext): RegimeTable[] | undefined {
  const tables = labelVariables(context)
    .filter(({ summary }) => summary.regimes.length > 0)
    .map((labels) => tableOf(context, labels));
  return tables.length > 0 ? tables : undefined;
}

/** The largest, in the summary's order. */
export function largestRegimes({ summary }: Labelled, most: number): RegimeSummary[] {
  const largest = summary.regimes
    .filter(({ presence }) => !summary.unbounded || presence >= LEAST_PRESENCE)
    .sort((a, b) => b.share - a.share)
    .slice(0, most);
  return summary.regimes.filter((regime) => largest.includes(regime));
}

function tableOf({ summary: { map }, dataset }: RunContext, labels: Labelled): RegimeTable {
  const isPoint = map !== undefined;
  const place: Place = (text, { sequence }) =>
    sequence && dataset.sequenceNames
      ? `${text} (${dataset.sequenceNames[sequence - 1]})`
      : inSequence(text, { sequence });
  const { noun, summary } = labels;
  const shown = largestRegimes(labels, MOST_REGIMES);
  const measure = (
    name: string,
    cell: (regime: RegimeSummary) => TableCell,
  ): RegimeTable["measures"][number] => ({
    name,
    cells: shown.map(cell),
  });
  const parameters = [...new Set(shown.flatMap((each) => Object.keys(each.parameters)))].filter(
    (name) => !isMirrored(name, shown),
  );
  const hasPresence = !isPoint && shown.some(({ presence }) => presence < 1 - LEAST_PRESENCE);
  const hasDuration = summary.kind !== "mixture";
  const leftOut = [
    [summary.regimes.length - shown.length, `smaller ${noun}`] as const,
    [parameters.length - MOST_PARAMETERS, "more parameter"] as const,
  ].flatMap(([count, what]) => (count > 0 ? plural(count, what) : []));
  const note = [
    isPoint ? "Point estimates." : "Posterior means, above their 90% intervals.",
    hasDuration && "Duration is the rows that a visit lasts.",
    hasPresence && `Present is the share of draws that use the ${noun}.`,
    hasPresence && !summary.unbounded && "In the other draws its parameters come from the prior.",
    shown.some(({ name }) => name === "other") && `Other pools the ${noun}s that match none here.`,
    leftOut.length > 0 && `The summary's JSON has ${leftOut.join(" and ")}.`,
  ];
  return {
    title: `The ${regimesOf(labels)}`,
    noun,
    regimes: shown.map(({ name }) => name),
    measures: [
      measure("Share", ({ share }) => [percent(share)]),
      ...(hasPresence ? [measure("Present", ({ presence }) => [percent(presence)])] : []),
      ...(hasDuration ? [measure("Duration", ({ duration }) => [figure(duration)])] : []),
      ...parameters
        .slice(0, MOST_PARAMETERS)
        .map((name) => measure(name, (regime) => estimateCell(regime, name, isPoint))),
    ],
    spans: shown.some(({ spans }) => spans.length > 0)
      ? shown.map((one) => longestSpans(one, place))
      : [],
    breaks: isPoint
      ? []
      : summary.breaks.slice(0, MOST_BREAKS).map((one) => breakCells(one, place)),
    note: note.filter(Boolean).join(" "),
  };
}

/** Whether it is below the diagonal of a symmetric matrix, and so repeats another. */
function isMirrored(name: string, regimes: RegimeSummary[]): boolean {
  const [, matrix, row, column] = /^(.+)\[(\d+),(\d+)\]$/.exec(name) ?? [];
  if (!(Number(row) > Number(column))) return false;
  const twin = `${matrix}[${column},${row}]`;
  return regimes.every(({ parameters }) => parameters[name]?.mean === parameters[twin]?.mean);
}

function estimateCell({ parameters }: RegimeSummary, name: string, isPoint: boolean): TableCell {
  if (!Object.hasOwn(parameters, name)) return ["-"];
  const { mean, sd, q05, q95 } = parameters[name];
  if (isPoint || q05 === null || q95 === null) return [figure(mean)];
  const ends = [q05, q95].map((end) => quantileFigure(end, sd, q95 - q05));
  return [figure(mean, sd), ends.join(" to ")];
}

function longestSpans({ spans, span_count }: RegimeSummary, place: Place): string {
  const longest = spans.toSorted((a, b) => b.rows - a.rows).slice(0, MOST_SPANS);
  const named = spans
    .filter((span) => longest.includes(span))
    .map((span) => place(span.rows === 1 ? span.from : `${span.from} to ${span.to}`, span));
  const more = span_count - named.length;
  return [...named, ...(more > 0 ? [`and ${more} more`] : [])].join(", ");
}

function breakCells(one: BreakSummary, place: Place): string[] {
  const { at, probability, from, to, expected_breaks } = one;
  return [place(at, one), percent(probability), `${from} to ${to}`, expected_breaks.toFixed(2)];
}
