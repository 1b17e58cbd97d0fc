import type { Snapshot } from "../sampler.js";
import { SamplingError } from "../sampling-error.js";
import { Unbounded } from "./axes.js";
import type { Field } from "./field.js";
import type { Store } from "./store.js";

/** Reads and writes a store's variables by name, as a user sees them: dense, with labels from 1. */
export class NamedValues {
  /** Whether a series no longer holds just what it was given. */
  dataReplaced: boolean = false;
  private readonly buffers = new Map<string, Float64Array>();

  constructor(private readonly store: Store) {}

  read(name: string): Float64Array {
    const { store } = this;
    const defined = store.defined.get(name);
    if (defined) {
      const length = defined.axes.reduce((total, axis) => total * axis.count, 1);
      const out = this.buffer(name, length).fill(NaN);
      defined.compute(out);
      return out;
    }
    const scalar = store.scalars.get(name);
    if (scalar) return this.buffer(name, 1).fill(scalar.get());
    const field = this.field(name);
    const out = field.copyTo(this.buffer(name, field.length(false)), false);
    if (field.values instanceof Float64Array) return out;
    const shift = field.kind === "labels" ? 1 : 0;
    for (let at = 0; at < out.length; at++) out[at] = out[at] < 0 ? NaN : out[at] + shift;
    return out;
  }

  write(name: string, values: ArrayLike<number>): void {
    const scalar = this.store.scalars.get(name);
    const field = scalar ? undefined : this.field(name);
    if (field?.axes.some((axis) => axis instanceof Unbounded || axis.restOf)) {
      throw new SamplingError(
        `${name} is unbounded, so its values cannot be listed.`,
        "Make its index finite.",
      );
    }
    const length = field?.length(false) ?? 1;
    if (values.length !== length) {
      throw new SamplingError(
        `${name} takes ${length} value${length === 1 ? "" : "s"}, not ${values.length}.`,
        "List one for each of its elements.",
      );
    }
    if (!field) return scalar?.set(values[0]);
    field.copyFrom(
      Float64Array.from(values, (value) => storedForm(name, field, value)),
      false,
    );
    if (field.kind === "weights") this.writeLogWeights(name, field);
    const series = this.store.series.get(name);
    series?.exact?.set(field.values);
    this.dataReplaced ||= series !== undefined;
  }

  save(names?: readonly string[]): Snapshot {
    const { scalars, drawn, series, sets } = this.store;
    const values = new Map<string, Float64Array>();
    for (const name of names ?? [...scalars.keys(), ...drawn.keys(), ...series.keys()]) {
      const scalar = scalars.get(name);
      const isAsGiven = series.get(name)?.missing.count === 0 && !this.dataReplaced;
      if (scalar) values.set(name, Float64Array.of(scalar.get()));
      if (scalar || isAsGiven) continue;
      for (const part of drawn.has(`log ${name}`) ? [name, `log ${name}`] : [name]) {
        const field = this.field(part);
        values.set(part, field.copyTo(new Float64Array(field.length(true)), true));
      }
    }
    const counts = Object.fromEntries(sets.map(({ name, count }) => [name, count]));
    return { counts, values: Object.fromEntries(values) };
  }

  restore({ counts, values }: Snapshot): void {
    for (const set of this.store.sets) set.resize(counts[set.name]);
    for (const [name, saved] of Object.entries(values)) {
      const scalar = this.store.scalars.get(name);
      if (scalar) scalar.set(saved[0]);
      else this.field(name).copyFrom(saved, true);
    }
  }

  private writeLogWeights(name: string, { values, axes }: Field): void {
    const size = axes[axes.length - 1].count;
    for (let start = 0; start < values.length; start += size) {
      const row = Float64Array.from(values.subarray(start, start + size));
      if (row.every((weight) => weight >= 0) && Math.abs(row.reduce((a, b) => a + b) - 1) < 1e-6)
        continue;
      throw new SamplingError(
        `The weights ${row.join(", ")} of ${name} are not probabilities that sum to 1.`,
        "Correct them.",
      );
    }
    this.field(`log ${name}`).values.set(Float64Array.from(values, Math.log));
  }

  private field(name: string): Field {
    const field = this.store.drawn.get(name) ?? this.store.series.get(name)?.field;
    if (field) return field;
    throw new SamplingError(
      `The model draws nothing called ${name}.`,
      "Name a variable that stands on the left of a ~.",
    );
  }

  private buffer(name: string, length: number): Float64Array {
    let buffer = this.buffers.get(name);
    if (buffer?.length !== length) this.buffers.set(name, (buffer = new Float64Array(length)));
    return buffer;
  }
}

function storedForm(name: string, { kind, labelsOf }: Field, value: number): number {
  if (kind !== "labels" && kind !== "whole") return value;
  if (Number.isNaN(value)) return -1;
  const [low, high] = labelsOf ? [1, labelsOf.count] : [0, 1];
  if (Number.isInteger(value) && value >= low && value <= high) return value - low;
  throw new SamplingError(`${name} cannot be ${value}.`, `Its values run from ${low} to ${high}.`);
}
