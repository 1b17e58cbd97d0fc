import type { SeriesDescription } from "../description.js";
import type { Rows } from "../rows.js";
import { SamplingError } from "../sampling-error.js";
import { Unbounded } from "./axes.js";
import type { Field } from "./field.js";

/** The share of a trend that a start follows past the ends of the data. */
const NUDGE = 1e-3;

/** The cells of a series that were empty, in modelled rows. */
export interface MissingCells {
  readonly cells: Uint8Array;
  count: number;
}

/** A series as the sampler holds it: its own copy, in which missing cells get values. */
export class LoadedSeries {
  readonly missing: MissingCells;
  /** With `rounded`, the values before rounding. */
  exact?: Float64Array;
  /** Cells a row. */
  readonly width: number;

  constructor(
    readonly description: SeriesDescription,
    readonly field: Field,
    private readonly given: Float64Array,
    private readonly rows: Rows,
  ) {
    if (given.length !== field.values.length) {
      throw new SamplingError(
        `${description.name} has ${given.length} values, where ${field.values.length} are needed.`,
        "Give every series the same rows.",
      );
    }
    this.width = given.length / Math.max(1, rows.count);
    this.missing = { cells: new Uint8Array(given.length), count: 0 };
    for (let cell = 0; cell < given.length; cell++) this.load(cell);
  }

  get isAllMissing(): boolean {
    const modelledRows = this.rows.count - this.rows.lag * this.rows.sequences;
    return this.missing.count === modelledRows * this.width;
  }

  /**
   * Starts each missing cell at the nearest value in its column, the earlier for choice. Real
   * numbers follow the line through their neighbours instead, since a model of their changes may
   * give no density to a change of zero.
   */
  fill(): void {
    const { values } = this.field;
    const { width, given } = this;
    for (let column = 0; this.missing.count > 0 && column < width; column++) {
      let known = column;
      while (known < given.length && Number.isNaN(given[known])) known += width;
      for (let cell = column; cell < given.length; cell += width) {
        if (!Number.isNaN(given[cell])) known = cell;
        else if (this.missing.cells[cell]) values[cell] = values[known] ?? 0;
      }
      const { type, whole } = this.description;
      const isReal = type === "real" || (type === "vector" && !whole);
      for (let sequence = 0; isReal && sequence < this.rows.sequences; sequence++)
        this.interpolate(column, sequence);
    }
    this.exact?.set(values);
  }

  /** Marks a row's cells as missing, but for those that `keeps` picks. Returns the old marks. */
  mask(row: number, keeps: (position: number) => boolean): Uint8Array {
    const start = row * this.width;
    const old = this.missing.cells.slice(start, start + this.width);
    for (let at = 0; at < this.width; at++) if (!keeps(at)) this.missing.cells[start + at] = 1;
    return old;
  }

  /** Past either end of what was observed, the line goes on only for a series that never turns. */
  private interpolate(column: number, sequence: number): void {
    const { width, given, missing } = this;
    const [start, end] = this.rows.bounds.subarray(sequence, sequence + 2);
    const at = (row: number): number => given[row * width + column];
    const known: number[] = [];
    for (let row = start; row < end; row++) if (!Number.isNaN(at(row))) known.push(row);
    if (known.length < 2) return;
    const directionAt = (next: number): number => Math.sign(at(known[next]) - at(known[next - 1]));
    const isMonotone =
      this.description.type === "real" &&
      known.every((_, next) => next < 2 || directionAt(next) === directionAt(1));
    for (let row = start, next = 1; row < end; row++) {
      if (row > known[next] && next < known.length - 1) next++;
      if (!missing.cells[row * width + column]) continue;
      const [before, after] = [known[next - 1], known[next]];
      const share = (row - before) / (after - before);
      const isBetween = share > 0 && share < 1;
      // Only a little further, so as to stay inside any bounds that the data keep.
      const reach = isBetween ? share : share < 0 ? share * NUDGE : 1 + (share - 1) * NUDGE;
      if (isBetween || isMonotone)
        this.field.values[row * width + column] = at(before) + reach * (at(after) - at(before));
    }
  }

  private load(cell: number): void {
    const { name, modelled, lagRowsRead, type } = this.description;
    const { values, labelsOf } = this.field;
    const value = this.given[cell];
    const row = Math.floor(cell / this.width);
    const pastLag = this.rows.place[row] - this.rows.lag;
    if (type === "matrix" && Number.isNaN(value) !== Number.isNaN(this.given[row * this.width])) {
      throw new SamplingError(
        `The matrix ${name} is partly missing.`,
        "Leave all of its cells in that row empty, or none.",
        row,
      );
    }
    if (Number.isNaN(value)) {
      if (pastLag < -lagRowsRead) return;
      if (!modelled || pastLag < 0) {
        throw new SamplingError(
          `${name} is missing where the model conditions on it.`,
          "Fill the cell, or start later.",
          row,
        );
      }
      this.missing.cells[cell] = 1;
      this.missing.count++;
    } else if (labelsOf) {
      const highest = labelsOf instanceof Unbounded ? labelsOf.limit : labelsOf.count;
      if (!Number.isInteger(value) || value < 1 || value > highest) {
        throw new SamplingError(
          `${name} is ${value}, which is not one of the labels 1 to ${highest}.`,
          this.description.grades
            ? "Number the categories from 1, and give Ordinal one cut fewer than there are categories."
            : `Code its values from 1, or declare it as data ${name}[t]: category.`,
          row,
        );
      }
      if (labelsOf instanceof Unbounded) labelsOf.minimum = Math.max(labelsOf.minimum, value);
      values[cell] = value - 1;
    } else values[cell] = value;
  }
}
