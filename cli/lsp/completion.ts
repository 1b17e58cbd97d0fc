import { CompletionItemKind as Kind } from "vscode-languageserver";
import { usageOf } from "../../compiler/check/arguments.js";
import { SERIES_TYPES } from "../../compiler/check/quantity.js";
import { BUILT_IN_CONSTANTS, ROW_WORDS } from "../../compiler/check/built-in-names.js";
import { DISTRIBUTIONS } from "../../compiler/distributions/catalogue.js";
import type { Span } from "../../grammar/index.js";
import { endsValue, isJoiningWord, openingKeyword } from "../../grammar/keywords.js";
import * as T from "../../grammar/tokens.js";
import { Keyword, areTouching, isAny, spanOf } from "../../grammar/tokens.js";
import {
  type Declared,
  type Namespace,
  Outline,
  type Place,
  distributionAround,
  isType,
  itemsAfter,
  nameOf,
  namespaceOf,
  openerAround,
  parametersOf,
  takesDistribution,
} from "./outline.js";
import { FUNCTION_USAGES, familyAt } from "./signatures.js";

interface Suggestion {
  label: string;
  kind: Kind;
  detail?: string;
  /** What is written, where that is not the label. */
  text?: string;
}

interface Completion {
  /** The most likely first. */
  suggestions: Suggestion[];
  /** The part of a word that is already typed. */
  replaces: Span;
  /** Whether nothing else could stand here, so that the list is worth showing unasked. */
  isClosed: boolean;
}

/** Put at the cursor, so that there is always a word there, and its neighbours say what is due. */
const PLACEHOLDER = "_";

const LONGEST_DETAIL = 120;

const KINDS: Record<Declared["kind"], Kind> = {
  index: Kind.TypeParameter,
  constant: Kind.Constant,
  data: Kind.Field,
  variable: Kind.Variable,
  parameter: Kind.Variable,
  function: Kind.Function,
  distribution: Kind.Class,
};

const keywords = (words: readonly string[]): Suggestion[] =>
  words.map((label) => ({ label, kind: Kind.Keyword }));

const OPENING_WORDS = Object.keys(Keyword).filter((word) =>
  openingKeyword(T.tokenize(`${word} x`)),
);
const JOINING_WORDS = Object.keys(Keyword).filter((word) => isJoiningWord(T.tokenize(word)[0]));

export function completeAt(source: string, offset: number): Completion | undefined {
  const outline = new Outline(source.slice(0, offset) + PLACEHOLDER + source.slice(offset));
  const place = outline.wordAt(offset);
  if (!place) return undefined;
  const [previous, word] = [place.statement[place.at - 1], place.statement[place.at]];
  const isInNumber = isAny(previous, T.Numeral) && areTouching(previous, word);
  if (isInNumber || spanOf(word).end <= offset) return undefined;
  const closed = closedListAt(outline, place);
  const all = closed ?? openListAt(outline, place);
  // The model's own names come first, and hide built-in ones of their kind.
  const unique = new Map<string, Suggestion>();
  for (const one of all) {
    const key = `${one.label} ${one.kind === Kind.Function}`;
    if (!unique.has(key)) unique.set(key, one);
  }
  const replaces = { start: word.startOffset, end: offset };
  return { suggestions: [...unique.values()], replaces, isClosed: closed !== undefined };
}

function closedListAt(outline: Outline, place: Place): Suggestion[] | undefined {
  const { statement, at } = place;
  const previous = statement[at - 1];
  const { index, data, def, logdensity, by } = Keyword;
  const isNewName =
    isAny(previous, index, data, Keyword.const, def, logdensity, by) ||
    parametersOf(statement).includes(statement[at]) ||
    (isAny(statement[0], index) && isAny(previous, T.Comma) && openerAround(place) < 0);
  if (isNewName) return [];
  if (takesDistribution(place)) {
    const builtIn = [...DISTRIBUTIONS].map(([label, family]) => ({
      label,
      kind: Kind.Class,
      detail: usageOf(label, family),
    }));
    return [...ownNames(outline, place, "distribution"), ...builtIn];
  }
  if (isType(place) && isAny(statement[0], data)) return keywords(SERIES_TYPES);
  if (isType(place)) return [];
  if (isAny(previous, Keyword.over))
    return ownNames(outline, place, "value").filter(({ kind }) => kind === KINDS.index);
  const open = argumentsAt(outline, place);
  return open?.takesValue === false ? open.labels : undefined;
}

function openListAt(outline: Outline, place: Place): Suggestion[] {
  const { statement, at } = place;
  const previous = statement[at - 1];
  const opener = openerAround(place);
  if (at === 0) return [...keywords(OPENING_WORDS), ...ownNames(outline, place, "value")];
  if (isAny(previous, Keyword.rows)) return keywords(["by"]);
  if (endsValue(previous)) {
    const isDraw = opener < 0 && statement.slice(0, at).some((token) => isAny(token, T.Tilde));
    return keywords(isDraw ? ["in", "over", "rounded"] : [...JOINING_WORDS, "in"]);
  }
  const namesASet = isAny(statement[0], Keyword.index) && isAny(previous, Keyword.in);
  const isSubscript = isAny(statement[opener], T.OpenSquare) && endsValue(statement[opener - 1]);
  return [
    ...(argumentsAt(outline, place)?.labels ?? []),
    ...keywords(namesASet ? ["rows", "levels"] : []),
    ...ownNames(outline, place, "value"),
    ...keywords(isSubscript ? ROW_WORDS : []),
    ...ownNames(outline, place, "function"),
    ...[...FUNCTION_USAGES].map(([label, detail]) => ({ label, kind: Kind.Function, detail })),
    ...[...BUILT_IN_CONSTANTS.keys()].map((label) => ({ label, kind: Kind.Constant })),
    ...keywords(["if", "not"]),
  ];
}

function ownNames(outline: Outline, place: Place, namespace: Namespace): Suggestion[] {
  return outline
    .visibleAt(place)
    .filter((one) => namespaceOf(one) === namespace && one.token !== place.statement[place.at])
    .map((one) => ({
      label: one.name,
      kind: KINDS[one.kind],
      // The cursor's own line has the placeholder in it.
      detail:
        one.statement === place.statement
          ? one.kind
          : outline.textOf(one).slice(0, LONGEST_DETAIL).replace(/\s+/g, " "),
    }));
}

/** At the start of a distribution's argument: the labels of the parameters not yet given. */
function argumentsAt(
  outline: Outline,
  place: Place,
): { labels: Suggestion[]; takesValue: boolean } | undefined {
  const { statement, at } = place;
  const callee = distributionAround(place);
  const family = callee && familyAt(outline, callee);
  if (!callee || !family) return undefined;
  const items = itemsAfter(statement, callee.at + 1).filter((item) => item.length > 0);
  const given = items.flatMap(([first, second]) =>
    isAny(second, T.Colon) && first !== statement[at] ? [nameOf(first)] : [],
  );
  const unnamed = family.parameters.filter(({ names }) => !names.some((n) => given.includes(n)));
  // As in `matchArguments`, values without a label take the other parameters in order.
  const values = items.filter(
    ([first, second]) => !isAny(second, T.Colon) && first !== statement[at],
  );
  const open = unnamed.filter(({ positional }, order) => !positional || order >= values.length);
  const hasColon = isAny(statement[at + 1], T.Colon);
  const detail = usageOf(nameOf(statement[callee.at]), family);
  return {
    labels: open
      .flatMap(({ names }) => names)
      .map((name) => ({
        label: `${name}:`,
        kind: Kind.Property,
        detail,
        text: hasColon ? name : `${name}: `,
      })),
    takesValue: !hasColon && open.some(({ positional }) => positional),
  };
}
