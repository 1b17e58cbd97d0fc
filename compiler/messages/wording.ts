/** What is wrong, and the way out. */
type Wording = [message: string, hint: string];

export type Wordings = Record<string, (...args: never[]) => Wording>;

export function listOf(items: readonly string[], conjunction: string = "and"): string {
  if (items.length <= 1) return items.join("");
  return `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

export function suggestionOr(suggestion: string | undefined, otherwise: string): string {
  return suggestion === undefined ? otherwise : `Did you mean ${suggestion}?`;
}
