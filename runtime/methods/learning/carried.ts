import { type Axis, Unbounded } from "../../state/axes.js";
import type { Field } from "../../state/field.js";
import type { Scalar, Store } from "../../state/store.js";
import type { Particle } from "./particle.js";

/** Moves the values that particles carry to and from the sampler's variables, where steps read them. */
export class Carried {
  /** Whether weights on an unbounded set are among them, so that a new regime needs its share. */
  readonly hasSticks: boolean;
  private readonly scalars: Scalar[];
  private readonly fields: Field[];
  private readonly unbounded?: Unbounded;

  constructor(store: Store, names: readonly string[], set: Axis) {
    this.scalars = names.flatMap((name) => store.scalars.get(name) ?? []);
    this.fields = names
      .flatMap((name) => [name, `log ${name}`])
      .flatMap((name) => store.drawn.get(name) ?? []);
    this.unbounded = set instanceof Unbounded ? set : undefined;
    this.hasSticks = this.fields.some(({ axes }) => axes[0].restOf);
  }

  load({ count, values }: Particle): void {
    const { scalars, fields } = this;
    this.unbounded?.resize(count);
    let offset = 0;
    for (; offset < scalars.length; offset++) scalars[offset].set(values[offset]);
    for (let index = 0; index < fields.length; index++) {
      const target = fields[index].values;
      const length = lengthOf(fields[index]);
      for (let at = 0; at < length; at++) target[at] = values[offset++];
    }
  }

  save(particle: Particle): void {
    const { scalars, fields } = this;
    const length = fields.reduce((sum, field) => sum + lengthOf(field), scalars.length);
    if (particle.values.length < length) particle.values = new Float64Array(2 * length);
    const { values } = particle;
    let offset = 0;
    for (const scalar of scalars) values[offset++] = scalar.get();
    for (const field of fields) {
      for (let at = 0, end = lengthOf(field); at < end; at++) values[offset++] = field.values[at];
    }
  }
}

/** Only a single vector of weights is carried on an unbounded set, so what is in use comes first. */
function lengthOf({ axes, values }: Field): number {
  return axes[0].restOf ? axes[0].count : values.length;
}
