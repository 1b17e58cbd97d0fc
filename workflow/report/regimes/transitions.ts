import { sum } from "../../diagnostics/estimates.js";
import { bestAssignment } from "../../run/labels/assignment.js";
import { LEAST_SHARED } from "../../run/labels/name-unbounded.js";
import { isMatched } from "../../run/labels/plan.js";
import { elementName } from "../../run/layout.js";
import { plural } from "../../base/text.js";
import type { RunContext } from "../context.js";
import { visitDraws, wholeDraws } from "./draws.js";
import { labelVariables, memberships, OTHER, type Labelled } from "./labels.js";
import { recordedNames, type RecordedNames } from "./recorded-names.js";
import { largestRegimes } from "./table.js";
import { transitionMatrixOf } from "./transition-matrix.js";

const MOST_REGIMES = 14;
const MOST_DRAWS = 1024;
/** Rows times regimes times draws. */
const MOST_WORK = 1e8;

export interface Transitions {
  name: string;
  from: string[];
  /** The same, and "other" if any move can lead elsewhere. */
  to: string[];
  /** By `from` and then by `to`. NaN where no draw is ever in the regime. */
  probabilities: number[][];
  /** The ends of 90% intervals, where the summary has them. */
  intervals?: [number, number][][];
  caption: string;
}

export async function buildTransitions(context: RunContext): Promise<Transitions[] | undefined> {
  const all: Transitions[] = [];
  for (const labels of labelVariables(context)) {
    if (labels.summary.kind !== "chain" || labels.shape === "other") continue;
    const named = largestRegimes(labels, MOST_REGIMES).filter(({ name }) => name !== "other");
    const regimes = named.map(({ name }) => Number(name));
    if (regimes.length < (labels.set.unbounded ? 1 : 2)) continue;
    const matrix = transitionMatrixOf(context.description.source, labels.name);
    const table =
      (matrix && fromSummary(context, matrix, regimes)) ||
      (labels.shape === "path" &&
        (await fromDraws(context, labels, regimes, matrix, recordedNames(context, labels))));
    if (!table) continue;
    const from = regimes.map(String);
    const rests = table.probabilities.map((row) => Math.max(0, 1 - sum(row)));
    const hasOther = rests.some((rest) => rest > 1e-9);
    all.push({
      ...table,
      name: labels.name,
      from,
      to: hasOther ? [...from, "other"] : from,
      probabilities: table.probabilities.map((row, at) => (hasOther ? [...row, rests[at]] : row)),
      caption: table.caption + (hasOther ? " Other is every regime not listed." : ""),
    });
  }
  return all.length > 0 ? all : undefined;
}

type Table = Pick<Transitions, "probabilities" | "intervals" | "caption">;

function fromSummary({ summary }: RunContext, matrix: string, shown: number[]): Table | undefined {
  const cells = shown.map((from) =>
    shown.map((to) => summary.variables[elementName(matrix, [from, to])]),
  );
  if (cells.flat().some((cell) => typeof cell?.mean !== "number")) return undefined;
  const probabilities = cells.map((row) => row.map(({ mean }) => mean!));
  if (summary.map) return { probabilities, caption: `The point estimate of ${matrix}.` };
  return {
    probabilities,
    intervals: cells.map((row) => row.map(({ q05, q95 }) => [q05 ?? NaN, q95 ?? NaN])),
    caption: `The posterior mean of ${matrix}: the chance of each regime, given the one in the row before.`,
  };
}

/** The mean of the matrix if there is one; otherwise the moves that the paths make, pooled. */
async function fromDraws(
  context: RunContext,
  labels: Labelled,
  shown: number[],
  matrix: string | undefined,
  recorded?: RecordedNames,
): Promise<Table> {
  const draws = await wholeDraws(context);
  const { placeOf } = draws;
  const rows = context.modelledRows;
  const starts = new Set(context.dataset.data.sequenceStarts);
  const moves = rows.filter((row, at) => rows[at - 1] === row - 1 && !starts.has(row));
  const shares = memberships(context, labels.name);
  shares.delete(OTHER);
  const totals = shown.map(() => new Float64Array(shown.length));
  const weights = new Float64Array(shown.length);
  const most = Math.min(MOST_DRAWS, Math.ceil(MOST_WORK / rows.length / shares.size));
  let count = 0;
  visitDraws(draws, most, (sampler) => {
    const read = sampler.read(labels.name);
    const path = placeOf.map((place) => read[place] - 1);
    const size = sampler.size(labels.set.dimensions[0]);
    const held: number[] = Array(size).fill(0);
    for (const row of rows) held[path[row]]++;
    const regimeOf = recorded
      ? recorded(sampler, held)
      : isMatched(labels.set)
        ? matchLabels(path, size, rows, shares, labels.set.unbounded)
        : held.map((_, label) => label + 1);
    if (!regimeOf) return;
    count++;
    const slotOf = regimeOf.map((regime) => shown.indexOf(regime));
    if (matrix) {
      const chances = sampler.read(matrix);
      slotOf.forEach((from, label) => {
        if (from < 0) return;
        weights[from]++;
        slotOf.forEach((to, next) => to >= 0 && (totals[from][to] += chances[label * size + next]));
      });
      return;
    }
    for (const row of moves) {
      const [from, to] = [slotOf[path[row - 1]], slotOf[path[row]]];
      if (from >= 0) weights[from]++;
      if (from >= 0 && to >= 0) totals[from][to]++;
    }
  });
  if (recorded && count === 0) return fromDraws(context, labels, shown, matrix);
  const { map, chains, draws: each } = context.summary;
  const isPoint = map !== undefined;
  const isRenamed = !recorded && !isPoint && labels.set.unbounded && isMatched(labels.set);
  const remarks = [
    isRenamed &&
      " Their labels are matched to the regimes afresh, so a small regime's row can differ from the table of regimes.",
    matrix &&
      !isPoint &&
      !isRenamed &&
      count !== chains * each &&
      ` The table of regimes rests on more draws, so its ${matrix}[self] can differ by Monte Carlo error.`,
    weights.includes(0) && " A row is blank if none of these draws moves from its regime.",
  ];
  const caption = matrix
    ? `The ${isPoint ? "mean, given the estimated path," : "posterior mean"} of ${matrix}, over those of ${plural(count, "draw")} that use the regime on the left.`
    : `No one matrix drives this chain, so these are the shares of the moves made in ${isPoint ? "the estimated path" : `${plural(count, "draw")} of its path`}.`;
  return {
    probabilities: totals.map((row, from) => Array.from(row, (total) => total / weights[from])),
    caption: caption + draws.remark + remarks.filter(Boolean).join(""),
  };
}

/**
 * The regime that each label of one draw, from 0, stands for: the pairing that shares most rows.
 * A label of an unbounded set that shares too few is `OTHER`. The summary matches to one draw, which
 * the folder does not keep, and not to these probabilities; the two can disagree on small regimes.
 */
export function matchLabels(
  path: Int32Array,
  labels: number,
  rows: readonly number[],
  shares: Map<number, Float64Array>,
  isUnbounded: boolean,
): number[] {
  const regimes = [...shares.keys()];
  const size = Math.max(labels, regimes.length);
  const shared = new Float64Array(size * size);
  const held = new Float64Array(size);
  const expected = new Float64Array(size);
  for (const row of rows) held[path[row]]++;
  [...shares.values()].forEach((share, at) => {
    for (const row of rows) {
      shared[path[row] * size + at] += share[row];
      expected[at] += share[row];
    }
  });
  const scores = shared.map((count, cell) => {
    const meanSize = (held[Math.floor(cell / size)] + expected[cell % size]) / 2;
    return isUnbounded && count < LEAST_SHARED * meanSize ? 0 : count;
  });
  const regimeOf: number[] = Array(labels).fill(OTHER);
  bestAssignment(scores, size).forEach((label, at) => {
    if (scores[label * size + at] > 0) regimeOf[label] = regimes[at];
  });
  return regimeOf;
}
