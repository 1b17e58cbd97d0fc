import type { LabelSetDescription, QuantityDescription } from "../../../runtime/description.js";
import type { ModelData } from "../../../runtime/sampler.js";
import { positions, product, type Lanes, type Layout } from "../layout.js";

/** A parameter with more elements a regime than this is not followed along the rows. */
const LARGEST_IN_FORCE = 12;
/** Of a regime's square matrix with more rows than this, only the diagonal is kept of every draw. */
const LARGEST_KEPT_WHOLE = 20;

export function keepsDiagonalOnly(shape: readonly number[]): boolean {
  return shape.length === 2 && shape[0] === shape[1] && shape[0] > LARGEST_KEPT_WHOLE;
}

/** A label variable. Its values, lane after lane, are the sites from `firstSite` up to `endSite`. */
export interface LabelVariable extends Lanes {
  name: string;
  kind: "chain" | "breaks" | "mixture";
  byRows: boolean;
  laneLength: number;
  firstSite: number;
  endSite: number;
}

/** One number a regime. */
export interface RegimeValue {
  name: string;
  position: number[];
  /**
   * Where a regime's block has no fixed layout, one number stands for it: the `diagonal` of a
   * matrix over the set, such as the probability of staying, or else the `largest` entry.
   */
  take: "element" | "diagonal" | "largest";
  /** For an element, its place in the regime's block. */
  offset: number;
  /** How many of the block's elements lie side by side: all, if the set is the first axis. */
  run: number;
  /** Whether it is one of the set's `parameters`. */
  reachesData: boolean;
  inForce: boolean;
}

/**
 * What is followed for one label set. In each draw every label has an entry of `entryWidth`
 * numbers: the `values`, then for each variable the sites that it holds and its visits.
 */
export interface LabelPlan {
  set: LabelSetDescription;
  /** Those whose sites mean the same in every draw. Of any other, only `occupied` is kept. */
  variables: LabelVariable[];
  sites: number;
  /** 1 at each site where a lane or a sequence begins. */
  begins: Uint8Array;
  values: RegimeValue[];
  /** The indices of the values that are followed along the rows. */
  inForce: number[];
  entryWidth: number;
}

/** Breaks keep their numbers. A stick's number says nothing of its rows, even where order matters. */
export function isMatched({ exchangeable, unbounded, labels }: LabelSetDescription): boolean {
  return exchangeable || (unbounded && labels.every(({ kind }) => kind !== "breaks"));
}

/** Where an entry holds a variable's number of sites. Its number of visits comes next. */
export function sitesSlot(plan: LabelPlan, variable: number): number {
  return plan.values.length + 2 * variable;
}

export function planLabels(set: LabelSetDescription, layout: Layout, data: ModelData): LabelPlan {
  const variables = labelVariables(set, layout, data.rows);
  const sites = variables.at(-1)?.endSite ?? 0;
  const begins = new Uint8Array(sites);
  for (const { firstSite, endSite, laneLength, byRows } of variables) {
    for (let lane = firstSite; lane < endSite; lane += laneLength) {
      for (const row of byRows ? data.sequenceStarts : [0]) begins[lane + row] = 1;
    }
  }
  const values = regimeQuantities(set, layout).flatMap((each) => regimeValues(each, set, layout));
  const inForce = [...values.keys()].filter((index) => values[index].inForce);
  const entryWidth = values.length + 2 * variables.length;
  return { set, variables, sites, begins, values, inForce, entryWidth };
}

function labelVariables(set: LabelSetDescription, layout: Layout, rows: number): LabelVariable[] {
  const variables: LabelVariable[] = [];
  for (const { name, kind, panel } of set.labels) {
    const quantity = layout.quantity(name);
    if (panel || !quantity.axes.every((axis) => layout.isStable(axis))) continue;
    const along = layout.lanes(quantity);
    const size = product(layout.shape(quantity.axes));
    const firstSite = variables.at(-1)?.endSite ?? 0;
    variables.push({
      name,
      kind,
      ...(along ?? { lanes: [{ position: [], first: 0 }], stride: 1 }),
      byRows: along !== undefined,
      laneLength: along ? rows : size,
      firstSite,
      endSite: firstSite + size,
    });
  }
  return variables;
}

/** An unbounded set has no place in the chains' files, so all that it indexes is kept here. */
function regimeQuantities(set: LabelSetDescription, layout: Layout): QuantityDescription[] {
  const parameters = set.parameters.map((name) => layout.quantity(name));
  if (!set.unbounded) return parameters;
  const others = layout.description.quantities.filter(
    (quantity) =>
      set.dimensions.includes(quantity.axes[0]) &&
      !parameters.includes(quantity) &&
      !quantity.axes.some((axis) => layout.isRows(axis)),
  );
  return [...parameters, ...others];
}

function regimeValues(
  { name, role, axes }: QuantityDescription,
  set: LabelSetDescription,
  layout: Layout,
): RegimeValue[] {
  const own = axes.findIndex((axis) => set.dimensions.includes(axis));
  const inner = axes.toSpliced(own, 1);
  const reachesData = set.parameters.includes(name);
  if (inner.every((axis) => layout.isStable(axis) && !layout.isRows(axis))) {
    const all = positions(layout.shape(inner));
    const inForce = (reachesData || role === "defined") && all.length <= LARGEST_IN_FORCE;
    const values = all.map((position, offset): RegimeValue => ({
      name,
      position,
      take: "element",
      offset,
      run: product(layout.shape(axes.slice(own + 1))),
      reachesData,
      inForce,
    }));
    return keepsDiagonalOnly(layout.shape(inner))
      ? values.filter(({ position: [row, column] }) => row === column)
      : values;
  }
  const take = inner.length === 1 && set.dimensions.includes(inner[0]) ? "diagonal" : "largest";
  return [{ name, position: [], take, offset: 0, run: 1, reachesData, inForce: false }];
}
