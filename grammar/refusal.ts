import type { Span, SyntaxMistake } from "./syntax-tree.js";

/** Abandons a statement that fits the grammar's rules but cannot be accepted. */
export class SyntaxRefusal extends Error {
  readonly mistake: SyntaxMistake;

  constructor(span: Span, message: string, hint: string) {
    super(message);
    this.mistake = { message, hint, span };
  }
}
