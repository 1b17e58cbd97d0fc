import type { IToken } from "chevrotain";
import { endsValue } from "./keywords.js";
import * as T from "./tokens.js";
import { isAny, Keyword } from "./tokens.js";

/** Whether a space goes before each token of a statement, whose keywords have been marked. */
export function spacesBefore(tokens: IToken[], startsLine: (token: IToken) => boolean): boolean[] {
  const offsets = offsetSigns(tokens, startsLine);
  return tokens.map((token, at) => {
    const previous = tokens[at - 1];
    if (at === 0 || isAny(previous, T.Opener) || isAny(token, T.Closer, T.Comma, T.Colon))
      return false;
    // `1. ..K` must not become `1...K`.
    if (isAny(token, T.Range)) return isAny(previous, T.Numeral) && previous.image.endsWith(".");
    if (isAny(previous, T.Range) || previous.image === "^" || token.image === "^") return false;
    if (offsets.has(token) || offsets.has(previous)) return isAny(previous, T.Comma, Keyword.in);
    if (isAny(previous, T.Sign)) return endsValue(tokens[at - 2]);
    if (isAny(token, T.Opener)) return !endsValue(previous) && !isAny(previous, Keyword.levels);
    return true;
  });
}

/** The signs of subscripts and ranges that hold only names and numbers, as in `y[t-1]` and `1..K-1`. */
function offsetSigns(tokens: IToken[], startsLine: (token: IToken) => boolean): Set<IToken> {
  const signs = new Set<IToken>();
  const isSubscript: boolean[] = [];
  let start = 0;
  for (let end = 0; end <= tokens.length; end++) {
    const next = tokens[end];
    if (isAny(next, T.Word, T.Numeral, T.Sign, T.Range)) continue;
    const [before, run] = [tokens[start - 1], tokens.slice(start, end)];
    const opensPosition = isSubscript.at(-1) && isAny(before, T.OpenSquare, T.Comma);
    const opensRange = isAny(before, Keyword.in);
    const isWhole = (opensPosition || opensRange) && (!next || isAny(next, T.Closer, T.Comma));
    if (isWhole && !run.slice(1).some(startsLine))
      for (const token of run) if (isAny(token, T.Sign)) signs.add(token);
    if (isAny(next, T.Opener))
      isSubscript.push(isAny(next, T.OpenSquare) && endsValue(tokens[end - 1]));
    if (isAny(next, T.Closer)) isSubscript.pop();
    start = end + 1;
  }
  return signs;
}
