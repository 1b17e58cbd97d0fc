import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Library from "../index.js";
import type { Random } from "../runtime/random.js";
import type { ModelData, SamplerModule } from "../runtime/sampler.js";
import { DIST_FOLDER } from "./session.js";

export type Built = SamplerModule & { Random: typeof Random };

/** The library as built, not as its source now stands. */
export function library(): Promise<typeof Library> {
  return import(pathToFileURL(join(DIST_FOLDER, "index.js")).href);
}

/** A model's one-file sampler, to be driven sweep by sweep. Building it also fills the cache. */
export async function built(
  model: Library.ModelInput,
  options: Library.ModelOptions & { method?: "map" } = {},
): Promise<Built> {
  const code = await (await library()).compile(model, { ...options, format: "javascript" });
  return import(`data:text/javascript,${encodeURIComponent(code)}`);
}

/** One sequence of a series `y`, with `size` numbers to a row. */
export function seriesData(values: Float64Array, size: number = 1): ModelData {
  return { rows: values.length / size, sequenceStarts: [0], series: { y: { values, size } } };
}

export function vectorData(rows: readonly number[][]): ModelData {
  return seriesData(Float64Array.from(rows.flat()), rows[0].length);
}
