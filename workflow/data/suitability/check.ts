import type { ModelDescription, QuantityDescription } from "../../../runtime/description.js";
import { summarise } from "../../../runtime/math/summaries.js";
import { Random } from "../../../runtime/random.js";
import { Rows } from "../../../runtime/rows.js";
import type { ModelData, Sampler, SamplerModule } from "../../../runtime/sampler.js";
import { inDataTerms } from "../sampling-errors.js";
import { listed, plural } from "../../base/text.js";
import type { Dataset } from "../types.js";
import { columnsOf, isConstant, shown, type Column } from "./columns.js";
import { findFaults } from "./faults.js";
import { warnOfPriorScale } from "./prior-scale.js";
import { refusalOf } from "./refusal.js";
import { warnOfGrid, warnOfTies } from "./ties.js";

/** With at least this many values, having more parameters still is taken to be meant. */
const ENOUGH_VALUES = 8;
/** In standard deviations. */
const HIGHEST_LEVEL = 1e6;
/** A larger prior takes too long to draw from hundreds of times. */
const MOST_PARAMETERS_PROBED = 500;

/** Binding a sampler to the data checks their sizes and labels, and works out `mean(y)` and its like. */
function bind(module: SamplerModule, dataset: Dataset): Sampler {
  try {
    return module.createSampler(dataset.data, new Random(0));
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
}

/** The elements of the drawn variables that the summary reports. */
function countOf(quantities: readonly QuantityDescription[], sampler: Sampler): number {
  return quantities
    .filter(({ role, reported }) => role === "drawn" && reported)
    .reduce((sum, { axes }) => sum + axes.reduce((size, axis) => size * sampler.size(axis), 1), 0);
}

/** A regression works with sums of squares, in which the level would leave no digits for the rest. */
function warnOfLevel({ name, series, observed }: Column): string[] {
  const [mean, sd] = [summarise("mean", observed), summarise("sd", observed)];
  const isRegressor = !series.modelled || series.lagRowsRead > 0;
  if (!isRegressor || !(sd > 0 && Math.abs(mean) > HIGHEST_LEVEL * sd)) return [];
  return [
    `${name} stays near ${shown(mean, 3)} with a standard deviation of only ${shown(sd, 2)}, so a regression on it loses most of its digits. Subtract its level with --bind.`,
  ];
}

function warnOfFewRows(
  { quantities, series }: ModelDescription,
  sampler: Sampler,
  data: ModelData,
  modelled: readonly number[],
): string[] {
  let values = 0;
  for (const { name } of series.filter((one) => one.modelled)) {
    const cells = data.series[name].values;
    const width = cells.length / data.rows;
    for (const row of modelled)
      for (let at = 0; at < width; at++) values += Number(!Number.isNaN(cells[row * width + at]));
  }
  const flat = quantities.filter(({ improper, reported }) => improper && reported);
  if (values === 0) return [];
  const has = `There are too few rows: ${plural(values, "modelled value")} for`;
  if (values < countOf(flat, sampler)) {
    return [
      `${has} ${countOf(flat, sampler)} parameters with flat priors, so the posterior is likely to be improper. Give more rows, or give ${listed(flat.map(({ name }) => name))} proper priors.`,
    ];
  }
  if (values >= Math.min(ENOUGH_VALUES, countOf(quantities, sampler))) return [];
  return [
    `${has} ${countOf(quantities, sampler)} parameters, so the results are mostly the prior. Check --from and --to, or give more rows.`,
  ];
}

function warnOfConstant({ name, series, observed }: Column, { demands }: ModelDescription): string {
  const mayCollapse =
    series.type === "vector" || demands?.continuous.some((one) => one.name === series.name);
  const effect = mayCollapse
    ? "A learned variance then falls as far as its prior lets it, and the posterior may be improper."
    : "It can show no spread and no change.";
  return `${name} is constant: it is ${shown(observed[0])} on every row. ${effect} Check --bind, --from and --to.`;
}

interface Scope {
  /** Leaves out rows that will not be modelled. */
  isUsed?: (row: number) => boolean;
  /** Whether it is too late for --from. */
  startIsFixed?: boolean;
}

interface Suited {
  sampler: Sampler;
  /** With their summaries. */
  data: ModelData;
  modelled: number[];
}

/** Refuses data that have zero density whatever the parameters are. */
export function requireSuited(
  module: SamplerModule,
  dataset: Dataset,
  { isUsed, startIsFixed = false }: Scope = {},
): Suited {
  const { description } = module;
  const sampler = bind(module, dataset);
  const data = { ...dataset.data, summaries: sampler.summaries() };
  const rows = new Rows(data.rows, data.sequenceStarts, description.lagRows);
  const modelled = [...rows.place.keys()].filter(
    (row) => rows.place[row] >= rows.lag && (isUsed?.(row) ?? true),
  );
  const faults = description.demands ? findFaults(description.demands, data, rows, modelled) : [];
  if (faults.length > 0) throw refusalOf(faults, description, { ...dataset, data }, startIsFixed);
  return { sampler, data, modelled };
}

/** As `requireSuited`, and returns warnings about data that merely fit the model badly. */
export function checkSuitability(module: SamplerModule, dataset: Dataset, scope?: Scope): string[] {
  const { description } = module;
  const { sampler, data, modelled } = requireSuited(module, dataset, scope);
  const all = columnsOf(description.series, data);
  const columns = all.filter(({ series }) => series.modelled);
  const isSmall = countOf(description.quantities, sampler) <= MOST_PARAMETERS_PROBED;
  const varying = columns.filter((column) => !isConstant(column));
  return [
    ...warnOfFewRows(description, sampler, data, modelled),
    // Among many columns of counts or of zeros and ones, a constant one is no surprise.
    ...columns
      .filter((column) => isConstant(column) && !(column.series.whole && varying.length > 0))
      .map((column) => warnOfConstant(column, description)),
    ...varying.flatMap((column) => warnOfTies(column, description, dataset)),
    ...varying.flatMap((column) => warnOfGrid(column, dataset)),
    ...all.flatMap(warnOfLevel),
    ...(isSmall ? warnOfPriorScale(module, data, varying) : []),
  ];
}
