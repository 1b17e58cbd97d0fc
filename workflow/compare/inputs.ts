import { fileOptionsIn, flagOf } from "../data/format.js";
import type { ModelSource } from "../inputs/load.js";
import type { Settings } from "./settings.js";

export const INPUTS_FILE = "inputs.json";

/** What a folder's tables were made from. */
export interface ComparisonInputs {
  models: { file: string; text: string }[];
  /** As it was given; `null` for arrays. */
  data: string | null;
  /** Each flag that bears on the scores, with its value if it takes one. */
  options: string[][];
}

export function inputsOf(
  sources: readonly ModelSource[],
  data: string | undefined,
  settings: Settings,
): ComparisonInputs {
  const { bind = {}, set = {}, from, to, scoreFrom, target, without, horizon, window } = settings;
  const { refit, effort, replicates, seed } = settings;
  const { header, ...reading } = fileOptionsIn(settings);
  const written = (value: number): string => (value === Infinity ? "inf" : String(value));
  const values = {
    bind: Object.entries(bind).map(([name, formula]) => `${name}=${formula}`),
    set: Object.entries(set).map(([name, list]) => `${name}=${[list].flat().map(written)}`),
    ...{ from, to, scoreFrom, target, ...reading, header, noHeader: header === false },
    ...{ without: without?.join() || undefined, horizon: horizon > 1 && horizon, window, refit },
    ...{ effort, replicates, seed },
  };
  return {
    models: sources.map(({ file, text }) => ({ file, text })),
    data: data ?? null,
    options: Object.entries(values).flatMap(([key, given]) =>
      [given].flat().flatMap((value) => {
        if (value === undefined || value === false) return [];
        return [value === true ? [flagOf(key)] : [flagOf(key), String(value)]];
      }),
    ),
  };
}
