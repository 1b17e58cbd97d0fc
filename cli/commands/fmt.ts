import { existsSync, statSync } from "node:fs";
import type { Diagnostic } from "../../compiler/api.js";
import { formatDiagnostics } from "../../workflow/compile/compile.js";
import { formatFile } from "../../workflow/editing/format-file.js";
import { modelsUnder } from "../../workflow/editing/model-files.js";
import { STANDARD_INPUT } from "../../workflow/inputs/files.js";
import { UserError } from "../../workflow/base/user-error.js";
import type { Arguments } from "../arguments.js";
import type { Command } from "../command.js";
import { note } from "../execute.js";

interface Result {
  file: string;
  changed: boolean;
  diagnostics: Diagnostic[];
  error?: { message: string; hint: string };
  /** The formatted model, if it came from standard input. */
  text?: string;
}

export const fmt: Command = {
  name: "fmt",
  operands: ["MODEL..."],
  summary: "Format model files or folders in place, or - to standard output",
  example: "my-model.stk",
  options: [{ name: "check", help: "Write nothing; list the files that would change, and fail" }],
  refusals: { write: "Leave it out: files are rewritten unless --check is given." },
  async run(args) {
    const isPiped = args.operands.includes(STANDARD_INPUT);
    if (isPiped && args.operands.length > 1) {
      throw new UserError(
        "Standard input cannot be formatted together with files.",
        "Give - alone, or only files and folders.",
      );
    }
    const models: Result[] = [];
    for (const file of new Set(isPiped ? args.operands : args.operands.flatMap(filesOf)))
      models.push(await formatOne(file, args));
    const checks = args.has("check");
    const changed = models.filter((model) => model.changed);
    const failed =
      (checks && changed.length > 0) ||
      models.some(({ error, diagnostics }) => error || diagnostics.length > 0);
    const verdict = checks ? "not formatted" : "formatted";
    const lines = isPiped && !checks ? [] : changed.map(({ file }) => `${file}: ${verdict}`);
    return { text: lines.join("\n"), json: { ok: !failed, models }, failed };
  },
};

function filesOf(operand: string): string[] {
  if (!existsSync(operand) || !statSync(operand).isDirectory()) return [operand];
  const files = modelsUnder(operand);
  if (files.length === 0) note(`warning: ${operand} has no .stk file to format.`);
  return files;
}

/** One file's trouble is reported, and does not keep the others from being formatted. */
async function formatOne(model: string, args: Arguments): Promise<Result> {
  try {
    const { source, diagnostics, changed, text, bytes } = await formatFile(
      model,
      !args.has("check"),
    );
    const result = { file: source.file, changed, diagnostics };
    if (diagnostics.length > 0) note(`${formatDiagnostics(diagnostics, source)}\n`);
    if (diagnostics.length > 0 || model !== STANDARD_INPUT || args.has("check")) return result;
    // As bytes, since an outcome's text would lose its encoding and its last line end.
    if (!args.has("json")) process.stdout.write(bytes);
    return { ...result, text };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const { message, hint } = error;
    note(`error: ${message}\n  ${hint}`);
    return { file: model, changed: false, diagnostics: [], error: { message, hint } };
  }
}
