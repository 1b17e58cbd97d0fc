import { inSequence } from "../data/sequences.js";
import { stripLines } from "./strip.js";
import { figure, LINE_WIDTH, paragraph, percent, table, wrap } from "../base/text.js";
import type { BreakSummary, LabelSummary, RegimeSummary } from "./types.js";

const REGIMES_SHOWN = 20;
const BREAKS_SHOWN = 20;
const SPANS_SHOWN = 3;
/** Regimes and counts less likely than this are left to the JSON. */
const LEAST_PROBABILITY = 0.005;

/** Sections of lines on one label variable. */
export function formatLabels(
  variable: string,
  labels: LabelSummary,
  isPoint: boolean = false,
  sequences?: readonly string[],
): string[][] {
  const noun = labels.kind === "mixture" ? "cluster" : "regime";
  // "The regimes of regime" would read as a slip.
  const name = variable === noun ? `${variable}[t]` : variable;
  const largest = labels.regimes
    .filter(({ presence }) => !labels.unbounded || presence >= LEAST_PROBABILITY)
    .sort((a, b) => b.share - a.share)
    .slice(0, REGIMES_SHOWN);
  const shown = labels.regimes.filter((regime) => largest.includes(regime));
  return [
    labels.unbounded && !isPoint ? countLines(`Number of ${noun}s of ${name}:`, labels) : [],
    shown.length > 0 ? regimeTable(name, noun, labels, shown, isPoint) : [],
    stripLines(name, labels.strip, sequences),
    spanLines(name, shown, sequences),
    breakLines(name, labels.breaks, sequences),
  ];
}

function countLines(title: string, { occupied }: LabelSummary): string[] {
  const likely = occupied
    .filter(({ probability }) => probability >= LEAST_PROBABILITY)
    .map(({ count, probability }) => `${count} (${percent(probability)})`);
  return wrap([title, ...withCommas(likely)], "  ");
}

function regimeTable(
  name: string,
  noun: string,
  labels: LabelSummary,
  shown: RegimeSummary[],
  isPoint: boolean,
): string[] {
  const column = (heading: string, cell: (regime: RegimeSummary) => string): string[] => [
    heading,
    ...shown.map(cell),
  ];
  const render = (columns: string[][]): string[] =>
    table(columns[0].map((_, row) => columns.map((cells) => cells[row])));

  const columns = [
    column(noun, (each) => each.name),
    column("share", (each) => percent(each.share)),
  ];
  const hasDuration = labels.kind !== "mixture";
  const hasPresence = !isPoint && shown.some(({ presence }) => presence < 1 - LEAST_PROBABILITY);
  if (hasPresence) columns.push(column("present", ({ presence }) => percent(presence)));
  if (hasDuration) columns.push(column("duration", ({ duration }) => figure(duration)));

  const parameters = [...new Set(shown.flatMap((each) => Object.keys(each.parameters)))];
  let fitted = 0;
  for (const parameter of parameters) {
    const cells = column(parameter, ({ parameters }) => {
      const estimate = parameters[parameter];
      return estimate ? figure(estimate.mean, estimate.sd) : "-";
    });
    if (render([...columns, cells])[0].length > LINE_WIDTH) break;
    columns.push(cells);
    fitted++;
  }
  const legend = [
    isPoint ? "point estimates" : "posterior means",
    ...(hasDuration ? ["duration is the rows a visit lasts"] : []),
    ...(hasPresence ? ["present is the share of draws that use it"] : []),
  ];
  const abridged = fitted < parameters.length || shown.length < labels.regimes.length;
  return [
    ...paragraph(`The ${noun}s of ${name} (${legend.join("; ")})`),
    ...render(columns),
    ...(hasPresence && !labels.unbounded
      ? paragraph(
          `Where a ${noun} is not present, its parameters come from their prior, and the means include those draws.`,
        )
      : []),
    ...(abridged
      ? [`--json gives every ${noun} and parameter${isPoint ? "" : ", with intervals"}.`]
      : []),
  ];
}

function spanLines(
  name: string,
  regimes: RegimeSummary[],
  sequences?: readonly string[],
): string[] {
  const width = Math.max(...regimes.map((regime) => regime.name.length)) + 1;
  const lines = regimes.flatMap((regime) => {
    if (regime.spans.length === 0) return [];
    const longest = regime.spans.toSorted((a, b) => b.rows - a.rows).slice(0, SPANS_SHOWN);
    const spans = regime.spans
      .filter((span) => longest.includes(span))
      .map((span) =>
        inSequence(span.rows === 1 ? span.from : `${span.from} to ${span.to}`, span, sequences),
      );
    const more = regime.span_count - spans.length;
    return wrap(
      [regime.name.padEnd(width), ...withCommas(spans), ...(more > 0 ? [`and ${more} more`] : [])],
      " ".repeat(width + 1),
    );
  });
  return lines.length > 0 ? [`Where each regime of ${name} is the likeliest`, ...lines] : [];
}

function breakLines(name: string, breaks: BreakSummary[], sequences?: readonly string[]): string[] {
  if (breaks.length === 0) return [];
  return [
    `The likeliest breaks of ${name}`,
    ...table([
      ["new regime at", "probability", "window", "breaks expected in it"],
      ...breaks
        .slice(0, BREAKS_SHOWN)
        .map(({ at, sequence, probability, from, to, expected_breaks }) => [
          inSequence(at, { sequence }, sequences),
          percent(probability),
          `${from} to ${to}`,
          expected_breaks.toFixed(2),
        ]),
    ]),
    ...(breaks.length > BREAKS_SHOWN ? [`--json gives all ${breaks.length}.`] : []),
  ];
}

function withCommas(items: string[]): string[] {
  return items.map((item, index) => (index < items.length - 1 ? `${item},` : item));
}
