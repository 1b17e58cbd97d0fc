import type { Tuning } from "../../../runtime/context.js";
import type { Sampler, Snapshot } from "../../../runtime/sampler.js";
import { ThinnedStore, type Thinned } from "./thinned-store.js";

const MOST_STATES = 256;
const FEWEST_STATES = 4;
const BYTES_A_CHAIN = 1 << 20;
/** A shorter array of whole numbers is not worth keeping apart from the reals. */
const SHORTEST_NARROWED = 16;

/** A snapshot in few bytes and few arrays. Nothing is lost. */
export interface PackedState {
  counts: Snapshot["counts"];
  /** The name and length of each array in `reals`, and then of each in `wholes`. */
  parts: [string, number][];
  reals: Float64Array;
  wholes: Int8Array | Int16Array;
}

export interface StateRecord {
  states: Thinned<PackedState>;
  tuning: Tuning;
}

/** The bits of every value's magnitude together, or Infinity if one is not a whole number. */
function magnitudeBits(values: Float64Array): number {
  let bits = 0;
  for (let at = 0; at < values.length; at++) {
    const whole = values[at] | 0;
    if (whole !== values[at]) return Infinity;
    bits |= whole ^ (whole >> 31);
  }
  return bits;
}

function joined<Kind extends Float64Array | Int8Array | Int16Array>(
  Type: new (length: number) => Kind,
  parts: readonly { values: Float64Array }[],
): Kind {
  const all = new Type(parts.reduce((sum, { values }) => sum + values.length, 0));
  let offset = 0;
  for (const { values } of parts) {
    all.set(values, offset);
    offset += values.length;
  }
  return all;
}

export function packState(snapshot: Snapshot): PackedState {
  const all = Object.entries(snapshot.values).map(([name, values]) => ({
    name,
    values,
    bits: values.length < SHORTEST_NARROWED ? Infinity : magnitudeBits(values),
  }));
  const reals = all.filter(({ bits }) => bits >= 1 << 15);
  const wholes = all.filter(({ bits }) => bits < 1 << 15);
  const fitsBytes = wholes.every(({ bits }) => bits < 1 << 7);
  return {
    counts: snapshot.counts,
    parts: [...reals, ...wholes].map(({ name, values }) => [name, values.length]),
    reals: joined(Float64Array, reals),
    wholes: fitsBytes ? joined(Int8Array, wholes) : joined(Int16Array, wholes),
  };
}

export function unpackState({ counts, parts, reals, wholes }: PackedState): Snapshot {
  const all = new Float64Array(reals.length + wholes.length);
  all.set(reals);
  all.set(wholes, reals.length);
  let end = 0;
  const values = parts.map(([name, length]) => [name, all.subarray(end, (end += length))]);
  return { counts, values: Object.fromEntries(values) };
}

/** Keeps evenly spaced whole states of a chain, from which forecasts and updates start. */
export class StateRecorder {
  private readonly store = new ThinnedStore<PackedState>(
    BYTES_A_CHAIN,
    ({ reals, wholes }) =>
      Math.max(BYTES_A_CHAIN / MOST_STATES, reals.byteLength + wholes.byteLength),
    FEWEST_STATES,
  );

  constructor(private readonly sampler: Sampler) {}

  record(draw: number): void {
    this.store.offer(draw, () => packState(this.sampler.save()));
  }

  result(): StateRecord {
    return { states: this.store.kept, tuning: this.sampler.saveTuning() };
  }
}
