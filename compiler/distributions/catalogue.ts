import type { Family } from "./family.js";
import { PARTITION } from "./partition.js";
import { SCALAR_FAMILIES } from "./scalar.js";
import {
  BREAKS,
  CATEGORICAL,
  DIRICHLET,
  FLAT,
  INVERSE_WISHART,
  ORDINAL,
  STICKS,
  WISHART,
} from "./structured.js";
import { SWITCHES } from "./switches.js";

/** Every distribution by the name that a model calls it. */
export const DISTRIBUTIONS: ReadonlyMap<string, Family> = new Map([
  ...SCALAR_FAMILIES,
  ["Flat", FLAT],
  ["Wishart", WISHART],
  ["InverseWishart", INVERSE_WISHART],
  ["Dirichlet", DIRICHLET],
  ["DP", DIRICHLET],
  ["Stick", STICKS],
  ["Categorical", CATEGORICAL],
  ["Ordinal", ORDINAL],
  ["Breaks", BREAKS],
  ["Partition", PARTITION],
  ["Switches", SWITCHES],
]);

export function scalarFamily(name: "Uniform" | "Bernoulli"): Family {
  return SCALAR_FAMILIES.get(name) as Family;
}
