import { sequenceOf } from "../data/sequences.js";
import type { Dataset } from "../data/types.js";
import type { BreakSummary, Span } from "./types.js";

/** A break's window grows until it holds this much, or its neighbours are negligible. */
const WINDOW_MASS = 0.9;
const NEGLIGIBLE_BESIDE_PEAK = 0.02;
/** How far a window looks past its edge, to step over rows that no draw happened to pick. */
const LOOKAHEAD = 3;
const LEAST_MASS_SHOWN = 0.5;

/** By regime, the stretches of rows in which it is the likeliest. */
export function likeliestSpans(
  probabilities: Float64Array[],
  begins: Uint8Array,
  dataset: Dataset,
): Span[][] {
  const spans = probabilities.map((): Span[] => []);
  let previous = -1;
  dataset.rowNames.forEach((name, row) => {
    let best = -1;
    probabilities.forEach((values, regime) => {
      if (values[row] > (best < 0 ? 0 : probabilities[best][row])) best = regime;
    });
    if (best >= 0) {
      if (best !== previous || begins[row])
        spans[best].push({ ...sequenceOf(dataset, row), from: name, to: name, rows: 0 });
      const span = spans[best].at(-1)!;
      span.to = name;
      span.rows++;
    }
    previous = best;
  });
  return spans;
}

/**
 * Cuts the probability of a change into windows around its peaks. It keeps the `expected`
 * heaviest, and any other that more likely than not holds a break.
 */
export function likeliestBreaks(
  changes: Float64Array,
  expected: number,
  dataset: Dataset,
): BreakSummary[] {
  const { rowNames } = dataset;
  const used = new Uint8Array(changes.length);
  // No break falls on the first row of a sequence, and no window reaches across it.
  for (const start of dataset.data.sequenceStarts) used[start] = 1;
  const peaks = [...changes.keys()].sort((a, b) => changes[b] - changes[a]);
  const windows: Window[] = [];
  for (const peak of peaks) {
    if (changes[peak] > 0 && !used[peak]) windows.push(growWindow(changes, used, peak));
  }
  return windows
    .sort((a, b) => b.mass - a.mass)
    .filter(({ mass }, rank) => rank < expected || mass > LEAST_MASS_SHOWN)
    .sort((a, b) => a.peak - b.peak)
    .map(({ peak, first, last, mass }) => ({
      ...sequenceOf(dataset, peak),
      at: rowNames[peak],
      probability: changes[peak],
      from: rowNames[first],
      to: rowNames[last],
      expected_breaks: mass,
    }));
}

interface Window {
  peak: number;
  first: number;
  last: number;
  mass: number;
}

function growWindow(changes: Float64Array, used: Uint8Array, peak: number): Window {
  const beyond = (edge: number, step: number): number => {
    let largest = 0;
    for (let i = 1; i <= LOOKAHEAD && used[edge + i * step] === 0; i++) {
      largest = Math.max(largest, changes[edge + i * step] / i);
    }
    return largest;
  };
  const window = { peak, first: peak, last: peak, mass: changes[peak] };
  while (window.mass < WINDOW_MASS) {
    const before = beyond(window.first, -1);
    const after = beyond(window.last, 1);
    if (Math.max(before, after) < NEGLIGIBLE_BESIDE_PEAK * changes[peak]) break;
    window.mass += changes[before > after ? --window.first : ++window.last];
  }
  used.fill(1, window.first, window.last + 1);
  return window;
}
