import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { emitJavaScript } from "../../compiler/emit/index.js";
import { planModel } from "../../compiler/index.js";
import type { SamplerModule } from "../../runtime/index.js";

// The runtime is bundled, as it is for users: through the test runner's loader every import is a
// getter, and a sweep takes several times as long.
const bundle = buildSync({
  entryPoints: [fileURLToPath(new URL("../../runtime/index.ts", import.meta.url))],
  bundle: true,
  globalName: "runtime",
  write: false,
});
const runtime = new Function(`"use strict";${bundle.outputFiles[0].text}\nreturn runtime;`)();

export const { Random } = runtime;

export function compile(source: string, options = {}): SamplerModule {
  const body = emitJavaScript(planModel(source, { name: "model", ...options }))
    .replace(/^import (\{[^}]*\}) from "stickle\/runtime";/m, "const $1 = runtime;")
    .replace(/^export /gm, "");
  const link = new Function(
    "runtime",
    `"use strict";${body}\nreturn { description, createSampler };`,
  );
  return link(runtime);
}
