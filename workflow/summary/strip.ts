import { sum } from "../diagnostics/estimates.js";
import { inSequence, sequenceOf } from "../data/sequences.js";
import { figure, LINE_WIDTH, paragraph } from "../base/text.js";
import type { Dataset } from "../data/types.js";
import type { Strip } from "./types.js";

const MOST_MARKS = 76;
/** Kept however long the dates are. */
const LEAST_MARKS = 40;
/** By the number of regimes. The eye cannot tell more heights apart. */
const HEIGHTS = ["", "▁", "▁█", "▁▄█", "▁▃▅█"];
const NUMERALS = "123456789abcdefghijklmnopqrstuvwxyz";
const OTHER = "other";

/** Cuts the modelled rows of the first sequence that has any into even parts, and names the likeliest regime of each. */
export function regimeStrip(
  probabilities: readonly Float64Array[],
  names: readonly string[],
  dataset: Dataset,
): Strip | undefined {
  const { rowNames, data } = dataset;
  const isModelled = (row: number): boolean => probabilities.some((values) => values[row] > 0);
  const first = rowNames.findIndex((_, row) => isModelled(row));
  if (first < 0) return undefined;
  let end = data.sequenceStarts.find((start) => start > first) ?? rowNames.length;
  while (!isModelled(end - 1)) end--;
  const [from, to, rows] = [rowNames[first], rowNames[end - 1], end - first];
  const room = Math.max(LEAST_MARKS, LINE_WIDTH - `${from}  ${to}`.length);
  const marks = Math.min(rows, MOST_MARKS, room);
  const edge = (mark: number): number => first + Math.round((mark * rows) / marks);
  const regimes = Array.from({ length: marks }, (_, mark) => {
    const masses = probabilities.map((values) => sum(values.subarray(edge(mark), edge(mark + 1))));
    return names[masses.indexOf(Math.max(...masses))];
  });
  return { ...sequenceOf(dataset, first), from, to, rows, regimes };
}

/** A title with the key, and the strip between its dates. */
export function stripLines(
  name: string,
  strip: Strip | undefined,
  sequences?: readonly string[],
): string[] {
  if (!strip) return [];
  const { from, to, rows, regimes } = strip;
  const named = [...new Set(regimes)]
    .filter((regime) => regime !== OTHER)
    .sort((a, b) => Number(a) - Number(b));
  const { marks, key } =
    named.length < HEIGHTS.length ? asHeights(regimes, named) : asNumerals(regimes, named);
  if (regimes.includes(OTHER)) key.push(`? is ${OTHER}`);
  const scale =
    rows === regimes.length ? "a mark a row" : `a mark is ${figure(rows / regimes.length)} rows`;
  const title = inSequence(`The regimes of ${name} over time`, strip, sequences);
  return [
    ...paragraph(`${title} (${key.join(", ")}; ${scale})`),
    `${from} ${marks.join("")} ${to}`,
  ];
}

interface Drawing {
  marks: string[];
  key: string[];
}

function asHeights(regimes: readonly string[], named: readonly string[]): Drawing {
  const heights = HEIGHTS[named.length];
  return {
    marks: regimes.map((regime) => heights[named.indexOf(regime)] ?? "?"),
    key: named.map((regime, at) => `${heights[at]} is ${regime}`),
  };
}

/** A regime's number where it begins, and dashes while it lasts. */
function asNumerals(regimes: readonly string[], named: readonly string[]): Drawing {
  const numeral = (regime: string): string =>
    regime === OTHER ? "?" : (NUMERALS[Number(regime) - 1] ?? "+");
  const highest = Number(named.at(-1));
  return {
    marks: regimes.map((regime, at) => (regime === regimes[at - 1] ? "-" : numeral(regime))),
    key: [
      "its number, then - while it lasts",
      ...(highest > 9 ? ["a is 10, b is 11 and so on"] : []),
      ...(highest > NUMERALS.length ? [`+ is over ${NUMERALS.length}`] : []),
    ],
  };
}
