import type {
  LabelSetDescription,
  ModelDescription,
  QuantityDescription,
} from "../../runtime/description.js";
import type { Sampler } from "../../runtime/sampler.js";

/** Whether a set's labels are permuted to agree from draw to draw. */
export function isAligned(set: LabelSetDescription): boolean {
  return set.exchangeable && !set.unbounded;
}

/** Every position in an array of this shape, from 1, last axis fastest. */
export function positions(shape: readonly number[]): number[][] {
  let all: number[][] = [[]];
  for (const size of shape) {
    all = all.flatMap((outer) => Array.from({ length: size }, (_, i) => [...outer, i + 1]));
  }
  return all;
}

export function product(shape: readonly number[]): number {
  return shape.reduce((total, size) => total * size, 1);
}

/** As a summary names an element: `P[1,2]`. */
export function elementName(name: string, position: readonly number[]): string {
  return position.length === 0 ? name : `${name}[${position.join(",")}]`;
}

/** As a CSV file names an element: `P.1.2`. */
export function columnName(name: string, position: readonly number[]): string {
  return [name.replace(/\((.*)\)$/, "_$1"), ...position].join(".");
}

/** Where a quantity's values lie, seen as lanes that each run along the rows. */
export interface Lanes {
  /** Each lane's position on the other axes, and the offset of its first value. */
  lanes: { position: number[]; first: number }[];
  /** The step from one row's value to the next. */
  stride: number;
}

/** The shapes of a model's quantities on one data set. */
export class Layout {
  constructor(
    readonly description: ModelDescription,
    private readonly sampler: Sampler,
  ) {}

  quantity(name: string): QuantityDescription {
    const found = this.description.quantities.find((quantity) => quantity.name === name);
    if (!found) throw new Error(`The model's description has no quantity ${name}`);
    return found;
  }

  shape(axes: readonly string[]): number[] {
    return axes.map((axis) => this.sampler.size(axis));
  }

  isRows(axis: string): boolean {
    return hasKind(this.description, axis, "rows");
  }

  /** Whether a position on this axis means the same thing in every draw. */
  isStable(axis: string): boolean {
    return (
      !hasKind(this.description, axis, "unbounded") &&
      !this.description.labelSets.some((set) => set.exchangeable && set.dimensions.includes(axis))
    );
  }

  /** Undefined for a quantity with no rows axis. */
  lanes(quantity: QuantityDescription): Lanes | undefined {
    const rowsAxis = quantity.axes.findIndex((axis) => this.isRows(axis));
    if (rowsAxis < 0) return undefined;
    const shape = this.shape(quantity.axes);
    const stride = product(shape.slice(rowsAxis + 1));
    const lanes = positions(shape.toSpliced(rowsAxis, 1)).map((position, lane) => ({
      position,
      first: Math.floor(lane / stride) * shape[rowsAxis] * stride + (lane % stride),
    }));
    return { lanes, stride };
  }
}

export function hasKind(
  description: ModelDescription,
  axis: string,
  kind: "rows" | "unbounded",
): boolean {
  return description.dimensions.some((each) => each.name === axis && each.kind === kind);
}
