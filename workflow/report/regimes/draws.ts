import { Random } from "../../../runtime/random.js";
import type { Sampler, Snapshot } from "../../../runtime/sampler.js";
import type { Dataset } from "../../data/types.js";
import { statesAround } from "../../fit/map/states.js";
import { spread } from "../../run/record/thinned-store.js";
import { resample } from "../../sequential/weights.js";
import type { RunContext } from "../context.js";

/** Far from the streams of the fit and of a forecast. */
const STREAM = 2 ** 21;

/** A run's whole posterior draws, equally weighted. */
interface WholeDraws {
  sampler: Sampler;
  states: Snapshot[];
  /** Where each row of the fit lies among the sampler's, which include those of any update. */
  placeOf: Int32Array;
  /** For a caption: says so if the draws have seen more rows than the rest of the report. */
  remark: string;
}

const loaded = new WeakMap<RunContext, Promise<WholeDraws>>();

export function wholeDraws(context: RunContext): Promise<WholeDraws> {
  if (!loaded.has(context)) loaded.set(context, load(context));
  return loaded.get(context)!;
}

async function load(context: RunContext): Promise<WholeDraws> {
  const { summary, dataset, reopen } = context;
  const { module } = (await reopen()).sampler;
  const read = context.states();
  const stored = summary.map ? statesAround(module, read, summary.seed) : read;
  const random = new Random(summary.seed, STREAM);
  const each = Math.max(...stored.chains.map(({ states }) => states.length));
  const states = stored.chains.flatMap(({ states, weights = states.map(() => 1) }) =>
    Array.from(resample(Float64Array.from(weights), each, random), (pick) => states[pick]),
  );
  return {
    sampler: module.createSampler(stored.dataset.data, random),
    states,
    placeOf: placesAmong(stored.dataset, dataset),
    remark: summary.updated ? ` The draws have seen the rows to ${summary.updated.last_row}.` : "",
  };
}

function placesAmong(updated: Dataset, { data, sequenceNames }: Dataset): Int32Array {
  const places = new Int32Array(data.rows);
  const sequences = new Map(updated.sequenceNames?.map((name, sequence) => [name, sequence]));
  data.sequenceStarts.forEach((start, sequence) => {
    const same = (sequenceNames && sequences.get(sequenceNames[sequence])) ?? sequence;
    const shift = updated.data.sequenceStarts[same] - start;
    const end = data.sequenceStarts[sequence + 1] ?? data.rows;
    for (let row = start; row < end; row++) places[row] = row + shift;
  });
  return places;
}

/** Puts evenly spaced draws into the sampler in turn, and returns how many. */
export function visitDraws(
  { sampler, states }: WholeDraws,
  most: number,
  visit: (sampler: Sampler) => void,
): number {
  const chosen = spread(states, most);
  for (const state of chosen) {
    sampler.restore(state);
    visit(sampler);
  }
  return chosen.length;
}
