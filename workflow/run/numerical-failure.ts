import type { ModelDescription } from "../../runtime/description.js";
import { Rows } from "../../runtime/rows.js";
import type { ModelData, Sampler } from "../../runtime/sampler.js";
import { SamplingError } from "../../runtime/sampling-error.js";
import { isSamplingError } from "../data/sampling-errors.js";

/** The error for the first drawn value that is not finite, if there is one. */
export function nonFiniteDraw(
  sampler: Sampler,
  { quantities, dimensions, steps, lagRows }: ModelDescription,
  data: ModelData,
): SamplingError | undefined {
  const { place } = new Rows(data.rows, data.sequenceStarts, lagRows);
  const rowsAxis = dimensions.find(({ kind }) => kind === "rows")?.name ?? "";
  for (const { name, role, axes } of quantities) {
    if (role === "defined") continue;
    const axis = axes.indexOf(rowsAxis);
    const stride = axes.slice(axis + 1).reduce((size, one) => size * sampler.size(one), 1);
    const rowOf = (cell: number): number | undefined =>
      axis < 0 ? undefined : Math.floor(cell / stride) % data.rows;
    const values = sampler.read(name);
    // A path has no value in its lag rows.
    const cell = values.findIndex(
      (value, at) => !Number.isFinite(value) && (axis < 0 || place[rowOf(at) ?? 0] >= lagRows),
    );
    if (cell < 0) continue;
    const step = steps.findLast(({ writes }) => writes.includes(name));
    return new SamplingError(
      `${name} became ${values[cell]}${step ? `, in the step "${step.summary.slice(0, -1)}"` : ""}.`,
      "Its numbers may be out of range, or the posterior improper: tighten the priors, or rescale the data.",
      rowOf(cell),
    );
  }
  return undefined;
}

/** Adds to a sampler's error how far the run had come. `chain` is from 0. */
export function atSweep(error: unknown, chain: number, sweep: number): unknown {
  if (!isSamplingError(error)) return error;
  const { message, hint, row } = error;
  return new SamplingError(`${message} This was sweep ${sweep} of chain ${chain + 1}.`, hint, row);
}
