import type { Diagnostic } from "./api.js";

const WIDEST_EXCERPT = 120;

export function formatDiagnostic(diagnostic: Diagnostic, fileName: string): string {
  const { severity, code, message, hint, line, column } = diagnostic;
  if (diagnostic.excerpt === "") return `${fileName}: ${severity}: ${message} [${code}]\n  ${hint}`;
  const characters = [...diagnostic.excerpt.replace(/\p{Cc}/gu, " ")];
  const from = column > WIDEST_EXCERPT - 20 ? column - 40 : 0;
  const shown = characters.slice(from, from + WIDEST_EXCERPT);
  const indent = column - 1 - from;
  const carets = "^".repeat(Math.max(1, Math.min(diagnostic.length, shown.length - indent)));
  const margin = " ".repeat(String(line).length);
  return [
    `${fileName}:${line}:${column}: ${severity}: ${message} [${code}]`,
    `  ${line} | ${shown.join("")}`,
    `  ${margin} | ${" ".repeat(indent)}${carets}`,
    `  ${margin} = ${hint}`,
  ].join("\n");
}

/** A model that does not compile. The message shows every mistake. */
export class ModelError extends Error {
  override readonly name: string = "ModelError";

  constructor(
    readonly diagnostics: Diagnostic[],
    fileName: string,
  ) {
    super(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, fileName)).join("\n\n"));
  }
}
