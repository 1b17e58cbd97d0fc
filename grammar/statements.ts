import type { IToken } from "chevrotain";
import { endsValue, isJoiningWord, markStatementKeywords, openingKeyword } from "./keywords.js";
import * as T from "./tokens.js";
import { isAny, Keyword, skipTarget } from "./tokens.js";

/**
 * Cuts a model's tokens into statements, each to be parsed on its own. An open bracket carries a
 * statement over a line's end, but never into a line that can only be a new statement.
 */
export function splitStatements(tokens: IToken[]): IToken[][] {
  const lines = splitAt(tokens, (token) => isAny(token, T.LineEnd));
  const statements: IToken[][] = [];
  let openBrackets = 0;
  let openBraces = 0;
  let cutShort = false;
  lines.forEach((line, number) => {
    // The opening brace is reported; its partner would only repeat that.
    if (openBraces > 0 && line.length === 1 && line[0].image === "}") {
      openBraces--;
      return;
    }
    openBraces += line.filter((token) => token.image === "{").length;

    const last = statements.at(-1)?.at(-1);
    if (openBrackets <= 0) {
      // The rest of a statement cut short by its line's end; the cut is the one mistake.
      if (cutShort && !startsStatement(line)) return;
      statements.push([]);
      openBrackets = 0;
    } else if (startsStatement(line) && !isMislabelledArgument(last, line, lines[number + 1])) {
      statements.push([]);
      openBrackets = 0;
    }
    const statement = statements[statements.length - 1];
    for (const token of line) statement.push(token);
    openBrackets += bracketBalance(line);
    cutShort = openBrackets <= 0 && isCutShort(statement);
  });
  return statements;
}

export function withoutTrailingCommas(tokens: IToken[]): IToken[] {
  return tokens.filter(
    (token, at) =>
      !(isAny(token, T.Comma) && endsValue(tokens[at - 1]) && isAny(tokens[at + 1], T.Closer)),
  );
}

/** Whether a statement, its keywords marked, is a draw with more than a target before its `~`. */
export function hasFormulaOnLeft(statement: IToken[]): boolean {
  const { index, data, require, def, logdensity } = Keyword;
  if (isAny(statement[0], index, data, Keyword.const, require, def, logdensity)) return false;
  const sign = statement.findIndex((token) => isAny(token, T.Tilde, T.Equals));
  return isAny(statement[sign], T.Tilde) && sign !== skipTarget(statement, 0);
}

/** The names that a statement which does not parse was meant to introduce. */
export function intendedNames(statement: IToken[]): string[] {
  return splitAt(statement, (token) => [";", "{", "}"].includes(token.image))
    .flatMap(introducedWords)
    .filter((token) => isAny(token, T.Word))
    .map((token) => token.image.normalize("NFC"));
}

export function introducedWords(tokens: IToken[]): IToken[] {
  const keyword = openingKeyword(tokens);
  if (keyword === Keyword.require || keyword === Keyword.factor) return [];
  if (!keyword) return isAny(tokens[1], T.OpenRound) ? [] : tokens.slice(0, 1);
  // Only `index` takes a list, but one after `data` or `const` is meant to declare its names too.
  let depth = 0;
  return tokens.filter((token, at) => {
    const startsItem = at === 1 || (depth === 0 && isAny(tokens[at - 1], T.Comma));
    depth += bracketBalance([token]);
    return startsItem;
  });
}

function isCutShort(statement: IToken[]): boolean {
  const last = markStatementKeywords(statement).at(-1);
  return isAny(last, T.Infix, T.Tilde, T.Equals, Keyword.then, Keyword.else);
}

function startsStatement(line: IToken[]): boolean {
  if (line.some((token) => isAny(token, T.Tilde))) return true;
  if (isAny(line[0], T.Word) && isAny(line[skipTarget(line, 0)], T.Equals)) return true;
  if (line[0].image === "factor" && isAny(line[1], T.OpenRound)) return false;
  const declares = isAny(line[1], T.Word, T.Numeral, T.OpenRound) && !isJoiningWord(line[1]);
  return declares && openingKeyword(line) !== undefined;
}

/** `sd = 1)` on a line of its own is an argument with the wrong sign, and no definition. */
function isMislabelledArgument(
  before: IToken | undefined,
  line: IToken[],
  next?: IToken[],
): boolean {
  if (!isAny(before, T.Comma, T.OpenRound) || !isAny(line[1], T.Equals)) return false;
  return bracketBalance(line) < 0 || isAny(line.at(-1), T.Comma) || isAny(next?.[0], T.Closer);
}

function bracketBalance(tokens: IToken[]): number {
  return tokens.reduce(
    (sum, t) => sum + Number(isAny(t, T.Opener)) - Number(isAny(t, T.Closer)),
    0,
  );
}

function splitAt(tokens: IToken[], isSeparator: (token: IToken) => boolean): IToken[][] {
  const parts: IToken[][] = [[]];
  for (const token of tokens) {
    if (isSeparator(token)) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts.filter((part) => part.length > 0);
}
