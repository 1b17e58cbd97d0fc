import { distance } from "fastest-levenshtein";
import { ALIASES, plain } from "./foreign-names.js";

/** The known name that a wrong one most likely stands for. */
export function suggest(wrong: string, known: Iterable<string>): string | undefined {
  const names = [...known];
  const alias = ALIASES.get(plain(wrong));
  if (alias !== undefined && names.includes(alias)) return alias;
  const allowed = wrong.length <= 2 ? 0 : Math.max(1, Math.floor(wrong.length / 2.5));
  const sorted = (name: string): string => [...plain(name)].sort().join("");
  const gap = (name: string): number =>
    Math.min(distance(plain(wrong), plain(name)), sorted(wrong) === sorted(name) ? 1 : Infinity);
  return names.filter((name) => gap(name) <= allowed).sort((a, b) => gap(a) - gap(b))[0];
}
