import type { IToken } from "chevrotain";
import { markStatementKeywords, openingKeyword } from "./keywords.js";
import { parseModel } from "./parse.js";
import { spacesBefore } from "./spacing.js";
import { splitStatements } from "./statements.js";
import type { SyntaxMistake } from "./syntax-tree.js";
import * as T from "./tokens.js";
import { isAny, spanOf, tokenize } from "./tokens.js";

const INDENT = 2;
const BEFORE_COMMENT = 2;
const BYTE_ORDER_MARK = "\uFEFF";
const DOUBLE_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}]/gu;

export interface FormattedModel {
  /** The source itself, if it has mistakes. */
  text: string;
  mistakes: SyntaxMistake[];
}

/** A token with its place in its statement. */
interface Piece {
  token: IToken;
  spaced: boolean;
  /** Whether its statement is a draw or a definition, and it is the first token or the sign. */
  role?: "start" | "sign";
}

interface Line {
  pieces: Piece[];
  comment: string;
}

interface OpenBracket {
  /** The indentation of the lines within it, and of a line that its partner begins. */
  inner: number;
  outer: number;
}

/** Lays a model out in the one standard way. Only white space changes, and no line is joined or split. */
export function formatModel(source: string): FormattedModel {
  const { mistakes } = parseModel(source);
  if (mistakes.length > 0) return { text: source, mistakes };
  const tokens = tokenize(source);
  const lines = withSingleBlanks(readLines(source, tokens));
  const lineEnd = tokens.find((token) => isAny(token, T.LineEnd))?.image === "\r\n" ? "\r\n" : "\n";
  const text =
    (source.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "") +
    withComments(lines, writeCode(lines))
      .map((line) => line + lineEnd)
      .join("");
  // Spaces can decide whether a word is a keyword, and this text will replace the user's file.
  if (readingOf(tokenize(text)) !== readingOf(tokens))
    throw new Error("Formatting would have changed the model's meaning.");
  return { text, mistakes };
}

function readingOf(tokens: IToken[]): string {
  const statements = splitStatements(tokens).map(markStatementKeywords);
  return JSON.stringify(statements.map((all) => all.map((one) => [one.tokenType.name, one.image])));
}

function readLines(source: string, tokens: IToken[]): Line[] {
  const pieces = piecesByOffset(tokens);
  const lines: Line[] = [];
  let current: Piece[] = [];
  let position = 0;
  // The lexer skips only spaces and comments, so a comment is what lies before a line's end.
  const endLine = (end: number): void => {
    lines.push({ pieces: current, comment: source.slice(position, end).trim() });
    current = [];
  };
  for (const token of tokens) {
    if (isAny(token, T.LineEnd)) endLine(token.startOffset);
    else current.push(pieces.get(token.startOffset)!);
    position = spanOf(token).end;
  }
  endLine(source.length);
  return lines;
}

function piecesByOffset(tokens: IToken[]): Map<number, Piece> {
  const lineStarts = new Set(
    tokens.filter((_, at) => isAny(tokens[at - 1], T.LineEnd)).map((token) => token.startOffset),
  );
  const pieces = new Map<number, Piece>();
  for (const written of splitStatements(tokens)) {
    const statement = markStatementKeywords(written);
    const spaces = spacesBefore(statement, (token) => lineStarts.has(token.startOffset));
    const isRelation = openingKeyword(written) === undefined;
    statement.forEach((token, at) => {
      const role = at === 0 ? "start" : isAny(token, T.Tilde, T.Equals) ? "sign" : undefined;
      pieces.set(token.startOffset, { token, spaced: spaces[at], ...(isRelation && { role }) });
    });
  }
  return pieces;
}

function withSingleBlanks(lines: Line[]): Line[] {
  const isFilled = (line?: Line): boolean => Boolean(line?.pieces.length || line?.comment);
  const last = lines.findLastIndex(isFilled);
  return lines.slice(0, last + 1).filter((line, at) => isFilled(line) || isFilled(lines[at - 1]));
}

/** Each line without its comment. One with no code is the indentation that a comment there takes. */
function writeCode(lines: Line[]): string[] {
  const signColumns = alignSigns(lines);
  const open: OpenBracket[] = [];
  return lines.map((line) => {
    const { pieces } = line;
    const indent = open.at(-1)?.[isAny(pieces[0]?.token, T.Closer) ? "outer" : "inner"] ?? 0;
    let code = " ".repeat(indent);
    let column = indent;
    pieces.forEach(({ token, spaced, role }, at) => {
      const signColumn = role === "sign" ? signColumns.get(line) : undefined;
      const gap = signColumn === undefined ? Number(spaced && at > 0) : signColumn - column;
      code += " ".repeat(gap) + token.image;
      column += gap + widthOf(token.image);
      if (isAny(token, T.Closer)) open.pop();
      if (!isAny(token, T.Opener)) return;
      const endsLine = at === pieces.length - 1;
      open.push(
        endsLine ? { inner: indent + INDENT, outer: indent } : { inner: column, outer: column - 1 },
      );
    });
    return code;
  });
}

/** The column of `~` or `=` on each line. A group is a run of draws and definitions with nothing between. */
function alignSigns(lines: Line[]): Map<Line, number> {
  const groups: Map<Line, number>[] = [new Map()];
  let depth = 0;
  for (const line of lines) {
    const { pieces } = line;
    const sign = pieces.findIndex(({ role }) => role === "sign");
    if (pieces[0]?.role === "start" && sign > 0) {
      const left = pieces.slice(0, sign).map((one) => (one.spaced ? " " : "") + one.token.image);
      groups[groups.length - 1].set(line, widthOf(left.join("")));
    } else if (depth === 0) groups.push(new Map());
    for (const { token } of pieces)
      depth += Number(isAny(token, T.Opener)) - Number(isAny(token, T.Closer));
  }
  const columns = new Map<Line, number>();
  for (const group of groups) {
    const column = largest([...group.values()]) + 1;
    for (const line of group.keys()) columns.set(line, column);
  }
  return columns;
}

/** Comments that follow code on adjacent lines start in one column. */
function withComments(lines: Line[], code: string[]): string[] {
  const hasBoth = (line?: Line): boolean => Boolean(line?.pieces.length && line.comment);
  let column = 0;
  return lines.map((line, at) => {
    if (!hasBoth(line)) return (code[at] + line.comment).trimEnd();
    if (!hasBoth(lines[at - 1])) {
      let end = at;
      while (hasBoth(lines[end])) end++;
      column = largest(code.slice(at, end).map(widthOf)) + BEFORE_COMMENT;
    }
    return code[at] + " ".repeat(column - widthOf(code[at])) + line.comment;
  });
}

/** In the cells of a terminal or an editor, where an accent takes none and 状 takes two. */
function widthOf(text: string): number {
  const visible = text.normalize("NFC").replace(/[\p{Mn}\p{Me}]/gu, "");
  return [...visible].length + (visible.match(DOUBLE_WIDTH)?.length ?? 0);
}

function largest(values: number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}
