import type { ModelDescription, QuantityDescription } from "../../runtime/description.js";
import type { Sampler } from "../../runtime/sampler.js";
import { hasKind } from "../run/layout.js";

const MOST_FIXED_CELLS = 6;
const MOST_CELLS_IN_FORCE = 3;

/** A quantity's values in the state last read. */
export class View {
  values: Float64Array = new Float64Array(0);
  readonly sizes: number[];
  readonly isPath: boolean;

  constructor(
    readonly quantity: QuantityDescription,
    description: ModelDescription,
    private readonly sampler: Sampler,
  ) {
    this.sizes = quantity.axes.map((axis) => sampler.size(axis));
    this.isPath = quantity.axes.some((axis) => hasKind(description, axis, "rows"));
  }

  read(): void {
    const { quantity, sampler, sizes } = this;
    this.values = sampler.read(quantity.name);
    for (let axis = 0; axis < sizes.length; axis++) sizes[axis] = sampler.size(quantity.axes[axis]);
  }

  at({ positions }: Cell, row: number = 0): number {
    let offset = 0;
    for (let axis = 0; axis < positions.length; axis++)
      offset = offset * this.sizes[axis] + positions[axis].find(row);
    return this.values[offset];
  }
}

interface Position {
  /** As a subscript is written. */
  name: string;
  /** Set if it is a label that changes when the data are redrawn. */
  followsData?: boolean;
  find(row: number): number;
}

/** One element of a quantity, or one path through its rows. */
export interface Cell {
  name: string;
  positions: Position[];
}

type Site = "first" | "second" | "last";

/** Which site's label picks the first axis over labels, and which the later ones. */
const SITES_FOR_ONE_AXIS: readonly Site[][] = [["first"], ["last"]];
const SITES_FOR_MORE_AXES: readonly Site[][] = [
  ["first", "second"],
  ["last", "last"],
  ["last", "first"],
];

export function siteIndex(site: Site, count: number): number {
  return site === "last" ? count - 1 : Math.min(site === "first" ? 0 : 1, count - 1);
}

/** Picks the cells of each quantity whose meaning does not depend on how labels are numbered. */
export class CellPicker {
  constructor(
    private readonly description: ModelDescription,
    private readonly views: readonly View[],
    private readonly rows: readonly number[],
  ) {}

  /** Whether positions along this axis could be renumbered without changing anything. */
  isAnonymous(axis: string): boolean {
    const set = this.description.labelSets.find(({ dimensions }) => dimensions.includes(axis));
    return set?.exchangeable ?? hasKind(this.description, axis, "unbounded");
  }

  cellsOf(view: View): Cell[] {
    const { axes } = view.quantity;
    const isNumbered = axes.every((axis) => !this.isAnonymous(axis) && !this.isUnbounded(axis));
    const most = view.isPath ? MOST_CELLS_IN_FORCE : MOST_FIXED_CELLS;
    const cells = isNumbered ? this.spread(view, [], most) : [];
    const labelled = axes.filter((axis) => this.labelsOver(axis, view));
    if (labelled.length === 0 || axes.some((a) => this.isUnbounded(a) && !labelled.includes(a)))
      return cells;
    (labelled.length === 1 ? SITES_FOR_ONE_AXIS : SITES_FOR_MORE_AXES).forEach((sites, index) => {
      let used = 0;
      const inForce = axes.map((axis) => {
        const labels = this.labelsOver(axis, view);
        return labels && this.labelAt(labels, sites[Math.min(used++, sites.length - 1)]);
      });
      cells.push(...this.spread(view, inForce, index === 0 ? MOST_CELLS_IN_FORCE : 1));
    });
    return cells;
  }

  private isUnbounded(axis: string): boolean {
    return hasKind(this.description, axis, "unbounded");
  }

  private labelsOver(axis: string, indexed: View): View | undefined {
    return this.views.find(
      (view) =>
        view !== indexed &&
        view.quantity.labelsOf === axis &&
        !view.quantity.axes.some((own) => this.isUnbounded(own)),
    );
  }

  private labelAt(labels: View, site: Site): Position {
    const { name, axes, role } = labels.quantity;
    const followsData = role === "data" || labels.quantity.followsData;
    if (!labels.isPath) {
      const find = (): number => labels.values[siteIndex(site, labels.values.length)] - 1;
      return { name: axes.length > 0 ? `${name}[${site}]` : name, followsData, find };
    }
    const [path] = this.spread(labels, [], 1);
    const row = this.rows[siteIndex(site, this.rows.length)];
    return { name: `${name}[${site}]`, followsData, find: () => labels.at(path, row) - 1 };
  }

  /** Evenly spaced cells along the axes that are neither rows nor `settled`. */
  private spread(view: View, settled: (Position | undefined)[], most: number): Cell[] {
    const { name, axes } = view.quantity;
    const taken = axes.map((axis, index) =>
      hasKind(this.description, axis, "rows")
        ? { name: axis, find: (row: number): number => row }
        : settled[index],
    );
    const total = view.sizes.reduce((product, size, axis) => product * (taken[axis] ? 1 : size), 1);
    const count = Math.min(most, total);
    return Array.from({ length: count }, (_, index) => {
      let rest = count === 1 ? total - 1 : Math.round((index * (total - 1)) / (count - 1));
      const positions: Position[] = [];
      for (let axis = axes.length - 1; axis >= 0; axis--) {
        const place = rest % view.sizes[axis];
        positions[axis] = taken[axis] ?? { name: String(place + 1), find: () => place };
        if (!taken[axis]) rest = (rest - place) / view.sizes[axis];
      }
      const subscripts = positions.map((position) => position.name).join(", ");
      return { name: axes.length > 0 ? `${name}[${subscripts}]` : name, positions };
    });
  }
}
