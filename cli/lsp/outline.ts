// Where names are declared and which one a word means. It works on tokens, since the line being
// typed seldom parses.
import type { IToken } from "chevrotain";
import { MOST } from "../../compiler/check/limits.js";
import type { Span } from "../../grammar/index.js";
import { markStatementKeywords } from "../../grammar/keywords.js";
import { hasFormulaOnLeft, introducedWords, splitStatements } from "../../grammar/statements.js";
import * as T from "../../grammar/tokens.js";
import { Keyword, isAny, spanOf } from "../../grammar/tokens.js";

/** As in the compiler, one name may stand for a value, a function and a distribution at once. */
export type Namespace = "value" | "function" | "distribution";

export interface Declared {
  name: string;
  kind: "index" | "constant" | "data" | "variable" | "parameter" | "function" | "distribution";
  token: IToken;
  statement: IToken[];
}

/** A token, by its position in its statement. */
export interface Place {
  statement: IToken[];
  at: number;
}

const KIND_OF_KEYWORD = new Map<unknown, Declared["kind"]>([
  [Keyword.index, "index"],
  [Keyword.const, "constant"],
  [Keyword.data, "data"],
  [Keyword.def, "function"],
  [Keyword.logdensity, "distribution"],
]);

export const nameOf = (token: IToken): string => token.image.normalize("NFC");

const depthChange = (token: IToken): number =>
  Number(isAny(token, T.Opener)) - Number(isAny(token, T.Closer));

export function namespaceOf({ kind }: Declared): Namespace {
  return kind === "function" || kind === "distribution" ? kind : "value";
}

/** The position of the innermost bracket that is open at a place, or -1. */
export function openerAround({ statement, at }: Place): number {
  let depth = 0;
  for (let position = at - 1; position >= 0; position--) {
    depth += depthChange(statement[position]);
    if (depth > 0) return position;
  }
  return -1;
}

/** The items between a bracket and its partner, or the statement's end if it has none yet. */
export function itemsAfter(statement: IToken[], opener: number): IToken[][] {
  const items: IToken[][] = [[]];
  let depth = 0;
  for (const token of statement.slice(opener + 1)) {
    depth += depthChange(token);
    if (depth < 0) break;
    if (depth === 0 && isAny(token, T.Comma)) items.push([]);
    else items[items.length - 1].push(token);
  }
  return items;
}

/** The parameters in the heading of a `def` or `logdensity` line. */
export function parametersOf(statement: IToken[]): IToken[] {
  const hasHeading = isAny(statement[0], Keyword.def, Keyword.logdensity);
  if (!hasHeading || !isAny(statement[2], T.OpenRound)) return [];
  return itemsAfter(statement, 2).flatMap(([first]) => (isAny(first, T.Word) ? [first] : []));
}

/** Whether only a distribution can stand here: after `~`, first in `hazard(`, or as a density's name. */
export function takesDistribution({ statement, at }: Place): boolean {
  const previous = statement[at - 1];
  if (isAny(previous, T.Tilde, Keyword.logdensity)) return true;
  const isBuiltInCall = !isAny(statement[at - 3], T.Tilde, Keyword.def, Keyword.logdensity);
  return isAny(previous, T.OpenRound) && statement[at - 2]?.image === "hazard" && isBuiltInCall;
}

/** The distribution whose argument begins at this place. */
export function distributionAround(place: Place): Place | undefined {
  const { statement, at } = place;
  if (!isAny(statement[at - 1], T.OpenRound, T.Comma)) return undefined;
  const callee = { statement, at: openerAround(place) - 1 };
  const isCall =
    isAny(statement[callee.at], T.Word) && isAny(statement[callee.at + 1], T.OpenRound);
  const isHeading = isAny(statement[callee.at - 1], Keyword.logdensity);
  return isCall && !isHeading && takesDistribution(callee) ? callee : undefined;
}

/** Whether the word here is the type that follows a declaration's colon. */
export function isType(place: Place): boolean {
  return isAny(place.statement[place.at - 1], T.Colon) && openerAround(place) < 0;
}

/** Undefined for what names nothing in the model: a keyword, a type, a label or a column. */
export function namespaceAt(place: Place): Namespace | undefined {
  const [previous, token, next] = [-1, 0, 1].map((step) => place.statement[place.at + step]);
  if (!isAny(token, T.Word) || isType(place) || isAny(previous, Keyword.by)) return undefined;
  if (isAny(next, T.Colon) && openerAround(place) >= 0) return undefined;
  if (isAny(previous, T.Tilde, Keyword.logdensity)) return "distribution";
  if (!isAny(next, T.OpenRound)) return "value";
  return takesDistribution(place) ? "distribution" : "function";
}

function declaredBy(statement: IToken[]): Declared[] {
  const isRelation = statement.some((token) => isAny(token, T.Tilde, T.Equals));
  const kind =
    KIND_OF_KEYWORD.get(statement[0].tokenType) ??
    (isRelation && !hasFormulaOnLeft(statement) ? "variable" : undefined);
  if (!kind) return [];
  return introducedWords(statement)
    .filter((token) => isAny(token, T.Word))
    .map((token) => ({ name: nameOf(token), kind, token, statement }));
}

/** The names that hold at a place alone, the innermost first: those of `for i in`, then parameters. */
function localsAt({ statement, at }: Place): Declared[] {
  const bound: IToken[] = [];
  // The body of a `for` is the item that it ends. This holds its start in each open bracket.
  const itemStarts: number[] = [];
  statement.forEach((token, position) => {
    if (isAny(token, T.Closer, T.Comma)) itemStarts.pop();
    if (isAny(token, T.Opener, T.Comma)) itemStarts.push(position + 1);
    const binds = isAny(token, Keyword.for) && isAny(statement[position + 2], Keyword.in);
    if (binds && (itemStarts.at(-1) ?? 0) <= at && at <= position + 1)
      bound.push(statement[position + 1]);
  });
  const local = (kind: Declared["kind"], token: IToken): Declared => ({
    name: nameOf(token),
    kind,
    token,
    statement,
  });
  return [
    ...bound.map((token) => local("index", token)),
    ...parametersOf(statement).map((token) => local("parameter", token)),
  ];
}

export class Outline {
  private readonly tokens: IToken[];
  private readonly statements: IToken[][];
  private readonly declared: Declared[];

  constructor(private readonly source: string) {
    this.tokens = source.length > MOST.characters ? [] : T.tokenize(source);
    this.statements = splitStatements(this.tokens).map(markStatementKeywords);
    this.declared = this.statements.flatMap(declaredBy);
  }

  /** The word or keyword that the offset is in, or just after. */
  wordAt(offset: number): Place | undefined {
    const word = this.tokens.find(
      (token) => isAny(token, T.Word) && token.startOffset <= offset && offset <= spanOf(token).end,
    );
    if (!word) return undefined;
    for (const statement of this.statements) {
      const at = statement.findIndex(({ startOffset }) => startOffset === word.startOffset);
      if (at >= 0) return { statement, at };
    }
    // The splitter drops a line that follows one cut short.
    return { statement: [word], at: 0 };
  }

  /** What can be named at a place, what hides others coming first. */
  visibleAt(place: Place): Declared[] {
    const isData = ({ kind }: Declared): number => Number(kind === "data");
    return [...localsAt(place), ...this.declared.toSorted((a, b) => isData(b) - isData(a))];
  }

  /** The declarations of the word at a place. Only a variable given by several lines has several. */
  resolve(place: Place): Declared[] {
    const name = nameOf(place.statement[place.at]);
    const namespace = namespaceAt(place);
    const found = this.visibleAt(place).filter(
      (one) => one.name === name && namespaceOf(one) === namespace,
    );
    return found[0]?.kind === "variable" ? found : found.slice(0, 1);
  }

  /** Where the word at an offset is declared. The label of an argument leads to its parameter. */
  definitionsAt(offset: number): Span[] {
    const place = this.wordAt(offset);
    if (!place) return [];
    if (namespaceAt(place)) return this.resolve(place).map(({ token }) => spanOf(token));
    const callee = distributionAround(place);
    return (callee ? this.resolve(callee) : [])
      .flatMap(({ statement }) => parametersOf(statement))
      .filter((parameter) => nameOf(parameter) === nameOf(place.statement[place.at]))
      .map((parameter) => spanOf(parameter));
  }

  isLocal(declaration: Declared): boolean {
    return !this.declared.includes(declaration);
  }

  textOf({ statement }: Declared): string {
    const { start, end } = spanOf(statement[0], statement.at(-1));
    return this.source.slice(start, end);
  }
}
