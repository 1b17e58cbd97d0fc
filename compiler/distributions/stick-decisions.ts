// A label drawn from `sticks(...)` is a run of decisions: to pass each element before it, and to stop.
import type { Factor } from "../graph/graph.js";
import { all, at, equal, scalar } from "../term/algebra.js";
import {
  type FractionLink,
  type Fractions,
  fractionsOf,
  isDecided,
  logDecisionOf,
} from "../term/sticks.js";
import { isCall } from "../term/term.js";
import { subterms } from "../term/traverse.js";
import { scalarFamily } from "./catalogue.js";
import { type Family, UNIT } from "./family.js";
import { CATEGORICAL } from "./structured.js";

/** The fractions of a line that is `Categorical(sticks(...))` and nothing more. */
export function fractionsOfLine({ family, args, truncation }: Factor): Fractions | undefined {
  return family === CATEGORICAL && !truncation ? fractionsOf(args.probabilities) : undefined;
}

/** Whether `sticks(...)` stands anywhere in a line's probabilities. */
export function usesSticks({ family, args }: Factor): boolean {
  return (
    family === CATEGORICAL &&
    subterms([args.probabilities.body]).some((term) => isCall(term, "stickWeight"))
  );
}

function decisionFamily(link: FractionLink): Family {
  return {
    name: "StickDecision",
    parameters: [],
    domain: "binary",
    support: () => UNIT,
    logDensity: ({ args, value }) => logDecisionOf(link, args.argument.body, value.body),
  };
}

/**
 * Such a line with an instance for each decision, which has the same density and reads one fraction
 * at a time. Its value is whether the label stops there. Any other line stays as it is.
 */
export function byDecision(line: Factor): Factor {
  const fractions = fractionsOfLine(line);
  if (!fractions) return line;
  const { element, link, argument } = fractions;
  const label = line.value.body;
  const decisions = {
    ...line,
    binders: [...line.binders, element],
    guard: all(line.guard, isDecided(element, label)),
    value: scalar(equal(at(element), label)),
  };
  return link === "identity"
    ? { ...decisions, family: scalarFamily("Bernoulli"), args: { p: scalar(argument) } }
    : { ...decisions, family: decisionFamily(link), args: { argument: scalar(argument) } };
}
