import { orImpossible } from "../../distributions/family.js";
import { OutsideSupport } from "../../sampling-error.js";
import type { RowMemory } from "../scoring/memory.js";
import type { Field } from "../../state/field.js";
import type { LoadedSeries } from "../../state/series.js";
import type { Scalar, Store } from "../../state/store.js";
import type { Branches, Continuation } from "./branches.js";
import type { RowSlices } from "./row-slices.js";

/** The functions that the compiler writes for taking a model through one row. */
export interface RowProgram {
  branches: Branches;
  drawParameters(): void;
  weighParameters?(): number;
  drawRow(row: number): boolean;
  weighRow: Continuation;
  unroundRow?(row: number): void;
  drawBefore?(): void;
  memory: RowMemory;
}

/** One number a row of a modelled series. A vector has a cell for each of its elements. */
export interface Cell {
  series: string;
  position: number;
}

/**
 * Takes a sampler's state through the rows one at a time. A step reads the parameters and the
 * rows within the model's reach, and nothing later. Parameters are all that has no rows axis;
 * they and the slices can be passed between samplers of one model on different rows.
 */
export class Stepper {
  readonly slices: RowSlices;
  private readonly scalars: Scalar[];
  private readonly fields: Field[];
  private readonly modelled: LoadedSeries[];

  /** `onChange` is told when stored recursions may no longer match the rest. */
  constructor(
    private readonly store: Store,
    private readonly program: RowProgram,
    private readonly onChange: () => void,
  ) {
    this.slices = program.branches.slices;
    this.scalars = [...store.scalars.values()];
    this.fields = store.stateFields().filter((field) => store.rowAxisOf(field) < 0);
    this.modelled = [...store.series.values()].filter(({ description }) => description.modelled);
  }

  /** They begin with the size of each unbounded set. */
  saveParameters(): Float64Array {
    const head = [
      ...this.store.sets.map(({ count }) => count),
      ...this.scalars.map((scalar) => scalar.get()),
    ];
    const length = this.fields.reduce((sum, field) => sum + field.length(true), head.length);
    const parameters = new Float64Array(length);
    parameters.set(head);
    let offset = head.length;
    for (const field of this.fields) {
      field.copyTo(parameters, true, offset);
      offset += field.length(true);
    }
    return parameters;
  }

  loadParameters(parameters: Float64Array): void {
    let offset = 0;
    for (const set of this.store.sets) set.resize(parameters[offset++]);
    for (const scalar of this.scalars) scalar.set(parameters[offset++]);
    for (const field of this.fields) {
      field.copyFrom(parameters, true, offset);
      offset += field.length(true);
    }
  }

  /** Whether a step has made elements since these parameters were loaded. */
  hasGrown(parameters: Float64Array): boolean {
    const { sets } = this.store;
    for (let at = 0; at < sets.length; at++) if (sets[at].count !== parameters[at]) return true;
    return false;
  }

  /** Whether a row has a label that these parameters have no element for. */
  outgrows(parameters: Float64Array, row: number): boolean {
    return this.store.sets.some((set, at) => this.slices.highestLabel(row, set) >= parameters[at]);
  }

  /** From their prior. False if the draw left the model's support. */
  drawParameters(): boolean {
    try {
      this.program.drawParameters();
      return true;
    } catch (error) {
      return refuse(error);
    }
  }

  /** The log of the weight that `factor` lines give to a draw of the parameters. */
  weighParameters(): number {
    return orImpossible(this.program.weighParameters?.() ?? 0);
  }

  /** Draws a row, over its data too. False if it left the model's support. */
  draw(row: number): boolean {
    try {
      return this.program.drawRow(row);
    } catch (error) {
      return refuse(error);
    }
  }

  /**
   * The log of an unbiased estimate of the density of a row's observed data. The row's latent
   * values are left at a draw that is properly weighted by it. A population asks to favour rare
   * breaks, which then come more often and with less weight.
   */
  absorb(row: number, favoursBreaks: boolean = false): number {
    const { branches, weighRow, unroundRow } = this.program;
    const logDensity = branches.sumOver(weighRow, row, favoursBreaks);
    if (logDensity > -Infinity) unroundRow?.(row);
    return logDensity;
  }

  /** The same density for some cells alone. It draws over the row's other data. */
  weigh(row: number, cells: readonly Cell[]): number {
    const masked = this.modelled.map((series) =>
      series.mask(row, (position) =>
        cells.some((cell) => cell.series === series.description.name && cell.position === position),
      ),
    );
    const logDensity = this.program.branches.sumOver(this.program.weighRow, row);
    this.modelled.forEach((series, at) => series.missing.cells.set(masked[at], row * series.width));
    return logDensity;
  }

  /** A cell of a series, or an element of a path with the rows as its first axis. Labels from 1. */
  valueAt(name: string, row: number, position: number = 0): number {
    const { store } = this;
    const { values, kind } = store.series.get(name)?.field ?? (store.drawn.get(name) as Field);
    return values[(row * values.length) / store.rows.count + position] + Number(kind === "labels");
  }

  /** Makes the state fit to sweep, once its parameters and every modelled row are in place. */
  settle(): void {
    this.store.prune();
    this.onChange();
  }
}

function refuse(error: unknown): false {
  if (error instanceof OutsideSupport) return false;
  throw error;
}
