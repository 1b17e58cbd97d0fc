// What a one-file sampler carries besides its model. Everything but the runtime is imported late,
// so that a web page never touches Node's modules and a worker thread starts quickly.
import type { SamplerModule } from "../../runtime/sampler.js";
import type { Columns } from "../../workflow/data/arrays.js";
import type { Samples } from "../../workflow/fit/in-process.js";
import type { SampleOptions } from "../../workflow/fit/sample-arrays.js";
import type { Method } from "../../workflow/run/sampling-options.js";

export * as runtime from "../../runtime/index.js";

export async function sample(
  module: SamplerModule,
  method: Method,
  data?: Columns,
  options?: SampleOptions,
): Promise<Samples> {
  const { sampleArrays } = await import("../../workflow/fit/sample-arrays.js");
  return sampleArrays(module, method, data, options);
}

/** Called under Node, with the URL of the sampler's file. */
export async function startIfEntry(
  module: SamplerModule,
  url: string,
  method: Method,
): Promise<void> {
  const { start } = await import("./start.js");
  await start(module, url, method);
}
