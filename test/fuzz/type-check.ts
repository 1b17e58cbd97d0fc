import { fileURLToPath } from "node:url";
import ts from "typescript";
import { emitTypeScript } from "../../compiler/emit/index.js";
import { planModel } from "../../compiler/index.js";
import type { Failure } from "./failure.js";
import type { Case } from "./generate/model.js";

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  noEmit: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2023.d.ts"],
  types: [],
  paths: { "stickle/runtime": [pathOf("../../runtime/index.ts")] },
};

/** Checks generated samplers under `--strict`, parsing the runtime and the libraries only once. */
export class TypeChecker {
  private readonly path = pathOf("sampler.ts");
  private readonly host = ts.createCompilerHost(OPTIONS);
  private readonly parsed = new Map<string, ts.SourceFile | undefined>();
  private program?: ts.Program;

  async check({ source, without }: Case): Promise<Failure | undefined> {
    let text: string;
    try {
      text = await emitTypeScript(planModel(source, { name: "model", without }));
    } catch (error) {
      return { kind: `format: ${(error as Error).name}`, detail: (error as Error).message };
    }
    const [first] = this.diagnosticsOf(text);
    if (!first) return undefined;
    const line = text.slice(0, first.start).split("\n").length - 1;
    const message = ts.flattenDiagnosticMessageText(first.messageText, "\n");
    return { kind: `types: TS${first.code}`, detail: `${message}\n${text.split("\n")[line]}` };
  }

  private diagnosticsOf(text: string): readonly ts.Diagnostic[] {
    const { path, host, parsed } = this;
    const getSourceFile: ts.CompilerHost["getSourceFile"] = (name, version) => {
      if (name === path) return ts.createSourceFile(name, text, version);
      if (!parsed.has(name)) parsed.set(name, host.getSourceFile(name, version));
      return parsed.get(name);
    };
    this.program = ts.createProgram([path], OPTIONS, { ...host, getSourceFile }, this.program);
    const file = this.program.getSourceFile(path);
    return [
      ...this.program.getSyntacticDiagnostics(file),
      ...this.program.getSemanticDiagnostics(file),
    ];
  }
}
