import type { Span } from "../grammar/index.js";
import type { Diagnostic } from "./api.js";
import { MESSAGES, type MessageName } from "./messages/index.js";

type ArgumentsOf<Name extends MessageName> = Parameters<(typeof MESSAGES)[Name]>;

/** A user's mistake, thrown so that the rest of its statement is abandoned. */
export class Mistake extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly hint: string,
    readonly span: Span,
  ) {
    super(message);
  }
}

/** Thrown on meeting something whose own mistake is reported elsewhere. */
export class Echo extends Error {}

export function mistake<Name extends MessageName>(
  span: Span,
  name: Name,
  ...args: ArgumentsOf<Name>
): Mistake {
  const [message, hint] = (MESSAGES[name] as (...args: unknown[]) => string[])(...args);
  const code = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  return new Mistake(code, message, hint, span);
}

export const WHOLE_MODEL: Span = { start: 0, end: 0 };

/** Gathers the mistakes of one model, so that all are shown at once. */
export class Report {
  private readonly found = new Map<string, Diagnostic>();

  constructor(readonly source: string) {}

  add(found: Mistake, severity: Diagnostic["severity"] = "error"): void {
    const { code, message, hint, span } = found;
    const before = this.source.slice(0, span.start).split(/\r\n|\r|\n/);
    const lead = (before.at(-1) ?? "").replace(/^\uFEFF/, "");
    const rest = this.source.slice(span.start).split(/\r|\n/, 1)[0];
    this.found.set(`${code} ${span.start}`, {
      severity,
      code,
      message,
      hint,
      line: before.length,
      column: [...lead].length + 1,
      excerpt: span === WHOLE_MODEL ? "" : lead + rest,
      length: Math.max(1, [...rest.slice(0, span.end - span.start)].length),
    });
  }

  /** Runs a piece of checking; undefined if it ended in a mistake. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof Mistake) this.add(error);
      else if (!(error instanceof Echo)) throw error;
      return undefined;
    }
  }

  textOf(span: Span): string {
    return this.source.slice(span.start, span.end).replace(/#.*/g, "").replace(/\s+/g, " ");
  }

  lineOf(span: Span): number {
    return lineAt(this.source, span);
  }

  get failed(): boolean {
    return this.diagnostics.some(({ severity }) => severity === "error");
  }

  get diagnostics(): Diagnostic[] {
    return [...this.found.values()].sort((a, b) => a.line - b.line || a.column - b.column);
  }
}

export function lineAt(source: string, span: Span): number {
  return source.slice(0, span.start).split(/\r\n|\r|\n/).length;
}
