import { type OwnDensity, guardedBody, standInName, standIns } from "../distributions/own.js";
import type { Term } from "../term/term.js";
import { quoted } from "./names.js";
import { objectOf } from "./row-steps.js";
import type { Unit } from "./unit.js";

function formulasOf(unit: Unit, own: OwnDensity): Record<string, string> {
  const names = standIns(own).map((_, position) => standInName(position));
  const doc = (what: string): string => `The ${what} of ${own.name}(${own.parameters.join(", ")}).`;
  const formula = (verb: string, what: string, given: string[], term: Term): string =>
    unit.named(own.name, `own ${verb}`, () =>
      unit.addFunction(
        {
          name: unit.names.claim(verb, "of", own.name),
          doc: doc(what),
          parameters: Object.fromEntries(given.map((name) => [name, "number"])),
          returns: "number",
        },
        (code) => code.line(`return ${code.number(term)};`),
      ),
    );
  return {
    logDensity: formula("logDensity", "log density", names, guardedBody(own)),
    low: formula("low", "lower end of the support", names.slice(1), own.low),
    high: formula("high", "upper end of the support", names.slice(1), own.high),
  };
}

/** Declares the objects that draw from the model's own densities, one for each line that has one. */
export function declareOwnDensities(unit: Unit): void {
  const members = unit.graph.factors.flatMap(({ family: { own }, truncation }) => {
    if (!own) return [];
    const formulas = objectOf({
      name: quoted(own.name),
      parameters: JSON.stringify(own.parameters),
      discrete: String(own.discrete),
      truncated: String(truncation !== undefined),
      ...formulasOf(unit, own),
    });
    return [`line${own.line}: new ${unit.use("OwnDensity")}(prior, ${formulas})`];
  });
  if (members.length > 0)
    unit.declarations.push(`const densities = { ${[...new Set(members)].join(", ")} };`);
}
