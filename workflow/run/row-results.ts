import { sum } from "../diagnostics/estimates.js";
import { RankedBag } from "../diagnostics/ranked-bag.js";
import { unsortedQuantile } from "../diagnostics/select.js";
import { forEachRun } from "./labels/partition.js";
import type { LabelVariable } from "./labels/plan.js";
import { columnName } from "./layout.js";
import type { LabelResults, Posterior } from "./posterior.js";
import { panelsOf } from "./record/panels.js";
import { type Path, followedPaths } from "./record/paths.js";
import { drawOf } from "./record/ragged.js";
import { spread } from "./record/thinned-store.js";
import { commonest } from "../data/tally.js";

/** The band of a parameter in force comes from at most this many draws in all. */
const IN_FORCE_DRAWS = 512;

/** By column name, one number a row. Lag rows hold NaN. */
export type RowResults = Record<string, Float64Array>;

export interface MissingCell {
  /** `y`, or `y.2` for an element of a vector. */
  series: string;
  /** From 0. */
  row: number;
  /** NaN for a category. */
  mean: number;
  q05: number;
  q95: number;
  /** A category's commonest level, or a whole number's commonest value. */
  likeliest?: string;
}

type Band = Record<"mean" | "q05" | "q95", Float64Array>;

export function rowResults(posterior: Posterior): RowResults {
  return Object.fromEntries([
    ...posterior.labelSets.flatMap((labels) =>
      labels.plan.variables
        .filter(({ byRows }) => byRows)
        .flatMap((variable) => labelColumns(labels, variable, totalDraws(posterior))),
    ),
    ...pathColumns(posterior),
  ]);
}

export function missingCells(posterior: Posterior): MissingCell[] {
  const { layout, dataset } = posterior;
  return followedPaths(layout, dataset.data).flatMap(({ quantity, cells }, index) => {
    if (quantity.role !== "data") return [];
    const { levels, values } = dataset.data.series[quantity.name];
    const { lanes } = layout.lanes(quantity)!;
    const width = values.length / dataset.data.rows;
    const isWhole = layout.description.series.some(
      ({ name, type, whole }) => name === quantity.name && (type === "int" || whole),
    );
    const band = pathBand(posterior, index);
    const sample = posterior.chains.flatMap(({ paths }) => paths[index].sample);
    return Array.from(cells).flatMap((cell, at): MissingCell[] => {
      // A gap in a lag row is not inferred.
      if (Number.isNaN(band.mean[at])) return [];
      const series = columnName(quantity.name, lanes[cell % width].position);
      const row = Math.floor(cell / width);
      if (!levels) {
        const [mean, q05, q95] = [band.mean[at], band.q05[at], band.q95[at]];
        const draws = sample.map((draw) => draw[at]);
        const likeliest = isWhole ? String(likeliestWhole(draws, mean)) : undefined;
        return [{ series, row, mean, q05, q95, ...(likeliest && { likeliest }) }];
      }
      const votes = levels.map(() => 0);
      for (const draw of sample) votes[draw[at] - 1]++;
      const likeliest = levels[votes.indexOf(Math.max(...votes))];
      return [{ series, row, mean: NaN, q05: NaN, q95: NaN, likeliest }];
    });
  });
}

/** Of zeros and ones the mean tells, and it comes from all the draws where these are thinned. */
function likeliestWhole(draws: readonly number[], mean: number): number {
  if (draws.every((value) => value === 0 || value === 1)) return Number(mean > 0.5);
  return commonest(draws).value;
}

/** By site, the probability that its label differs from the one before. */
export function changeProbabilities({ plan, records }: LabelResults): Float64Array {
  const draws = records.length * records[0].occupied[0].length;
  return new Float64Array(plan.sites).map(
    (_, site) => sum(records.map(({ changes }) => changes[site])) / draws,
  );
}

export function regimeName({ naming }: LabelResults, regime: number): string {
  return regime < naming.regimes ? String(regime + 1) : "other";
}

function totalDraws({ options }: Posterior): number {
  return options.chains * options.draws;
}

function labelColumns(
  labels: LabelResults,
  variable: LabelVariable,
  draws: number,
): [string, Float64Array][] {
  const { plan, naming, records } = labels;
  const bySite: [string, Float64Array][] = [
    ...naming.probabilities.map((values, regime): [string, Float64Array] => [
      `prob.${regimeName(labels, regime)}`,
      values,
    ]),
    ["change", changeProbabilities(labels)],
    ...plan.inForce.flatMap((value, index) => {
      const { name, position } = plan.values[value];
      return bandColumns(columnName(name, position), inForceBand(labels, index, draws));
    }),
  ];
  const modelled = new Uint8Array(plan.sites);
  forEachRun(records[0].partitions.items[0], (_, start, end) => modelled.fill(1, start, end));
  return variable.lanes.flatMap(({ position }, lane) => {
    const first = variable.firstSite + lane * variable.laneLength;
    return bySite.map(([suffix, values]): [string, Float64Array] => [
      `${columnName(variable.name, position)}.${suffix}`,
      values
        .subarray(first, first + variable.laneLength)
        .map((value, row) => (modelled[first + row] ? value : NaN)),
    ]);
  });
}

function inForceBand({ plan, records }: LabelResults, index: number, draws: number): Band {
  // The value of each label in each draw, after a NaN that stands for no label.
  const pool = [NaN];
  const sample = records.flatMap(({ partitions, entries }) =>
    spread([...partitions.items.keys()], Math.ceil(IN_FORCE_DRAWS / records.length)).map((item) => {
      const values = drawOf(entries, item * partitions.stride);
      const first = pool.length;
      for (let at = plan.inForce[index]; at < values.length; at += plan.entryWidth)
        pool.push(values[at]);
      return { runs: partitions.items[item], first, at: 0, member: -1, next: -1 };
    }),
  );
  const bag = new RankedBag(Float64Array.from(pool));
  // By site, the head of a list of the draws in which a run begins there.
  const due = new Int32Array(plan.sites + 1).fill(-1);
  sample.forEach((draw, i) => ([draw.next, due[0]] = [due[0], i]));
  const band = emptyBand(plan.sites);
  for (let site = 0; site < plan.sites; site++) {
    while (due[site] >= 0) {
      const i = due[site];
      const draw = sample[i];
      const end = draw.runs[draw.at++];
      const label = draw.runs[draw.at++];
      if (draw.member >= 0) bag.change(draw.member, -1);
      draw.member = label < 0 ? 0 : draw.first + label;
      bag.change(draw.member, 1);
      due[site] = draw.next;
      draw.next = due[end];
      due[end] = i;
    }
    let total = 0;
    for (const { inForceSums } of records) total += inForceSums[index * plan.sites + site];
    band.mean[site] = total / draws;
    band.q05[site] = bag.quantile(0.05);
    band.q95[site] = bag.quantile(0.95);
  }
  return band;
}

function pathColumns(posterior: Posterior): [string, Float64Array][] {
  const { layout, dataset } = posterior;
  const { rows } = dataset.data;
  return followedPaths(layout, dataset.data).flatMap((path, index) => {
    const { quantity } = path;
    if (quantity.role === "data")
      return panelsOf(layout.description).length > 0 ? imputedColumns(posterior, path, index) : [];
    const band = pathBand(posterior, index);
    return layout
      .lanes(quantity)!
      .lanes.flatMap(({ position }, lane) =>
        bandColumns(columnName(quantity.name, position), band).map(
          ([name, values]): [string, Float64Array] => [
            name,
            values.subarray(lane * rows, (lane + 1) * rows),
          ],
        ),
      );
  });
}

/** A series with the posterior mean in each missing cell. */
function imputedColumns(
  posterior: Posterior,
  { quantity, cells }: Path,
  index: number,
): [string, Float64Array][] {
  const { rows, series } = posterior.dataset.data;
  if (series[quantity.name].levels) return [];
  const filled = series[quantity.name].values.slice();
  pathBand(posterior, index).mean.forEach((mean, at) => (filled[cells[at]] = mean));
  const { lanes, stride } = posterior.layout.lanes(quantity)!;
  return lanes.map(({ position, first }) => [
    `${columnName(quantity.name, position)}.mean`,
    new Float64Array(rows).map((_, row) => filled[first + row * stride]),
  ]);
}

function pathBand(posterior: Posterior, index: number): Band {
  const records = posterior.chains.map(({ paths }) => paths[index]);
  const sample = records.flatMap((record) => record.sample);
  const band = emptyBand(records[0].sums.length);
  const scratch = new Float64Array(sample.length);
  for (let cell = 0; cell < band.mean.length; cell++) {
    for (let i = 0; i < sample.length; i++) scratch[i] = sample[i][cell];
    band.mean[cell] = sum(records.map(({ sums }) => sums[cell])) / totalDraws(posterior);
    band.q05[cell] = unsortedQuantile(scratch, 0.05);
    band.q95[cell] = unsortedQuantile(scratch, 0.95);
  }
  return band;
}

function emptyBand(size: number): Band {
  return { mean: new Float64Array(size), q05: new Float64Array(size), q95: new Float64Array(size) };
}

function bandColumns(name: string, band: Band): [string, Float64Array][] {
  return Object.entries(band).map(([statistic, values]) => [`${name}.${statistic}`, values]);
}
