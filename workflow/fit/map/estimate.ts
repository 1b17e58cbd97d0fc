import type { SearchDescription } from "../../../runtime/description.js";
import type { SamplerModule, Snapshot } from "../../../runtime/sampler.js";
import { runInProcess } from "../in-process.js";
import type { FinishedRun } from "../../run/course.js";
import { checkOptions } from "../../run/options.js";
import { rowResults, type RowResults } from "../../run/row-results.js";
import { inDataTerms } from "../../data/sampling-errors.js";
import type { MapOptions, RunOptions } from "../../run/types.js";
import { summarise } from "../../summary/summarise.js";
import { listed, plural } from "../../base/text.js";
import { UserError } from "../../base/user-error.js";
import type { Dataset } from "../../data/types.js";
import type { Estimate } from "../../diagnostics/estimates.js";
import type { MapSummary, Summary } from "../../summary/types.js";
import { scoreHeldOut } from "./held-out.js";
import { findOptimum, type Optimum } from "./search.js";

/** Restarts whose objectives differ by less have, as good as always, found the same labels. */
const SAME_OBJECTIVE = 0.01;

interface PointEstimate {
  /** The estimate as a run of one draw, which numbers and tabulates regimes as any run does. */
  run: FinishedRun;
  summary: Summary;
  rows: RowResults;
}

export function checkSearchable(
  { description }: SamplerModule,
  dataset: Dataset,
  options: RunOptions,
): void {
  checkOptions(options, description);
  if (!description.search) {
    throw new UserError(
      "This sampler was not compiled for --method map.",
      "Give --method map to `stickle compile`.",
    );
  }
  for (const { name, modelled } of description.series) {
    const { values } = dataset.data.series[name];
    const width = values.length / dataset.data.rows;
    const { sequenceStarts } = dataset.data;
    const isLag = (row: number): boolean =>
      sequenceStarts.some((start) => row >= start && row < start + description.lagRows);
    const gap = values.findIndex(
      (value, at) => Number.isNaN(value) && !isLag(Math.floor(at / width)),
    );
    if (!modelled || gap < 0) continue;
    throw new UserError(
      `--method map needs complete data, and ${name} is missing at ${dataset.rowHeading} ${dataset.rowNames[Math.floor(gap / width)]}. A mode would fill the gap with no noise, and shrink the variances.`,
      "Choose complete rows with --from and --to, drop the incomplete ones from the file, or leave --method out.",
    );
  }
}

/** `all` has the held-out rows as well, if there are any. */
export function estimateAtMode(
  module: SamplerModule,
  dataset: Dataset,
  options: RunOptions,
  all?: Dataset,
): PointEstimate {
  try {
    const optimum = findOptimum(module, dataset.data, options.map as MapOptions, options.seed);
    const run = runInProcess(heldAt(module, optimum.state), dataset, options);
    const map = summariseSearch(optimum, module.description.search as SearchDescription);
    if (all) map.held_out = scoreHeldOut(module, dataset, all, optimum);
    const summary = asPoint(summarise(run), map, dataset, options.map as MapOptions);
    summary.warnings.push(...warnOfSpreads(module.description.search as SearchDescription));
    return { run, summary, rows: pointRows(rowResults(run.posterior)) };
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
}

function warnOfSpreads({ understated }: SearchDescription): string[] {
  if (understated.length === 0) return [];
  return [
    `The estimate of ${listed(understated)} rests on values at their modes, which lie closer together than the posterior has them. The spread that it implies can be many times too narrow: for that, leave --method out.`,
  ];
}

function heldAt({ description, createSampler }: SamplerModule, state: Snapshot): SamplerModule {
  return {
    description,
    createSampler(data, random) {
      const sampler = createSampler(data, random);
      return { ...sampler, initialise: () => sampler.restore(state), sweep: () => {} };
    },
  };
}

function summariseSearch({ best, restarts }: Optimum, roles: SearchDescription): MapSummary {
  const objective = restarts[best].objective as number;
  const isAsGood = (other: number | null): boolean =>
    other !== null && other < objective + SAME_OBJECTIVE;
  return {
    objective,
    best_restart: best + 1,
    reached_by: restarts.filter((restart) => isAsGood(restart.objective)).length,
    restarts,
    integrated_out: roles.integrated,
    at_modes: roles.atModes,
  };
}

function withoutSpread<Key extends string, Full extends Estimate>(
  estimates: Record<Key, Full>,
): Record<Key, Full> {
  const point = (estimate: Full): object => ({
    ...Object.fromEntries(Object.keys(estimate).map((statistic) => [statistic, null])),
    mean: estimate.mean,
  });
  const entries = Object.entries<Full>(estimates).map(([name, one]) => [name, point(one)]);
  return Object.fromEntries(entries);
}

/** One draw has quantiles and shares of draws, but they would pass for a posterior's. */
function asPoint(
  summary: Summary,
  map: MapSummary,
  dataset: Dataset,
  options: MapOptions,
): Summary {
  const { converged } = map.restarts[map.best_restart - 1];
  const failed = map.restarts.filter(({ objective }) => objective === null).length;
  const warnings = [
    !converged &&
      `The best restart had not settled when it was stopped. Raise --max-sweeps from ${options.maxSweeps}; if the objective keeps falling, the model has no mode.`,
    map.reached_by === 1 &&
      options.restarts > 1 &&
      "Only one restart reached the lowest objective, so a lower one may exist. Raise --restarts.",
    failed > 0 && `${plural(failed, "restart")} reached no point with a finite objective.`,
  ];
  const labels = Object.entries(summary.labels).map(([name, one]) => {
    const regimes = one.regimes.map((each) => ({
      ...each,
      parameters: withoutSpread(each.parameters),
    }));
    return [name, { ...one, regimes, occupied: [], occupied_by_chain: [] }];
  });
  return {
    ...summary,
    method: "map",
    map,
    chains: 0,
    draws: 0,
    converged,
    warnings: [...dataset.warnings, ...warnings.filter((warning) => warning !== false)],
    variables: withoutSpread(summary.variables),
    labels: Object.fromEntries(labels),
  };
}

/** Each row's parameters in force and defined paths, without bands or probabilities. */
function pointRows(results: RowResults): RowResults {
  return Object.fromEntries(
    Object.entries(results).flatMap(([name, values]) =>
      name.endsWith(".mean") ? [[name.slice(0, -".mean".length), values]] : [],
    ),
  );
}
