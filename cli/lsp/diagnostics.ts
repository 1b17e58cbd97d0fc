import { type Diagnostic as Shown, DiagnosticSeverity, Range } from "vscode-languageserver";
import type { Diagnostic } from "../../compiler/api.js";
import type { Inspection } from "../../compiler/inspect.js";
import { BUILD } from "../../workflow/base/build.js";

const BYTE_ORDER_MARK = "\uFEFF";

/** The compiler counts code points from 1, after any byte order mark; the protocol, UTF-16 units from 0. */
function rangeOf({ line, column, length, excerpt }: Diagnostic, text: string): Range {
  // A mistake of the whole model has no excerpt, and goes on the first line.
  if (excerpt === "") return Range.create(line - 1, 0, line - 1, text.length);
  const mark = Number(text === BYTE_ORDER_MARK + excerpt);
  const characters = [...excerpt];
  const after = (count: number): number => mark + characters.slice(0, count).join("").length;
  return Range.create(line - 1, after(column - 1), line - 1, after(column - 1 + length));
}

export function forEditor(diagnostics: readonly Diagnostic[], source: string): Shown[] {
  const lines = source.split(/\r\n|\r|\n/);
  return diagnostics.map((diagnostic) => ({
    range: rangeOf(diagnostic, lines[diagnostic.line - 1] ?? ""),
    severity:
      diagnostic.severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code: diagnostic.code,
    source: "stickle",
    message: `${diagnostic.message}\n${diagnostic.hint}`,
  }));
}

/** Stands in for a check that failed, so that silence is not taken for a sound model. */
export function notChecked({ message }: Error): Inspection {
  const diagnostic: Diagnostic = {
    severity: "warning",
    code: "not-checked",
    message: `This text was not checked: ${message.replace(/\.$/, "")}.`,
    hint: `Run \`stickle check\` on it. If that fails too, it is a fault in Stickle ${BUILD.version}: please report it, with the model.`,
    line: 1,
    column: 1,
    excerpt: "",
    length: 1,
  };
  return { diagnostics: [diagnostic], names: new Map() };
}
