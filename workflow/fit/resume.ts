import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ModelDescription } from "../../runtime/description.js";
import { readCurrentSummary } from "../folder/current-summary.js";
import type { SamplingOptions } from "../run/sampling-options.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";
import { furthestStretch } from "../folder/checkpoints.js";
import { readStoredDataset } from "../folder/dataset.js";
import {
  dataDifferences,
  modelDifferences,
  optionDifferences,
  requireSameLayout,
} from "../folder/differences.js";
import { ENTRIES, type Manifest } from "../folder/manifest.js";
import { damaged } from "../folder/messages.js";
import { hasSummary, readRunManifest } from "../folder/read.js";
import { changesLength, lengthened } from "./lengthen.js";
import type { RunOptions, Window } from "../run/types.js";
import { endOf, firstGoal } from "../run/windows.js";
import type { Summary } from "../summary/types.js";

/** What is left to do in a folder that holds a run. */
type Resumption =
  | { kind: "finished"; summary: Summary }
  /** It was stopped while its inputs were being stored. */
  | { kind: "start"; options: RunOptions; dataset: Dataset }
  | { kind: "go on"; options: RunOptions; dataset: Dataset; manifest: Manifest };

/** Refuses a model, data or options that are not the run's. `read` gives the data, if any were named. */
export function planResumption(
  folder: string,
  description: ModelDescription,
  read: (() => Dataset) | undefined,
  given: SamplingOptions,
  threads: number,
): Resumption {
  const manifest = readRunManifest(folder);
  const requireNone = (differences: string[]): void => {
    if (differences.length === 0) return;
    throw new UserError(
      `This is not the run that ${folder} holds. ${differences.join(" ")}`,
      "Give --resume and --out alone to go on with that run, or choose another --out for this one.",
    );
  };
  requireNone([
    ...modelDifferences(manifest.description, description),
    ...optionDifferences(manifest.options, given),
  ]);
  requireSameLayout(folder, manifest, description);
  const stored = readStoredDataset(folder);
  if (!stored && (hasSummary(folder) || existsSync(join(folder, ENTRIES.checkpoints))))
    throw damaged(join(folder, ENTRIES.data));
  if (stored && read) requireNone(dataDifferences(stored, read()));
  const dataset = stored ?? read?.();
  if (!dataset) {
    throw new UserError(
      `The run in ${folder} was stopped before it had stored its data.`,
      "Give the whole command again, with the data and --resume.",
    );
  }

  const summary = hasSummary(folder) ? readCurrentSummary(folder) : undefined;
  let options = { ...manifest.options, threads: Math.min(threads, manifest.options.chains) };
  if (changesLength(options, given))
    options = lengthened(options, given, keptWindow(folder, options, summary), dataset.data);
  if (summary && isOutcomeOf(summary, options)) return { kind: "finished", summary };
  if (summary?.updated) {
    throw new UserError(
      `The run in ${folder} cannot be lengthened: it has been updated to ${summary.updated.last_row}, and its chains know only the rows to ${summary.last_row}.`,
      "Fit the model again on the longer data, into another folder.",
    );
  }
  return stored
    ? { kind: "go on", options, dataset, manifest }
    : { kind: "start", options, dataset };
}

function keptWindow(folder: string, options: RunOptions, summary?: Summary): Window | undefined {
  if (!options.target) return firstGoal(options);
  const known = [furthestStretch(folder, options.chains)?.goal, summary, options.lengthenedFrom];
  return known.filter((window) => window !== undefined).sort((a, b) => endOf(b) - endOf(a))[0];
}

/** While a run is being lengthened, its folder still has the results of the shorter one. */
function isOutcomeOf(summary: Summary, options: RunOptions): boolean {
  const { target } = options;
  if (!target) return !summary.target && summary.draws === options.draws;
  return (
    summary.target?.ess === target.ess &&
    summary.target.max_sweeps === target.maxSweeps &&
    endOf(summary) >= endOf(firstGoal(options))
  );
}
