import { existsSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../../user-error.js";
import type { Summary } from "../types.js";
import { withFileErrors } from "./files.js";
import { ENTRIES, FORMAT_VERSION, readJson, readManifest } from "./manifest.js";

export function readSummary(folder: string): Summary {
  return withFileErrors(`Cannot read ${folder}`, "Check the folder's permissions.", () => {
    checkIsReadableRun(folder);
    const path = join(folder, ENTRIES.summary);
    if (!existsSync(path)) {
      throw new UserError(
        `The run in ${folder} has not finished, so it has no summary.`,
        "Wait for it if it is still going. If it was stopped or failed, fit the model again.",
      );
    }
    const summary = readJson(path) as Partial<Summary> | undefined;
    if (!summary?.variables || !summary.labels || !Array.isArray(summary.warnings)) {
      throw new UserError(`${path} is damaged.`, "Restore it from a copy, or fit the model again.");
    }
    return summary as Summary;
  });
}

function checkIsReadableRun(folder: string): void {
  const manifest = readManifest(folder);
  if (!manifest) {
    throw new UserError(
      existsSync(folder)
        ? `${folder} is not a run folder: it has no valid ${ENTRIES.manifest}.`
        : `There is no folder ${folder}.`,
      "Give the folder that `stickle fit` wrote.",
    );
  }
  if (manifest.format_version > FORMAT_VERSION) {
    throw new UserError(
      `The run in ${folder} has format ${manifest.format_version}, and this Stickle reads up to format ${FORMAT_VERSION}.`,
      "Open it with a newer Stickle.",
    );
  }
}
