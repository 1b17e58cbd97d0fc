import type { Dataset } from "./types.js";

/** The number of a row's sequence, from 1, where there are several: dates repeat among them. */
export function sequenceOf({ data }: Dataset, row: number): { sequence?: number } {
  const starts = data.sequenceStarts;
  return starts.length > 1 ? { sequence: starts.findLastIndex((start) => start <= row) + 1 } : {};
}

export function inSequence(text: string, { sequence }: { sequence?: number }): string {
  return sequence === undefined ? text : `${text} in sequence ${sequence}`;
}
