import { mean, sum } from "../../diagnostics/estimates.js";
import { drawOf } from "../record/ragged.js";
import { spread } from "../record/thinned-store.js";
import { bestAssignment } from "./assignment.js";
import { namedDraw, sortRegimes, type NamedDraw, type Naming } from "./naming.js";
import { crossTable, distance, forEachRun, labelCount, type Partition } from "./partition.js";
import { type LabelPlan, isMatched } from "./plan.js";
import type { LabelRecord } from "./recorder.js";

/** The search for a representative compares every pair of candidates, run by run. */
const CANDIDATES = { most: 100, fewest: 12, work: 1e8 };
/** A label matches a regime only if the sites they share are this part of their mean size. */
export const LEAST_SHARED = 0.2;
/** Bounds the table of probabilities of a set that keeps its labels, however many it makes. */
const PROBABILITY_CELLS = 10_000_000;

interface StoredDraw {
  chain: number;
  draw: number;
  partition: Partition;
  labels: number;
}

/** With `everyPartition` of a chain it names every draw, and otherwise those that the records hold. */
export function nameUnbounded(
  plan: LabelPlan,
  records: LabelRecord[],
  everyPartition?: (chain: number) => Iterable<Partition>,
): Naming {
  if (plan.sites === 0) return { regimes: 0, draws: [], probabilities: [] };
  const stored = storedDraws(plan, records);
  const toName = (): Iterable<StoredDraw> =>
    everyPartition ? everyDraw(plan, records, everyPartition) : stored;
  const { regimes, draws } = isMatched(plan.set)
    ? matchRepresentative(plan, records, stored, toName())
    : keepLabels(plan, records, toName());

  const steps = Array.from({ length: regimes + 1 }, () => new Float64Array(plan.sites + 1));
  let index = 0;
  for (const { partition } of toName()) {
    const { regimeOf } = draws[index++];
    forEachRun(partition, (label, start, end) => {
      const regime = Math.min(regimeOf[label], regimes);
      steps[regime][start]++;
      steps[regime][end]--;
    });
  }
  for (const step of steps) {
    for (let site = 0, count = 0; site < plan.sites; site++) {
      count += step[site];
      step[site] = count / draws.length;
    }
  }
  return { regimes, draws, probabilities: steps.map((step) => step.subarray(0, plan.sites)) };
}

/** Thinned alike in every chain, so that the chains weigh the same. */
function storedDraws(plan: LabelPlan, records: LabelRecord[]): StoredDraw[] {
  const common = Math.max(...records.map(({ partitions }) => partitions.stride));
  return records.flatMap(({ partitions, entries }, chain) =>
    partitions.items.flatMap((partition, index) => {
      const draw = index * partitions.stride;
      const labels = drawOf(entries, draw).length / plan.entryWidth;
      return draw % common === 0 ? [{ chain, draw, partition, labels }] : [];
    }),
  );
}

function* everyDraw(
  plan: LabelPlan,
  records: LabelRecord[],
  everyPartition: (chain: number) => Iterable<Partition>,
): Iterable<StoredDraw> {
  for (const [chain, { entries }] of records.entries()) {
    let draw = 0;
    for (const partition of everyPartition(chain)) {
      yield { chain, draw, partition, labels: drawOf(entries, draw).length / plan.entryWidth };
      draw++;
    }
  }
}

function keepLabels(
  plan: LabelPlan,
  records: LabelRecord[],
  toName: Iterable<StoredDraw>,
): { regimes: number; draws: NamedDraw[] } {
  let used = 0;
  const identity = (size: number): Int32Array => new Int32Array(size).map((_, label) => label);
  const draws = Array.from(toName, ({ chain, draw, partition, labels }) => {
    used = Math.max(used, labelCount(partition));
    return namedDraw(records, chain, draw, identity(labels));
  });
  return { regimes: Math.min(used, Math.ceil(PROBABILITY_CELLS / plan.sites)), draws };
}

function matchRepresentative(
  plan: LabelPlan,
  records: LabelRecord[],
  stored: StoredDraw[],
  toName: Iterable<StoredDraw>,
): { regimes: number; draws: NamedDraw[] } {
  const reference = withoutGaps(representative(stored.map(({ partition }) => partition)));
  const regimes = labelCount(reference);
  const draws = Array.from(toName, ({ chain, draw, partition, labels }) =>
    namedDraw(records, chain, draw, matchPartition(partition, labels, reference)),
  );
  sortRegimes(plan, draws, regimes);
  return { regimes, draws };
}

/** Among evenly spaced candidates, the partition closest to the rest. */
function representative(partitions: Partition[]): Partition {
  const affordable = Math.sqrt(CANDIDATES.work / mean(partitions.map(({ length }) => length)));
  const count = Math.max(CANDIDATES.fewest, Math.min(CANDIDATES.most, Math.floor(affordable)));
  const candidates = spread(partitions, count);
  const distances = candidates.map(() => new Float64Array(candidates.length));
  for (let a = 0; a < candidates.length; a++) {
    for (let b = 0; b < a; b++) {
      distances[a][b] = distances[b][a] = distance(candidates[a], candidates[b]);
    }
  }
  const totals = distances.map(sum);
  return candidates[totals.indexOf(Math.min(...totals))];
}

/** Renumbers the labels in order of appearance, so that every number up to the last is used. */
function withoutGaps(partition: Partition): Partition {
  const numbers = new Map<number, number>();
  return partition.map((value, at) => {
    if (at % 2 === 0 || value < 0) return value;
    if (!numbers.has(value)) numbers.set(value, numbers.size);
    return numbers.get(value)!;
  });
}

function matchPartition(partition: Partition, labels: number, reference: Partition): Int32Array {
  const { shared, size, firstTotals, secondTotals } = crossTable(partition, reference);
  const scores = shared.map((count, cell) => {
    const meanSize = (firstTotals[Math.floor(cell / size)] + secondTotals[cell % size]) / 2;
    return count >= LEAST_SHARED * meanSize ? count : 0;
  });
  const regimeOf = new Int32Array(labels).fill(-1);
  bestAssignment(scores, size).forEach((label, regime) => {
    if (scores[label * size + regime] > 0) regimeOf[label] = regime;
  });
  // Labels that hold sites are numbered before the empty ones.
  let unmatched = labelCount(reference);
  return regimeOf
    .map((regime, label) => (regime < 0 && firstTotals[label] > 0 ? unmatched++ : regime))
    .map((regime) => (regime < 0 ? unmatched++ : regime));
}
