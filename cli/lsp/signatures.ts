// How the built-in functions and all distributions are called, from the compiler's own tables.
import { FUNCTIONS } from "../../compiler/check/functions.js";
import { SPECIAL_FORMS } from "../../compiler/check/built-in-names.js";
import { DISTRIBUTIONS } from "../../compiler/distributions/catalogue.js";
import type { Family } from "../../compiler/distributions/family.js";
import { ownParameters } from "../../compiler/distributions/own.js";
import { type Outline, type Place, nameOf, parametersOf } from "./outline.js";

export const FUNCTION_USAGES: ReadonlyMap<string, string> = new Map([
  ...[...FUNCTIONS].map(([name, { usage }]) => [name, `${name}(${usage})`] as const),
  ...Object.entries(SPECIAL_FORMS),
]);

/** The parameters of the distribution named at a place, the model's own coming first. */
export function familyAt(outline: Outline, place: Place): Pick<Family, "parameters"> | undefined {
  const [own] = outline.resolve(place);
  if (!own) return DISTRIBUTIONS.get(nameOf(place.statement[place.at]));
  return { parameters: ownParameters(parametersOf(own.statement).slice(1).map(nameOf)) };
}
