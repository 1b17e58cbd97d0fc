import { UserError } from "../base/user-error.js";

/** A number, or arrays of them nested as deep as the quantity has indices. */
export type Value = number | readonly Value[];

/** Last index fastest, as a sampler lays values out. */
export function flatten(value: unknown, option: string): number[] {
  const flat: unknown[] = [value].flat(Infinity);
  if (flat.every((item) => typeof item === "number" && Number.isFinite(item))) {
    return flat as number[];
  }
  throw new UserError(
    `${option} is ${JSON.stringify(value)}, which is not a number or an array of numbers.`,
    "Write it like 0.5, [0, 3] or [[0.9, 0.1], [0.2, 0.8]].",
  );
}

export function nest(values: number[], sizes: number[]): Value {
  if (sizes.length === 0) return values[0];
  const step = values.length / sizes[0];
  return Array.from({ length: sizes[0] }, (_, i) =>
    nest(values.slice(i * step, (i + 1) * step), sizes.slice(1)),
  );
}
