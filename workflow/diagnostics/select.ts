import { summarise } from "../../runtime/math/summaries.js";

/** What `quantile` gives after a sort, in linear time. A NaN makes it NaN, and is not skipped. */
export function unsortedQuantile(values: Float64Array, probability: number): number {
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) return NaN;
  return summarise("quantile", values, probability);
}
