import { hasKind } from "../run/layout.js";
import { type Cell, CellPicker, siteIndex, View } from "./cells.js";
import type { Trial } from "./trial.js";

/** One number about a state, the same however its labels are numbered. */
export interface Statistic {
  name: string;
  /** The drawn variable that it is about. Statistics of the data and the likelihood have none. */
  variable?: string;
  /** Whether it changes when the data are redrawn. */
  followsData: boolean;
  compute(): number;
}

type Measure = [name: string, compute: () => number, cell?: Cell];
type Summary = [name: string, of: (values: Float64Array) => number];

function mean(values: Float64Array): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total / values.length;
}

function largest(values: Float64Array): number {
  let most = -Infinity;
  for (let at = 0; at < values.length; at++) if (values[at] > most) most = values[at];
  return most;
}

function spread(values: Float64Array): number {
  const centre = mean(values);
  let total = 0;
  for (let at = 0; at < values.length; at++) total += Math.abs(values[at] - centre);
  return total;
}

function roughness(values: Float64Array): number {
  let total = 0;
  for (let at = 1; at < values.length; at++) total += Math.abs(values[at] - values[at - 1]);
  return total;
}

function occupied(labels: Float64Array): number {
  let count = 0;
  for (let at = 0; at < labels.length; at++) if (labels.indexOf(labels[at]) === at) count++;
  return count;
}

function switches(labels: Float64Array): number {
  let count = 0;
  for (let at = 1; at < labels.length; at++) if (labels[at] !== labels[at - 1]) count++;
  return count;
}

function timesTaken(labels: Float64Array, label: number): number {
  let count = 0;
  for (let at = 0; at < labels.length; at++) if (labels[at] === label) count++;
  return count;
}

const first = (values: Float64Array): number => values[0];
const second = (values: Float64Array): number => values[siteIndex("second", values.length)];
const last = (values: Float64Array): number => values[values.length - 1];

const OF_ARRAYS: readonly Summary[] = [
  ["the mean of", mean],
  ["the largest of", largest],
];
const OF_NUMBERED_LABELS: readonly Summary[] = [
  ["the first of", first],
  ["the last of", last],
  ["the mean of", mean],
];
const OF_PATHS: readonly Summary[] = [
  ...OF_NUMBERED_LABELS,
  ["the second of", second],
  ["the spread of", spread],
  ["the roughness of", roughness],
];
const OCCUPIED: Summary = ["the number of labels used by", occupied];
const OF_LABELS: readonly Summary[] = [
  OCCUPIED,
  ["the number of switches of", switches],
  ["a tie of the first two of", (labels) => Number(first(labels) === second(labels))],
  ["a tie of the ends of", (labels) => Number(first(labels) === last(labels))],
  ["the share of the first label of", (labels) => timesTaken(labels, first(labels))],
  ["the share of the last label of", (labels) => timesTaken(labels, last(labels))],
];

/** Every statistic of a trial's state. Trials of one model have the same list. */
export class Statistics {
  readonly list: Statistic[];
  private readonly views: View[];
  private readonly picker: CellPicker;

  constructor(private readonly trial: Trial) {
    const { description, sampler, rows } = trial;
    this.views = description.quantities
      .filter(({ role }) => role !== "defined")
      .map((quantity) => new View(quantity, description, sampler));
    this.picker = new CellPicker(description, this.views, rows);
    this.list = this.views.flatMap((view) => {
      const { name: variable, role, axes, followsData } = view.quantity;
      // How many elements exist follows the labels, and they follow the data if they read its lags.
      const isSizedByData = description.quantities.some(
        ({ labelsOf, followsData }) =>
          followsData &&
          labelsOf &&
          axes.includes(labelsOf) &&
          hasKind(description, labelsOf, "unbounded"),
      );
      return this.measuresOf(view).map(([name, compute, cell]): Statistic => {
        if (role === "data") return { name, compute, followsData: true };
        const isPickedByData =
          cell?.positions.some((position) => position.followsData) ?? isSizedByData;
        return { name, compute, followsData: followsData || isPickedByData, variable };
      });
    });
    const compute = (): number => sampler.logLikelihood();
    this.list.push({ name: "the log-likelihood", followsData: true, compute });
  }

  /** Single precision hides the rounding in what is constant in theory, such as a sum of weights. */
  measure(out: Float32Array): void {
    for (const view of this.views) view.read();
    for (let at = 0; at < this.list.length; at++) out[at] = this.list[at].compute();
  }

  private measuresOf(view: View): Measure[] {
    const { name, axes, labelsOf } = view.quantity;
    const cells = this.picker.cellsOf(view);
    const ofWhole = (summaries: readonly Summary[]): Measure[] =>
      summaries.map(([words, of]) => [`${words} ${name}`, () => of(view.values)]);
    const isAnonymous = labelsOf !== undefined && this.picker.isAnonymous(labelsOf);
    const ofLabels = isAnonymous ? OF_LABELS : [...OF_LABELS, ...OF_NUMBERED_LABELS];
    if (view.isPath)
      return cells.flatMap((cell) => this.alongPath(view, cell, labelsOf ? ofLabels : OF_PATHS));
    if (isAnonymous)
      return ofWhole(axes.some((axis) => this.picker.isAnonymous(axis)) ? [OCCUPIED] : ofLabels);
    const elements = cells.map((cell): Measure => [cell.name, () => view.at(cell), cell]);
    return axes.length > 0 ? [...elements, ...ofWhole(OF_ARRAYS)] : elements;
  }

  private alongPath(view: View, cell: Cell, summaries: readonly Summary[]): Measure[] {
    const { rows } = this.trial;
    const path = new Float64Array(rows.length);
    return summaries.map(([words, of], index) => [
      `${words} ${cell.name}`,
      () => {
        // Statistics are computed in order, so the first of a path fetches it for the others.
        for (let at = 0; index === 0 && at < rows.length; at++) path[at] = view.at(cell, rows[at]);
        return of(path);
      },
      cell,
    ]);
  }
}
