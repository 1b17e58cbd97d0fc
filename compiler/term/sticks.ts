// Weights made by breaking fractions off a stick, as terms.
import {
  ONE,
  ZERO,
  all,
  at,
  call,
  choose,
  equal,
  negate,
  reduce,
  sizeOf,
  subtract,
} from "./algebra.js";
import { type Binder, type Tensor, type Term, isCall, isNumber } from "./term.js";

/** For each way to write a fraction: the log probability of stopping at it, or of passing it. */
const DECISIONS = {
  probit: "logProbitDecision",
  logit: "logLogitDecision",
  identity: "logDecision",
} as const;

export type FractionLink = keyof typeof DECISIONS;

/** A fraction for each element, as `Phi(argument)`, `logistic(argument)` or the argument itself. */
export interface Fractions {
  element: Binder;
  link: FractionLink;
  argument: Term;
}

/** The x of a probability that is `cdf(x)`. Both functions are symmetric about zero. */
export function argumentOf(chance: Term, cdf: "normalCdf" | "logistic"): Term | undefined {
  const [left, right, otherwise] = chance.args;
  if (isCall(chance, cdf)) return left;
  if (chance.kind === "if") {
    const [yes, no] = [right, otherwise].map((branch) => argumentOf(branch, cdf));
    return yes && no && choose(left, yes, no);
  }
  const opposite = isCall(chance, "-") && isNumber(left, 1) ? argumentOf(right, cdf) : undefined;
  return opposite && negate(opposite);
}

/** Lays a link bare, since its tails are lost once the fraction has been rounded to 0 or 1. */
export function linked(element: Binder, fraction: Term): Fractions {
  const probit = argumentOf(fraction, "normalCdf");
  if (probit) return { element, link: "probit", argument: probit };
  const logit = argumentOf(fraction, "logistic");
  return { element, link: logit ? "logit" : "identity", argument: logit ?? fraction };
}

/** Whether an element has a fraction of its own. The last of a finite set takes what is left. */
export function hasFraction(element: Binder): Term {
  const { dimension } = element;
  return dimension.kind === "finite"
    ? call("<", at(element), subtract(sizeOf(dimension), ONE))
    : all();
}

/** Whether the way to a label leads through a decision at an element. */
export function isDecided(element: Binder, label: Term): Term {
  return all(call("<=", at(element), label), hasFraction(element));
}

export function logDecisionOf(link: FractionLink, argument: Term, stops: Term): Term {
  return call(DECISIONS[link], argument, stops);
}

/** The slot after an unbounded set's elements passes them all, and so holds the rest. */
export function stickWeight({ element, link, argument }: Fractions, label: Term): Term {
  const decision = logDecisionOf(link, argument, equal(at(element), label));
  const decided = choose(isDecided(element, label), decision, ZERO);
  return call("stickWeight", reduce("sum", [element], decided));
}

/** The fractions of a vector that is `sticks(...)` and nothing more. */
export function fractionsOf({ binders: [slot], body }: Tensor): Fractions | undefined {
  const [sum] = body.args;
  if (!isCall(body, "stickWeight") || sum.kind !== "reduce" || sum.args[0].kind !== "if")
    return undefined;
  const decision = sum.args[0].args[1];
  const links = Object.keys(DECISIONS) as FractionLink[];
  const link = links.find((one) => isCall(decision, DECISIONS[one]));
  if (!link || decision.args[0].free.has(slot)) return undefined;
  const fractions = { element: sum.bound[0], link, argument: decision.args[0] };
  return stickWeight(fractions, at(slot)).key === body.key ? fractions : undefined;
}
