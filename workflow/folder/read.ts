import { existsSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../base/user-error.js";
import { withFileErrors } from "../base/files.js";
import type { Summary } from "../summary/types.js";
import { ENTRIES, FORMAT_VERSION, readJson, readManifest, type Manifest } from "./manifest.js";
import { resumeCommand, damaged } from "./messages.js";
import { notARun } from "./not-a-run.js";

/** Of a run that need not have finished. */
export function readRunManifest(folder: string): Manifest {
  const manifest = readingRun(folder, () => readableManifest(folder));
  const { description, options, data_options, versions } = manifest;
  const isWhole = typeof description?.source === "string" && description.constants;
  if (!isWhole || !options || !data_options || !versions)
    throw damaged(join(folder, ENTRIES.manifest));
  return manifest;
}

export function hasSummary(folder: string): boolean {
  return existsSync(join(folder, ENTRIES.summary));
}

export function readFinishedManifest(folder: string): Manifest {
  const manifest = readRunManifest(folder);
  if (hasSummary(folder)) return manifest;
  throw new UserError(
    `The run in ${folder} has not finished, so it has no summary.`,
    `Wait for it if it is still going. If it was stopped, go on with \`${resumeCommand(folder)}\`.`,
  );
}

export function readSummary(folder: string): Summary {
  readFinishedManifest(folder);
  return readingRun(folder, () => {
    const path = join(folder, ENTRIES.summary);
    const summary = readJson(path) as Partial<Summary> | undefined;
    if (!summary?.variables || !summary.labels || !Array.isArray(summary.warnings))
      throw damaged(path);
    return summary as Summary;
  });
}

function readingRun<Result>(folder: string, action: () => Result): Result {
  return withFileErrors(`Cannot read ${folder}`, "Check the folder's permissions.", action);
}

function readableManifest(folder: string): Manifest {
  const manifest = readManifest(folder);
  if (!manifest) throw notARun(folder);
  if (manifest.format_version > FORMAT_VERSION) {
    throw new UserError(
      `The run in ${folder} has format ${manifest.format_version}, and this Stickle reads up to format ${FORMAT_VERSION}.`,
      "Open it with a newer Stickle.",
    );
  }
  return manifest;
}
