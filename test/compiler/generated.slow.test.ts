import { fileURLToPath } from "node:url";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { emitTypeScript } from "../../compiler/emit/index.js";
import { planModel } from "../../compiler/index.js";
import { listModels } from "../../workflow/inputs/bundled.js";
import { loadModel } from "../../workflow/inputs/load.js";
import { modelText, planOf } from "./model-text.js";
import { UNUSUAL_MODELS } from "./unusual-models.js";

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

function typeErrors(files: Map<string, string>, noUnusedLocals = false) {
  const options = {
    strict: true,
    noUnusedLocals,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    types: [],
    paths: { "stickle/runtime": [beside("../../runtime/index.ts")] },
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...files.keys()], options, host);
  return [...files.keys()].flatMap((path) => {
    const file = program.getSourceFile(path);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      (found) => ts.formatDiagnostic(found, host),
    );
  });
}

describe("generated TypeScript", () => {
  it("passes a strict type check for every bundled and every unusual model", async () => {
    const bundled = listModels().map(({ name }) => planModel(loadModel(name).text, { name }));
    const unusual = Object.entries(UNUSUAL_MODELS).map(([name, entry]) => {
      const [text, set] = typeof entry === "string" ? [entry, {}] : entry;
      return planModel(modelText(text), { name, set });
    });
    const files = new Map();
    for (const planned of [...bundled, ...unusual]) {
      files.set(beside(`${planned.description.name}.ts`), await emitTypeScript(planned));
    }
    const wrong = `import { Random } from "stickle/runtime"; new Random("seed");`;
    files.set(beside("control.ts"), wrong);
    const errors = typeErrors(files);
    expect(errors, errors.join("")).toEqual([expect.stringMatching(/control\.ts.*TS2345/)]);
  });

  it("names the precision of a regression only where it is read", async () => {
    const planned = planOf(`ROWS; a ~ Normal(0, sd: 1); v ~ InverseGamma(shape: 2, scale: 1)
      y[t] ~ Normal(a * y[t-1], var: v)`);
    const files = new Map([[beside("regression.ts"), await emitTypeScript(planned)]]);
    expect(typeErrors(files, true)).toEqual([]);
  });
});
