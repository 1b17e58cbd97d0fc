import { suggest } from "../../compiler/check/suggest.js";

/** The start of a hint if one of `known` is close to `word`; otherwise nothing. */
export function didYouMean(word: string, known: readonly string[]): string {
  const meant = suggest(word, known);
  return meant === undefined ? "" : `Did you mean "${meant}"? `;
}
