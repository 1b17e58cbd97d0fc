import type { Diagnostic, ExplainedStep, Explanation } from "./compiler/api.js";
import { listModels, type BundledModel } from "./workflow/inputs/bundled.js";
import { compareModels } from "./workflow/compare/compare.js";
import { compareEach } from "./workflow/compare/each/compare-each.js";
import type { ColumnsComparison, CompareEachOptions } from "./workflow/compare/each/types.js";
import type { CompareOptions } from "./workflow/compare/settings.js";
import type { Comparison, RankedModel } from "./workflow/compare/types.js";
import {
  checkSource,
  compileOneFile,
  compileTypeScript,
  loadSampler,
  planSource,
} from "./workflow/compile/compile.js";
import type { DataOptions } from "./workflow/data/dataset.js";
import type { FileOptions } from "./workflow/data/format.js";
import {
  estimateEvidence,
  type Evidence,
  type EvidenceSettings,
} from "./workflow/evidence/evidence.js";
import type { ExecutorOptions } from "./workflow/executors/open-runner.js";
import { cancelJobs, type Cancelled } from "./workflow/executors/slurm/cancel.js";
import { fitSampler, type Fit, type RunSettings } from "./workflow/fit/fit-sampler.js";
import {
  forecastRun,
  type ForecastOptions,
  type WrittenForecast,
} from "./workflow/forecast/forecast-run.js";
import type { Forecast } from "./workflow/forecast/types.js";
import {
  loadModel,
  loadTable,
  type DataInput,
  type ModelInput,
  type ModelOptions,
} from "./workflow/inputs/load.js";
import { readCurrentSummary } from "./workflow/folder/current-summary.js";
import { updateRun, type Update, type UpdateOptions } from "./workflow/online/update.js";
import { writeReport, type ReportOptions, type WrittenReport } from "./workflow/report/report.js";
import { storedSampler } from "./workflow/folder/reopen.js";
import { requireKnownOptions } from "./workflow/inputs/option-names.js";
import type { Progress } from "./workflow/run/types.js";
import { scoreRun, type ScoreOptions } from "./workflow/score/score-run.js";
import type { Score } from "./workflow/score/types.js";
import {
  simulateModel,
  type Simulation,
  type SimulationOptions,
} from "./workflow/simulate/simulate.js";
import type { Summary, VariableSummary } from "./workflow/summary/types.js";
import type { Check } from "./workflow/verify/check.js";
import { verifyModel, type Verification, type VerifySettings } from "./workflow/verify/verify.js";

export { ModelError } from "./compiler/format-diagnostic.js";
export { UserError } from "./workflow/base/user-error.js";
export type {
  BundledModel,
  Cancelled,
  ColumnsComparison,
  CompareEachOptions,
  CompareOptions,
  Comparison,
  DataInput,
  DataOptions,
  Diagnostic,
  Evidence,
  ExecutorOptions,
  ExplainedStep,
  Explanation,
  FileOptions,
  Fit,
  Forecast,
  ForecastOptions,
  ModelInput,
  ModelOptions,
  Progress,
  RankedModel,
  ReportOptions,
  Score,
  ScoreOptions,
  Simulation,
  Summary,
  Update,
  UpdateOptions,
  VariableSummary,
  Verification,
  Check as VerificationCheck,
  WrittenForecast,
  WrittenReport,
};

export type CheckOptions = Pick<ModelOptions, "set">;

export interface ExplainOptions extends ModelOptions {
  /** With "map", the steps of the search. "mcmc" and "smc" share their sweep. */
  method?: "mcmc" | "smc" | "map";
}

export interface CompileOptions extends ModelOptions {
  /** "typescript", the default, imports `stickle/runtime`; "javascript" depends on nothing. */
  format?: "typescript" | "javascript";
  /** How the "javascript" sampler fits. The TypeScript serves "mcmc" and "smc" alike. */
  method?: "mcmc" | "smc" | "map";
}

export interface FitOptions extends ModelOptions, RunSettings {}

export type ResumeOptions = Pick<
  RunSettings,
  "draws" | "ess" | "maxSweeps" | "checkpointEvery" | "onProgress" | keyof ExecutorOptions
>;

export type EvidenceOptions = EvidenceSettings;

export interface SimulateOptions extends Pick<ModelOptions, "set">, SimulationOptions {
  /** Supplies covariates, sequences, sizes, presample rows and what the priors summarise. */
  data?: DataInput;
}

export interface VerifyOptions extends VerifySettings {
  /** Supplies covariates, presample rows and what the priors summarise. */
  data?: DataInput;
}

/** Every mistake and warning in a model. */
export function check(model: ModelInput, options: CheckOptions = {}): Diagnostic[] {
  requireKnownOptions("check", options);
  return checkSource(loadModel(model), options);
}

/** The steps of the sampler that the model gets. */
export function explain(model: ModelInput, options: ExplainOptions = {}): Explanation {
  requireKnownOptions("explain", options);
  return planSource(loadModel(model), options).explanation;
}

/** The source text of the model's sampler. */
export async function compile(model: ModelInput, options: CompileOptions = {}): Promise<string> {
  requireKnownOptions("compile", options);
  const compileTo = options.format === "javascript" ? compileOneFile : compileTypeScript;
  return (await compileTo(loadModel(model), options)).code;
}

/** Runs the chains on worker threads and writes a run folder. */
export async function fit(
  model: ModelInput,
  data?: DataInput,
  options: FitOptions = {},
): Promise<Fit> {
  requireKnownOptions("fit", options);
  return fitSampler(
    await loadSampler(loadModel(model), options),
    await loadTable(data, options),
    options,
  );
}

/** Goes on with the run in a folder, or lengthens it, from the model and data stored there. */
export async function resume(folder: string, options: ResumeOptions = {}): Promise<Fit> {
  requireKnownOptions("resume", options);
  const settings = { ...options, out: folder, resume: true };
  return fitSampler(await storedSampler(folder), undefined, settings);
}

/** The summary of a finished run. */
export function summary(folder: string): Summary {
  return readCurrentSummary(folder);
}

/** Writes the figures of a run or a comparison as one web page that opens offline. */
export async function report(folder: string, options: ReportOptions = {}): Promise<WrittenReport> {
  requireKnownOptions("report", options);
  return writeReport(folder, options);
}

/** The log marginal likelihood, with its Monte Carlo error. */
export async function evidence(
  model: ModelInput,
  data: DataInput,
  options: EvidenceOptions = {},
): Promise<Evidence> {
  requireKnownOptions("evidence", options);
  return estimateEvidence(loadModel(model), await loadTable(data, options), options);
}

/** Simulates the rows that follow a run's data, and writes the results into the run folder. */
export async function forecast(folder: string, options: ForecastOptions): Promise<WrittenForecast> {
  requireKnownOptions("forecast", options);
  return forecastRun(folder, options);
}

/** Takes the rows added since into a run, and forecasts the next. */
export async function update(
  folder: string,
  data: DataInput,
  options: UpdateOptions = {},
): Promise<Update> {
  requireKnownOptions("update", options);
  return updateRun(folder, data, options);
}

/** The log score of new sequences under a run's draws, and each row's likeliest regime. */
export async function score(
  folder: string,
  data: DataInput,
  options: ScoreOptions = {},
): Promise<Score> {
  requireKnownOptions("score", options);
  return scoreRun(folder, data, options);
}

/** Ranks models on each of many columns, and over them all. */
export function compare(
  models: readonly ModelInput[],
  data: DataInput,
  options: CompareEachOptions,
): Promise<ColumnsComparison>;
/** Ranks models by their out-of-sample log score, and writes the scores by date to a folder. */
export function compare(
  models: readonly ModelInput[],
  data: DataInput,
  options: CompareOptions,
): Promise<Comparison>;
export async function compare(
  models: readonly ModelInput[],
  data: DataInput,
  options: CompareOptions & Partial<CompareEachOptions>,
): Promise<Comparison | ColumnsComparison> {
  requireKnownOptions("compare", options);
  const given = { ...options, dataPath: typeof data === "string" ? data : undefined };
  const [sources, { each }] = [[models].flat().map(loadModel), options];
  const table = await loadTable(data, options);
  if (each === undefined) return compareModels(sources, table, given);
  return compareEach(sources, table, { ...given, each });
}

/** Ends the Slurm jobs of a folder, and keeps what they have done. */
export function cancel(folder: string): Promise<Cancelled> {
  return cancelJobs(folder);
}

/** Data from the model's prior, or from given values of its parameters. */
export async function simulate(
  model: ModelInput,
  options: SimulateOptions = {},
): Promise<Simulation> {
  requireKnownOptions("simulate", options);
  const { module } = await loadSampler(loadModel(model), options);
  return simulateModel(module, await loadTable(options.data, options), options);
}

/** Tests the model's sampler against the model itself. */
export async function verify(
  model: ModelInput,
  options: VerifyOptions = {},
): Promise<Verification> {
  requireKnownOptions("verify", options);
  return verifyModel(loadModel(model), await loadTable(options.data, options), options);
}

/** The bundled models. */
export function models(): BundledModel[] {
  return listModels();
}
