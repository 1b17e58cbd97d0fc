import type { ModelDescription } from "../description.js";
import { Rows } from "../rows.js";
import type { ModelData } from "../sampler.js";
import { SamplingError } from "../sampling-error.js";
import { type Axis, Unbounded } from "./axes.js";
import { Field, type FieldKind } from "./field.js";
import { Renumberer } from "./labels.js";
import { LoadedSeries, type MissingCells } from "./series.js";

/** A square table over this many elements takes half a gigabyte. */
const LIMIT_OF_SQUARE_TABLES = 4095;

export interface Scalar {
  get(): number;
  set(value: number): void;
}

interface DefinedQuantity {
  axes: readonly Axis[];
  compute(out: Float64Array): void;
}

/** Finds the element of a set that a tuple stands for. */
interface Keys {
  find(tuple: Float64Array): number;
}

type Rebind<Values> = (values: Values) => void;

/**
 * The register of a sampler's variables. Generated code keeps them in plain locals for speed, and
 * declares them here so that they can be read, saved, grown and renumbered by name.
 */
export class Store {
  readonly rows: Rows;
  readonly axes = new Map<string, Axis>();
  readonly scalars = new Map<string, Scalar>();
  readonly drawn = new Map<string, Field>();
  readonly series = new Map<string, LoadedSeries>();
  readonly defined = new Map<string, DefinedQuantity>();
  readonly sets: Unbounded[] = [];
  /** By the name of a set whose elements stand for tuples. */
  readonly keys = new Map<string, Keys>();
  private readonly recursions = new Map<string, Field>();
  private readonly summaries = new Map<string, Scalar | Float64Array>();
  private readonly fields: Field[] = [];
  private readonly fleetingFields: Field[] = [];
  readonly renumberer: Renumberer = new Renumberer(this.fields);
  /** Counts the times that the state was set from outside a sweep. */
  edits: number = 0;
  /** What last made the log density minus infinity. */
  fault?: { what: string; row?: number };

  constructor(
    readonly description: ModelDescription,
    private readonly data: ModelData,
  ) {
    this.rows = new Rows(data.rows, data.sequenceStarts, description.lagRows);
    const { bounds, lag } = this.rows;
    const short = bounds.findIndex((start, sequence) => bounds[sequence + 1] - start <= lag);
    if (short >= 0 && description.dimensions.some(({ kind }) => kind === "rows")) {
      throw new SamplingError(
        `The model conditions on ${lag} row${lag === 1 ? "" : "s"} and needs at least one more.`,
        "Give it more rows.",
        data.rows > 0 ? bounds[short] : undefined,
      );
    }
  }

  axis(name: string, size: number): Axis {
    if (!(size >= 0))
      throw new SamplingError(`${name} has a size of ${size}.`, "Check the sizes of the data.");
    const axis = { name, count: size, capacity: size };
    this.axes.set(name, axis);
    return axis;
  }

  unbounded(name: string, minimum: number, exchangeable: boolean): Unbounded {
    const set = new Unbounded(name, minimum, exchangeable, () => {
      for (const field of [...this.fields, ...this.fleetingFields]) field.regrow();
    });
    this.axes.set(name, set);
    this.sets.push(set);
    return set;
  }

  scalar(name: string, get: Scalar["get"], set: Scalar["set"]): void {
    this.scalars.set(name, { get, set });
  }

  reals(name: string, axes: Axis[], rebind?: Rebind<Float64Array>): Float64Array {
    return this.declare(name, axes, "real", undefined, rebind) as Float64Array;
  }

  weights(name: string, axes: Axis[], rebind?: Rebind<Float64Array>): Float64Array {
    return this.declare(name, axes, "weights", undefined, rebind) as Float64Array;
  }

  /** Tiny masses make weights underflow, so their logs are kept beside them. */
  logWeights(name: string, axes: Axis[], rebind?: Rebind<Float64Array>): Float64Array {
    return this.declare(`log ${name}`, axes, "log weights", undefined, rebind) as Float64Array;
  }

  labels(name: string, axes: Axis[], of: Axis, rebind?: Rebind<Int32Array>): Int32Array {
    return this.declare(name, axes, "labels", of, rebind) as Int32Array;
  }

  flags(name: string, axes: Axis[], rebind?: Rebind<Int32Array>): Int32Array {
    return this.declare(name, axes, "whole", undefined, rebind) as Int32Array;
  }

  /** An array that follows from the others, and so is never saved. */
  working(axes: Axis[], rebind?: Rebind<Float64Array>): Float64Array {
    return this.declare(undefined, axes, "real", undefined, rebind) as Float64Array;
  }

  /** A working array that is never read after elements have moved, and so need not follow them. */
  fleeting(axes: Axis[], rebind?: Rebind<Float64Array>): Float64Array {
    const field = new Field(axes, "real", undefined, rebind);
    this.fleetingFields.push(field);
    return field.values as Float64Array;
  }

  /** A definition that refers back to itself. */
  recursion(name: string, axes: Axis[], rebind?: Rebind<Float64Array>): Float64Array {
    const values = this.working(axes, rebind);
    this.recursions.set(name, this.fields[this.fields.length - 1]);
    return values;
  }

  /** The element that each row's tuple stands for. Like a recursion, it follows from the rest. */
  keyPath(name: string, axes: Axis[], of: Axis): Int32Array {
    const values = this.declare(undefined, axes, "labels", of, undefined) as Int32Array;
    this.recursions.set(name, this.fields[this.fields.length - 1]);
    return values;
  }

  keyOf(set: string, tuple: Float64Array): number {
    return (this.keys.get(set) as Keys).find(tuple);
  }

  /** Gives `mean(y)` and its like the values that the data carry, or else computes them. */
  summarise(compute: () => void, summaries: Record<string, Scalar | Float64Array>): void {
    const frozen = this.data.summaries;
    if (!frozen) compute();
    for (const [name, summary] of Object.entries(summaries)) {
      this.summaries.set(name, summary);
      if (!frozen) continue;
      if (summary instanceof Float64Array) summary.set(frozen[name]);
      else summary.set(frozen[name][0]);
    }
  }

  summaryValues(): Record<string, number[]> {
    return Object.fromEntries(
      [...this.summaries].map(([name, summary]) => [
        name,
        summary instanceof Float64Array ? [...summary] : [summary.get()],
      ]),
    );
  }

  /** The arrays that differ from draw to draw. */
  stateFields(): Field[] {
    const modelled = [...this.series.values()].filter(({ description }) => description.modelled);
    return [
      ...this.drawn.values(),
      ...modelled.map(({ field }) => field),
      ...this.recursions.values(),
    ];
  }

  /** A drawn array, a series or a recursion. */
  fieldNamed(name: string): Field {
    return (this.drawn.get(name) ?? this.series.get(name)?.field ?? this.recursions.get(name))!;
  }

  /** Which of an array's axes is the rows, or -1. */
  rowAxisOf({ axes }: Field): number {
    const rows = this.description.dimensions.find(({ kind }) => kind === "rows");
    return axes.findIndex(({ name }) => name === rows?.name);
  }

  realSeries(name: string, axes: Axis[]): Float64Array {
    return this.load(name, axes, "real").field.values as Float64Array;
  }

  labelSeries(name: string, axes: Axis[], of: Axis): Int32Array {
    return this.load(name, axes, "labels", of).field.values as Int32Array;
  }

  missingIn(name: string): MissingCells {
    return (this.series.get(name) as LoadedSeries).missing;
  }

  unrounded(name: string): Float64Array {
    const series = this.series.get(name) as LoadedSeries;
    return (series.exact = this.reals(`${name} unrounded`, [...series.field.axes]));
  }

  define(name: string, axes: Axis[], compute: DefinedQuantity["compute"]): void {
    this.defined.set(name, { axes, compute });
  }

  sizeOf(name: string): number {
    return this.given(name).size;
  }

  levelCode(name: string, level: string): number {
    const { levels = [] } = this.given(name);
    if (levels.includes(level)) return levels.indexOf(level) + 1;
    const known = levels.slice(0, 20).join(", ");
    throw new SamplingError(`${name} has no level "${level}".`, `Its levels are ${known}.`);
  }

  /** Drops the unused elements of every unbounded set. Dropping some may free others. */
  prune(): void {
    for (let again = true; again;) {
      again = false;
      for (const set of this.sets)
        again = (this.renumberer.prune(set) && this.sets.length > 1) || again;
    }
  }

  /** Notes why the density is zero, and returns its log. */
  impossible(what: string, row?: number): number {
    this.fault = { what, row };
    return -Infinity;
  }

  private given(name: string): ModelData["series"][string] {
    if (Object.hasOwn(this.data.series, name)) return this.data.series[name];
    throw new SamplingError(
      `The data has no series ${name}.`,
      "Give one for each data line of the model.",
    );
  }

  private load(name: string, axes: Axis[], kind: FieldKind, labelsOf?: Axis): LoadedSeries {
    const description = this.description.series.find((series) => series.name === name);
    if (!description) throw new Error(`${name} is not described.`);
    const field = new Field(axes, kind, labelsOf);
    const series = new LoadedSeries(description, field, this.given(name).values, this.rows);
    this.fields.push(field);
    this.series.set(name, series);
    return series;
  }

  private declare(
    name: string | undefined,
    axes: Axis[],
    kind: FieldKind,
    labelsOf: Axis | undefined,
    rebind: ((values: never) => void) | undefined,
  ): Field["values"] {
    const sets = axes
      .map((axis) => axis.restOf ?? axis)
      .filter((axis) => axis instanceof Unbounded);
    if (sets.length > 1) for (const set of sets) set.limit = LIMIT_OF_SQUARE_TABLES;
    const field = new Field(axes, kind, labelsOf, rebind);
    this.fields.push(field);
    if (name !== undefined) this.drawn.set(name, field);
    return field.values;
  }
}
