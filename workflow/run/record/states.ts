import type { Tuning } from "../../../runtime/context.js";
import type { Sampler, Snapshot } from "../../../runtime/sampler.js";
import { concatenate, sum } from "../../diagnostics/estimates.js";
import { ThinnedStore, type Thinned } from "./thinned-store.js";

const MOST_STATES = 256;
const FEWEST_STATES = 4;
const BYTES_A_CHAIN = 1 << 20;
/** A shorter array of whole numbers is not worth keeping apart from the reals. */
const SHORTEST_NARROWED = 16;
const LONGEST_RUN = 255;

/** An array of small whole numbers, such as a path of labels. */
export interface Wholes {
  name: string;
  values: Int8Array | Int16Array;
  /** How often each value is repeated, where that takes less room. */
  runs?: Uint8Array;
}

/** A snapshot in few bytes and few arrays. Nothing is lost. */
export interface PackedState {
  counts: Snapshot["counts"];
  /** The name and length of each array in `reals`. */
  parts: [string, number][];
  reals: Float64Array;
  wholes: Wholes[];
}

export interface StateRecord {
  states: Thinned<PackedState>;
  tuning: Tuning;
}

/** Undefined unless all the values are small whole numbers. */
function asWholes(name: string, all: Float64Array): Wholes | undefined {
  let bits = 0;
  let changes = 0;
  for (let at = 0, last = 0; at < all.length; at++) {
    const whole = all[at] | 0;
    if (whole !== all[at]) return undefined;
    bits |= whole ^ (whole >> 31);
    if (whole !== last) changes++;
    last = whole;
  }
  if (bits >= 1 << 15) return undefined;
  const Narrow = bits < 1 << 7 ? Int8Array : Int16Array;
  const mostRuns = changes + Math.ceil(all.length / LONGEST_RUN) + 1;
  if (2 * mostRuns >= all.length) return { name, values: new Narrow(all) };

  const values = new Narrow(mostRuns);
  const runs = new Uint8Array(mostRuns);
  for (let start = 0, run = 0; start < all.length; start += runs[run++]) {
    let length = 1;
    while (length < LONGEST_RUN && all[start + length] === all[start]) length++;
    values[run] = all[start];
    runs[run] = length;
  }
  return { name, values, runs };
}

function expanded({ values, runs }: Wholes): Float64Array {
  if (!runs) return new Float64Array(values);
  const all = new Float64Array(sum(runs));
  for (let run = 0, start = 0; run < runs.length; start += runs[run++])
    all.fill(values[run], start, start + runs[run]);
  return all;
}

export function packState({ counts, values }: Snapshot): PackedState {
  const wholes: Wholes[] = [];
  const others: [string, Float64Array][] = [];
  for (const [name, all] of Object.entries(values)) {
    const narrow = all.length < SHORTEST_NARROWED ? undefined : asWholes(name, all);
    if (narrow) wholes.push(narrow);
    else others.push([name, all]);
  }
  return {
    counts,
    parts: others.map(([name, { length }]) => [name, length]),
    reals: concatenate(others.map(([, all]) => all)),
    wholes,
  };
}

export function unpackState({ counts, parts, reals, wholes }: PackedState): Snapshot {
  let end = 0;
  const values = [
    ...parts.map(([name, length]) => [name, reals.subarray(end, (end += length))]),
    ...wholes.map((part) => [part.name, expanded(part)]),
  ];
  return { counts, values: Object.fromEntries(values) };
}

function bytesIn({ reals, wholes }: PackedState): number {
  const sizes = wholes.map(({ values, runs }) => values.byteLength + (runs?.byteLength ?? 0));
  return reals.byteLength + sum(sizes);
}

/** Keeps evenly spaced whole states of a chain, from which forecasts and updates start. */
export class StateRecorder {
  private readonly store = new ThinnedStore<PackedState>(
    BYTES_A_CHAIN,
    (state) => Math.max(BYTES_A_CHAIN / MOST_STATES, bytesIn(state)),
    FEWEST_STATES,
  );

  constructor(
    private readonly sampler: Sampler,
    saved?: Thinned<PackedState>,
  ) {
    if (saved) this.store.restore(saved);
  }

  record(draw: number): void {
    this.store.offer(draw, () => packState(this.sampler.save()));
  }

  save(): Thinned<PackedState> {
    return this.store.kept;
  }

  result(): StateRecord {
    return { states: this.store.kept, tuning: this.sampler.saveTuning() };
  }
}
