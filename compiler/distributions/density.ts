import type { Factor } from "../graph/graph.js";
import { ZERO, all, call, choose, invoke, local, negate, number, total } from "../term/algebra.js";
import { type Term, isCall, isNumber } from "../term/term.js";
import { subterms } from "../term/traverse.js";
import { scalarArgs } from "./family.js";
import { handleOf } from "./own.js";
import { logJacobianOf } from "./transform.js";

/** The log probability of an interval under a factor's untruncated distribution. */
export function logMassOf(factor: Factor, low: Term, high: Term): Term {
  const args = factor.family.runtimeArgs?.(scalarArgs(factor));
  if (!args) return ZERO;
  if (factor.family.own)
    return invoke(`${handleOf(factor.family.own)}.logMass`, low, high, ...args);
  if (factor.family.name === "Normal") return invoke("normalLogMass", low, high, ...args);
  return invoke("logMass", local(factor.family.name), low, high, ...args);
}

function truncationTerms(factor: Factor): Term[] {
  if (!factor.truncation) return [];
  const { low, high } = factor.truncation;
  const value = factor.value.body;
  const inside = all(
    ...(isNumber(low, -Infinity) ? [] : [call(">=", value, low)]),
    ...(isNumber(high, Infinity) ? [] : [call("<=", value, high)]),
  );
  const terms = [choose(inside, ZERO, number(-Infinity)), negate(logMassOf(factor, low, high))];
  // The mass reads both ends unconditionally, so written first it has each root found once.
  return subterms([low, high]).some((term) => isCall(term, "root")) ? terms.reverse() : terms;
}

/** A factor's normalised log density on its variable's own scale, by the runtime's plain functions. */
export function logDensityOf(factor: Factor): Term {
  return total([
    factor.family.logDensity(factor),
    ...truncationTerms(factor),
    ...logJacobianOf(factor),
  ]);
}

/** The factor with log terms that can be differentiated, where its family keeps those apart. */
export function inSmoothForm(factor: Factor): Factor {
  const { family, truncation } = factor;
  if (!family.smoothTerms || truncation) return factor;
  return { ...factor, family: { ...family, logTerms: family.smoothTerms } };
}

/** The log density up to a constant, in parts that a kernel may drop or hoist. */
export function logTermsOf(factor: Factor): Term[] {
  const { family } = factor;
  return [
    ...(family.logTerms?.(factor) ?? [family.logDensity(factor)]),
    ...truncationTerms(factor),
    ...logJacobianOf(factor),
  ];
}
