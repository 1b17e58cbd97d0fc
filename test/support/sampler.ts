import { emitJavaScript } from "../../compiler/emit/index.js";
import { planModel } from "../../compiler/index.js";
import * as runtime from "../../runtime/index.js";

/** Runs generated JavaScript against the runtime's source, with no build in between. */
export function link(javascript): runtime.SamplerModule {
  const body = javascript
    .replace(/^import (\{[^}]*\}) from "stickle\/runtime";/m, "const $1 = runtime;")
    .replace(/^export /gm, "");
  return new Function("runtime", `"use strict";${body}\nreturn { description, createSampler };`)(
    runtime,
  );
}

export function compile(source, options = {}) {
  return link(emitJavaScript(planModel(source, { name: "model", ...options })));
}

/** A column is numbers (NaN if missing), rows of numbers, rows of matrices, or text labels. */
export function dataOf(columns, { rows = 0, sequenceStarts = [0] } = {}): runtime.ModelData {
  const series = {};
  for (const [name, column] of Object.entries<any[]>(columns)) {
    rows = column.length;
    if (column.some((cell) => typeof cell === "string")) {
      const levels = [...new Set(column.filter((cell) => typeof cell === "string"))].sort();
      const values = Float64Array.from(column, (cell) => levels.indexOf(cell) + 1 || NaN);
      series[name] = { values, size: levels.length, levels };
    } else {
      series[name] = { values: Float64Array.from(column.flat(2)), size: column[0]?.length ?? 1 };
    }
  }
  return { rows, sequenceStarts, series };
}

/** A sampler that has been started and warmed up. */
export function warmedUp(module, data, { seed = 1, chain = 0, warmup = 500 } = {}) {
  const sampler: runtime.Sampler = module.createSampler(data, new runtime.Random(seed, chain));
  sampler.initialise(chain);
  for (let sweep = 0; sweep < warmup; sweep++) sampler.sweep(true);
  return sampler;
}
