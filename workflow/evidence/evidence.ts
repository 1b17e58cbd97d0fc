import { availableParallelism } from "node:os";
import type { ModelDescription } from "../../runtime/description.js";
import type { ModelData, SamplerModule } from "../../runtime/sampler.js";
import { loadSampler } from "../compile/compile.js";
import { datasetFor, type DataOptions } from "../data/dataset.js";
import { checkSuitability } from "../data/suitability/check.js";
import type { Table } from "../data/table.js";
import { dateNumbers, firstRowFrom } from "../data/window.js";
import { checkPlace, runPasses, type PassPlace } from "./passes.js";
import { elementsOf } from "../forecast/subjects.js";
import { chosenElements, keepingOnly, requireMarginal } from "../forecast/marginal.js";
import type { ModelOptions, ModelSource } from "../inputs/load.js";
import { checkDataSize } from "../base/limits.js";
import { requirePassesFit } from "../limits/passes.js";
import { inDataTerms } from "../data/sampling-errors.js";
import { modelledRows, select, wholeCoverage, withSummariesOf } from "../sequential/coverage.js";
import { checkedPasses, type PassOptions } from "../sequential/effort.js";
import type { EvidenceTask } from "../sequential/evidence-pass.js";
import { lateBreaks } from "../sequential/late-breaks.js";
import { LARGEST_TRUSTED_ERROR, poolEvidence } from "../sequential/pooling.js";
import { requireProperPriors, requireRowOrder } from "../sequential/row-order.js";
import { listed } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";

export interface EvidenceSettings extends ModelOptions, DataOptions, PassOptions, PassPlace {
  /** The first row to cover. Earlier ones serve only as lags. */
  scoreFrom?: string | number;
  /** Modelled series or elements, such as `y[2]`, to condition on. */
  given?: readonly string[];
}

export interface Evidence {
  model: string;
  log_evidence: number;
  /** The Monte Carlo standard error. */
  mcse: number;
  /** What the evidence is conditional on, if anything, with its own log evidence. */
  given?: { names: string[]; log_evidence: number; mcse: number };
  /** The rows whose data it is the density of; lag rows are not among them. */
  rows_scored: number;
  first_scored: string;
  last_scored: string;
  effort: number;
  replicates: number;
  /** Each replicate's own estimate. */
  passes: number[];
  sweeps: number;
  seed: number;
  warnings: string[];
}

/** The rows from a date on, with the lag rows before them. */
function fromDate(
  whole: Dataset,
  date: string | number,
  { lagRows, name }: ModelDescription,
): Dataset {
  const dates = dateNumbers(whole);
  const first = dates[firstRowFrom(whole, "--score-from", date)];
  const coverage = wholeCoverage(whole.data, lagRows).map((span) => {
    if (lagRows > 0 && dates[span.from - 1] >= first) {
      throw new UserError(
        `${name} cannot cover ${whole.rowHeading} ${whole.rowNames[span.from - 1]}, since it needs that row as a lag.`,
        `Give --score-from ${whole.rowNames[span.from]} or later.`,
      );
    }
    let { from } = span;
    while (from < span.to && dates[from] < first) from++;
    return { ...span, from };
  });
  const { data, placeOf } = select(whole.data, coverage, lagRows);
  return { ...whole, data, rowNames: whole.rowNames.filter((_, row) => placeOf[row] >= 0) };
}

function cautions(description: ModelDescription, mcse: number, effort: number): string[] {
  const summarised = description.series.filter((one) => one.summarised).map(({ name }) => name);
  const seen = `The model takes constants from ${listed(summarised)}, such as a mean or a variance, so its prior has seen the data. That flatters the evidence: write numbers in their place before you quote a Bayes factor.`;
  const rough = `The replicates are far apart, so the estimate is more likely too low than too high, and its error is itself rough. Run it again with --effort ${4 * effort}; vague priors and regimes that appear late both need more.`;
  return [
    ...(summarised.length > 0 ? [seen] : []),
    ...(mcse <= LARGEST_TRUSTED_ERROR ? [] : [rough]),
  ];
}

/** The given cells alone, under the prior that the whole data set. Their evidence is the divisor. */
function givenPart(
  source: ModelSource,
  module: SamplerModule,
  data: ModelData,
  names: readonly string[],
): { names: string[]; data: ModelData } | undefined {
  if (names.length === 0) return undefined;
  const { description } = module;
  requireMarginal(names, source, description, data);
  const chosen = chosenElements(names, description, data);
  if (chosen.length === elementsOf(description, data).length) {
    throw new UserError(
      `--given names all that ${description.name} models, which leaves nothing to score.`,
      "Name only the predictors, as in --given 'y[2]'.",
    );
  }
  const kept = keepingOnly(chosen, description, data);
  return { names: chosen.map(({ name }) => name), data: withSummariesOf(module, kept, data) };
}

export async function estimateEvidence(
  source: ModelSource,
  table: Table | undefined,
  settings: EvidenceSettings,
  onRead?: (dataset: Dataset) => void,
): Promise<Evidence> {
  const { effort, replicates, seed } = checkedPasses(settings);
  checkPlace(settings);
  const { code, module } = await loadSampler(source, { ...settings, freePaths: true });
  const { description } = module;
  requireProperPriors(description, "has no evidence");
  requireRowOrder(description, "given an evidence");
  const whole = datasetFor(description, table, settings);
  const { scoreFrom } = settings;
  const dataset = scoreFrom === undefined ? whole : fromDate(whole, scoreFrom, description);
  onRead?.(dataset);
  const threads = Math.max(1, Math.min(replicates, settings.threads ?? availableParallelism()));
  if (settings.executor === "slurm") checkDataSize(dataset.data);
  else requirePassesFit(module, dataset, effort, threads);
  dataset.warnings.push(...checkSuitability(module, dataset));

  const given = givenPart(source, module, dataset.data, settings.given ?? []);
  const parts = given ? [dataset.data, given.data] : [dataset.data];
  const tasks = parts.flatMap((data, part) =>
    Array.from({ length: replicates }, (_, at): EvidenceTask => {
      return { kind: "evidence", data, effort, seed, replicate: part * replicates + at };
    }),
  );
  const finished = await runPasses({ code, module }, tasks, { ...settings, threads }).catch(
    (error) => Promise.reject(inDataTerms(error, dataset)),
  );

  const logs = finished.map(({ result }) => result.logEvidence);
  const joint = poolEvidence(logs.slice(0, replicates));
  const marginal = given ? poolEvidence(logs.slice(replicates)) : { value: 0, mcse: 0 };
  if (joint.value === -Infinity || marginal.value === -Infinity) {
    throw new UserError(
      "The requirements on paths held in no draw given the data, so the evidence is too small to measure.",
      "Raise --effort, or write the restriction into the path's own distribution.",
    );
  }
  const mcse = Math.hypot(joint.mcse, marginal.mcse);
  const dates = dateNumbers(dataset);
  const covered = modelledRows(dataset.data, description.lagRows).sort(
    (a, b) => dates[a] - dates[b],
  );
  return {
    model: description.name,
    log_evidence: joint.value - marginal.value,
    mcse,
    ...(given && {
      given: { names: given.names, log_evidence: marginal.value, mcse: marginal.mcse },
    }),
    rows_scored: covered.length,
    first_scored: dataset.rowNames[covered[0]],
    last_scored: dataset.rowNames[covered[covered.length - 1]],
    effort,
    replicates,
    passes: logs.slice(0, replicates).map((log, at) => log - (logs[replicates + at] ?? 0)),
    sweeps: finished.reduce((sum, { result }) => sum + result.sweeps, 0),
    seed,
    warnings: [
      ...dataset.warnings,
      ...cautions(description, mcse, effort),
      ...lateBreaks(description, covered.length),
    ],
  };
}
