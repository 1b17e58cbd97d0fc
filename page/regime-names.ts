import type { Swatch } from "./legend.js";
import { regimeColour } from "./palette.js";

const MOST_SWATCHES = 24;

export function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

/** For the regimes that occur, in the summary's order. */
export function regimeSwatches(
  noun: string,
  names: string[],
  look: Partial<Swatch> = {},
): Swatch[] {
  return [...new Set(names)]
    .sort((a, b) => (Number(a) || Infinity) - (Number(b) || Infinity))
    .slice(0, MOST_SWATCHES)
    .map((name) => ({
      label: name === "other" ? "Other" : `${capitalised(noun)} ${name}`,
      colour: regimeColour(name),
      ...look,
    }));
}
