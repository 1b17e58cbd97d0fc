import type { Factor } from "../graph/graph.js";
import type { Domain, Interval, Term } from "../term/term.js";
import type { OwnDensity } from "./own.js";

export interface Parameter {
  /** Its spellings, of which exactly one is given. */
  names: readonly string[];
  /** Whether the name may be left out. Only where textbooks agree. */
  positional?: true;
  valid?: Interval;
}

export type ScalarArgs = Readonly<Record<string, Term>>;

export interface Family {
  name: string;
  /** Present if a `logdensity` line gives it. */
  own?: OwnDensity;
  parameters: readonly Parameter[];
  domain: Domain;
  support(factor: Factor): Interval;
  /** Whether a value at an end of the support is refused, as its density may be 0 or infinite. */
  isOpen?: true;
  /** For a scalar family, the arguments of its namesake in the runtime. */
  runtimeArgs?(args: ScalarArgs): Term[];
  /** Whole, with its constants. Truncation is the caller's to add. */
  logDensity(factor: Factor): Term;
  /**
   * The log density up to a constant as a sum, so that a kernel can drop and hoist its parts.
   * NaN stands for an invalid parameter.
   */
  logTerms?(factor: Factor): Term[];
  /** Such terms for the steps that need gradients. They too must be NaN for an invalid parameter. */
  smoothTerms?(factor: Factor): Term[];
}

export const POSITIVE: Interval = { low: 0, high: Infinity };
export const UNIT: Interval = { low: 0, high: 1 };

export function scalarArgs(factor: Factor): ScalarArgs {
  return Object.fromEntries(Object.entries(factor.args).map(([name, { body }]) => [name, body]));
}
