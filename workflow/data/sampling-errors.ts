import type { SamplingError } from "../../runtime/sampling-error.js";
import { UserError } from "../base/user-error.js";
import { placeOfRow } from "./sequences.js";
import type { Dataset } from "./types.js";

/** By name, since a sampler compiled to one file carries its own copy of the class. */
export function isSamplingError(error: unknown): error is SamplingError {
  return error instanceof Error && error.name === "SamplingError";
}

/** A sampler knows rows only by number. Any other error is returned as it is. */
export function inDataTerms(error: unknown, dataset: Dataset): unknown {
  if (!isSamplingError(error)) return error;
  const { row, message, hint } = error;
  if (row === undefined) return new UserError(message, hint);
  return new UserError(`At ${placeOfRow(dataset, row)}: ${message}`, hint);
}
