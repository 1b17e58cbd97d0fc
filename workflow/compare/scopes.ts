import { didYouMean } from "../base/did-you-mean.js";
import type { ModelSource } from "../inputs/load.js";
import { UserError } from "../base/user-error.js";

/** A model, and the names in it that an option may give a value. */
interface Holder {
  source: ModelSource;
  names: readonly string[];
}

export interface Scoped<Value> {
  value: Value;
  /** Whether it was written for this model, as in `MODEL:y`. */
  isOwn: boolean;
}

/** Deals out the values of `--bind` or `--set`, and refuses one that no model takes. */
export function dealOut<Value>(
  option: string,
  noun: string,
  given: Record<string, Value>,
  holders: readonly Holder[],
): Map<string, Scoped<Value>>[] {
  const dealt = holders.map(() => new Map<string, Scoped<Value>>());
  for (const [key, value] of Object.entries(given)) {
    const colon = key.lastIndexOf(":");
    const name = key.slice(colon + 1);
    const isOwn = colon >= 0;
    const reached = isOwn ? named(key.slice(0, colon), `${option} ${key}`, holders) : holders;
    const takers = reached.filter(({ names }) => names.includes(name));
    if (takers.length === 0) {
      const names = [...new Set(reached.flatMap((holder) => holder.names))];
      const subject =
        reached.length > 1 ? "none of the models has" : `${reached[0].source.name} has no`;
      throw new UserError(
        `${option} ${key}=...: ${subject} ${noun} "${name}".`,
        names.length === 0
          ? "Leave it out."
          : `${didYouMean(name, names)}Choose from ${names.join(", ")}.`,
      );
    }
    for (const taker of takers) {
      const values = dealt[holders.indexOf(taker)];
      if (isOwn || !values.has(name)) values.set(name, { value, isOwn });
    }
  }
  return dealt;
}

function named(model: string, written: string, holders: readonly Holder[]): Holder[] {
  const found = holders.filter(({ source }) => source.name === model || source.file === model);
  if (found.length > 0) return found;
  const names = [...new Set(holders.map(({ source }) => source.name))];
  throw new UserError(
    `${written}=...: "${model}" is not one of the models being compared.`,
    `${didYouMean(model, names)}Left of ":" goes one of ${names.join(", ")}.`,
  );
}
