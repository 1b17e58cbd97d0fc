import type { IToken } from "chevrotain";
import type { SyntaxMistake } from "./syntax-tree.js";
import { Closer, isAny, Opener, spanOf } from "./tokens.js";

const PARTNER: Readonly<Record<string, string>> = { "(": ")", ")": "(", "[": "]", "]": "[" };

export function findBracketMistake(tokens: IToken[]): SyntaxMistake | undefined {
  const open: IToken[] = [];
  for (const token of tokens) {
    if (isAny(token, Opener)) open.push(token);
    if (!isAny(token, Closer)) continue;
    const opener = open.pop();
    if (!opener) {
      return {
        message: `This \`${token.image}\` closes nothing.`,
        hint: `Remove it, or add the \`${PARTNER[token.image]}\` that it should close.`,
        span: spanOf(token),
      };
    }
    if (PARTNER[opener.image] !== token.image) {
      return {
        message: `This \`${opener.image}\` is still open at the \`${token.image}\` after it.`,
        hint: `Close it with \`${PARTNER[opener.image]}\`.`,
        span: spanOf(opener),
      };
    }
  }
  const unclosed = open.pop();
  if (!unclosed) return undefined;
  return {
    message: `This \`${unclosed.image}\` is never closed.`,
    hint: `Add the missing \`${PARTNER[unclosed.image]}\`.`,
    span: spanOf(unclosed),
  };
}
