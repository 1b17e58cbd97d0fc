import { readFileSync } from "node:fs";
import * as runtime from "../../runtime/index.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import { BUILD } from "../base/build.js";
import { inPackage } from "../base/package-folder.js";
import type { Method } from "../run/sampling-options.js";

const RUNTIME_IMPORT = /^import\s*\{([^}]*)\}\s*from\s*["']stickle\/runtime["'];?\n*/m;

/**
 * Joins generated code to the prebuilt host (cli/one-file/host.ts). Each sits in a function of its
 * own, so that no name of the model's can hide one that the host uses.
 */
export function assembleOneFile(generated: string, method: Method = "mcmc"): string {
  return `// A sampler written by Stickle ${BUILD.version}. It depends on nothing.
//   In a terminal:  node THIS_FILE DATA [options]     (--help lists them)
//   In a web page:  import { sample } from "./THIS_FILE"; await sample({ y: [...] });

${definition(generated)}

let requireBuiltin;
const host = loadHost((name) => requireBuiltin(name));
const model = defineModel(host.runtime);
const method = "${method}";

export const { description, createSampler } = model;
export const { Random } = host.runtime;
export const sample = (data, options) => host.sample(model, method, data, options);

if (globalThis.process?.versions?.node) {
  const name = "node:module";
  import(/* webpackIgnore: true */ /* @vite-ignore */ name).then(({ createRequire }) => {
    requireBuiltin = createRequire(process.execPath);
    return host.startIfEntry(model, import.meta.url, method);
  });
}

// The rest is the same for every model: Stickle's runtime, data reader and command line.
function loadHost(require) {
const module = {};
${readFileSync(inPackage("dist", "host.cjs"), "utf8")}
return module.exports;
}
`;
}

/** The same model on the runtime that is already loaded, which spares parsing the host. */
export function linked(generated: string): SamplerModule {
  const text = `"use strict"; return ${definition(generated)}\n//# sourceURL=sampler.mjs`;
  return new Function(text)()(runtime);
}

function definition(generated: string): string {
  const imported = RUNTIME_IMPORT.exec(generated)?.[1].replaceAll(" as ", ": ") ?? "";
  const body = generated.replace(RUNTIME_IMPORT, "").replace(/^export (?=const|function)/gm, "");
  return `function defineModel({${imported}}) {
${body.trim()}

return { description, createSampler };
}`;
}
