import type { ModelDescription } from "../../runtime/description.js";
import { Random } from "../../runtime/random.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import { finiteOrNull } from "../diagnostics/estimates.js";
import type { StoredStates } from "../folder/states.js";
import { inDataTerms } from "../data/sampling-errors.js";
import { requireRowOrder } from "../sequential/row-order.js";
import { listed, percent, plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";
import { hasHeavyTails } from "../diagnostics/tails.js";
import { extend } from "./extend.js";
import { readFuture, type Outlook } from "./future.js";
import { conditionOn, scenariosOf, valuesOf, withScenario } from "./given.js";
import { Paths } from "./paths.js";
import { checkedSettings } from "./settings.js";
import { quantileName, summariseRow, surviving } from "./statistics.js";
import { subjectsOf, type Subjects } from "./subjects.js";
import type {
  Forecast,
  ForecastDraws,
  ForecastRequest,
  ForecastRow,
  RowEstimates,
} from "./types.js";

/** Each takes 8 bytes. */
const MOST_NUMBERS = 5e7;
const MOST_NAMED = 6;
/** Under given cells, the paths are resampled from this many times as many weighted ones. */
const TRIES_A_PATH = 5;

/** The predictive distribution of the rows that follow those which the states cover. */
export function forecastFrom(
  module: SamplerModule,
  stored: StoredStates,
  request: ForecastRequest,
): Forecast {
  return drawForecast(module, stored, request).forecast;
}

/** The same, with the paths that it summarises. */
export function drawForecast(
  module: SamplerModule,
  { dataset, chains }: StoredStates,
  request: ForecastRequest,
): { forecast: Forecast; draws: ForecastDraws } {
  const { description } = module;
  const { horizon, given, draws, quantiles, seed } = checkedSettings(request);
  requireRowOrder(description, "forecast");
  const sampler = module.createSampler(dataset.data, new Random(seed));
  const subjects = subjectsOf(description, dataset.data, sampler);
  const hasGiven = Object.keys(given).length > 0;
  const scenarios = hasGiven ? scenariosOf(given, description, dataset.data) : [[]];
  const tries = hasGiven ? TRIES_A_PATH * draws : draws;
  const copies = hasGiven ? TRIES_A_PATH + scenarios.length : dataset.data.sequenceStarts.length;
  checkSize(horizon, draws, copies * (subjects.elements.length || 1));
  const future = readFuture(dataset, description, horizon, request.future);
  const extended = extend(dataset, description, future);
  const cautions: string[] = [];
  const bundles = scenarios.map((scenario) => {
    const paths = new Paths(module, withScenario(extended, scenario), subjects, tries, hasGiven);
    try {
      paths.simulate(chains, seed, request.fewestStates);
    } catch (error) {
      throw inDataTerms(error, extended.dataset);
    }
    if (hasGiven) cautions.push(...conditionOn(scenario, paths, draws, seed));
    return paths;
  });

  const places = future.outlooks.flatMap(({ name, dates }) =>
    dates.map((date, at) => ({ ...inSequence(name), step: at + 1, date })),
  );
  const rows = bundles.flatMap((paths, scenario) =>
    places.map((place, row): ForecastRow => {
      const cells = subjects.elements.map((element, at) => ({
        element,
        draws: paths.values[at][row],
      }));
      return {
        ...(hasGiven && { given: valuesOf(scenarios[scenario]) }),
        ...place,
        lost: draws - paths.survivorsAt(row),
        ...summariseRow(cells, quantiles),
        regimes: regimesAt(row, paths, subjects),
      };
    }),
  );
  const values = subjects.elements.map((_, at) => bundles.flatMap((one) => one.values[at]));
  const [paths] = bundles;
  const forecast: Forecast = {
    model: description.name,
    row_heading: dataset.rowHeading,
    origins: future.outlooks.map(({ name, end, frequency }) => ({
      ...inSequence(name),
      date: dataset.rowNames[end - 1],
      frequency,
    })),
    ...(dataset.elements && { elements: dataset.elements }),
    horizon,
    draws,
    states: paths.states,
    seed,
    quantiles: quantiles.map(quantileName),
    rows,
    missing: hasGiven ? [] : missingRows(dataset, future.outlooks, paths, subjects, quantiles),
    warnings: [
      ...future.warnings,
      ...cautions,
      ...warnOfLostPaths(rows, draws),
      ...warnOfTails(rows, values, subjects),
      ...warnOfRequirements(description),
      ...warnOfFactors(description),
    ],
  };
  const named = subjects.elements.map(({ name }, at) => [name, values[at]]);
  return { forecast, draws: Object.fromEntries(named) };
}

function checkSize(horizon: number, draws: number, cellsAStep: number): void {
  const numbers = horizon * cellsAStep * Math.max(draws, 100);
  if (numbers <= MOST_NUMBERS) return;
  throw new UserError(
    `${plural(draws, "path")} of ${plural(horizon, "step")}, with ${plural(cellsAStep, "value")} a step, are too many to hold.`,
    `Lower --draws or --horizon: the limit is ${plural(MOST_NUMBERS, "value")}.`,
  );
}

function inSequence(name: string | undefined): { sequence?: string } {
  return name === undefined ? {} : { sequence: name };
}

function regimesAt(row: number, paths: Paths, { labels }: Subjects): ForecastRow["regimes"] {
  const survivors = paths.survivorsAt(row);
  const share = (count: number): number | null => finiteOrNull(count / survivors);
  return Object.fromEntries(
    labels.map(({ name, size }, path) => {
      const counts = paths.regimesAt(path, row);
      const finite = size ? { probabilities: counts.byLabel.map(share) } : {};
      return [name, { changed: share(counts.changed), new: share(counts.new), ...finite }];
    }),
  );
}

function missingRows(
  { rowNames }: Dataset,
  outlooks: readonly Outlook[],
  paths: Paths,
  { missing }: Subjects,
  quantiles: readonly number[],
): RowEstimates[] {
  const cellsByRow = new Map<number, number[]>();
  missing.forEach(({ row }, cell) => cellsByRow.set(row, [...(cellsByRow.get(row) ?? []), cell]));
  return [...cellsByRow].map(([row, cells]) => ({
    ...inSequence(outlooks.find(({ end }) => row < end)?.name),
    date: rowNames[row],
    ...summariseRow(
      cells.map((cell) => ({
        element: missing[cell].element,
        draws: Float64Array.from(paths.missing, (state) => state[cell]),
      })),
      quantiles,
    ),
  }));
}

function warnOfLostPaths(rows: readonly ForecastRow[], draws: number): string[] {
  const worst = rows.reduce((most, row) => (row.lost >= most.lost ? row : most));
  if (worst.lost === 0) return [];
  const where = worst.sequence === undefined ? "" : ` of sequence "${worst.sequence}"`;
  return [
    `By step ${worst.step}${where}, ${worst.lost} of ${plural(draws, "path")} (${percent(worst.lost / draws)}) had left the model's support: ` +
      "a parameter such as a variance became invalid, a requirement failed or a value overflowed. " +
      "Each step's figures are over the paths that remain.",
  ];
}

function warnOfTails(
  rows: readonly ForecastRow[],
  values: Float64Array[][],
  { elements }: Subjects,
): string[] {
  const places = elements.flatMap(({ name, levels }, element) => {
    const steps = rows
      .filter((_, row) => !levels && hasHeavyTails(surviving(values[element][row])))
      .map(({ step }) => step);
    if (steps.length === 0) return [];
    const first = steps.reduce((least, step) => Math.min(least, step));
    return [`${name} (${steps.length > 1 ? "first " : ""}at step ${first})`];
  });
  if (places.length === 0) return [];
  const shown = places.length > MOST_NAMED ? [...places.slice(0, MOST_NAMED), "others"] : places;
  return [
    `The draws do not settle the mean and sd of ${listed(shown)}: a few extreme paths dominate them, and they may not exist. Rely on the quantiles.`,
  ];
}

function warnOfRequirements({ rowOrder }: ModelDescription): string[] {
  return rowOrder.requirements === "whole path"
    ? [
        "A requirement on the whole path holds for the fitted rows, but is not put on those to come.",
      ]
    : [];
}

function warnOfFactors({ factors }: ModelDescription): string[] {
  if (factors !== "rows") return [];
  return [
    "A factor has no values to draw, and is not put on the rows to come. For a pool, the chance of each label is the weight to give that model's own forecast.",
  ];
}
