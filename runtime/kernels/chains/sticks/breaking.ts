// Turns the first so many fractions of a stick into weights, in place.
import { logDecision, logLogitDecision, logProbitDecision } from "./decisions.js";
import { tabledLogCdf } from "./log-cdf-table.js";

/** What the numbers are: arguments of `Phi` or `logistic`, fractions, or already logs of weights. */
export type MoveForm = "probit" | "logit" | "identity" | "log weights";

const DECISIONS = { probit: logProbitDecision, logit: logLogitDecision, identity: logDecision };

/** An invalid fraction leaves no weight to its element or to any later one. */
export function breakOff(form: MoveForm, values: Float64Array, count: number): void {
  if (form === "log weights") {
    for (let at = 0; at < count; at++) values[at] = Math.exp(values[at]) || 0;
    return;
  }
  if (form === "identity") return breakOffFractions(values, count);
  const isProbit = form === "probit";
  let left = 1;
  for (let at = 0; at < count; at++) {
    const value = values[at];
    // The smaller share is found first, so that both keep their digits.
    const size = Math.abs(value);
    const tail = isProbit ? Math.exp(tabledLogCdf(-size)) : 1 / (1 + Math.exp(size));
    const small = left * tail;
    if (value > 0) {
      values[at] = left - small;
      left = small;
    } else if (value <= 0) {
      values[at] = small;
      left -= small;
    } else values[at] = left = 0;
  }
}

function breakOffFractions(values: Float64Array, count: number): void {
  let left = 1;
  for (let at = 0; at < count; at++) {
    const fraction = values[at];
    const isValid = fraction >= 0 && fraction <= 1;
    values[at] = isValid ? left * fraction : 0;
    left = isValid ? left * (1 - fraction) : 0;
  }
}

export function breakOffLogs(form: MoveForm, values: Float64Array, count: number): void {
  let left = 0;
  for (let at = 0; at < count; at++) {
    const value = values[at];
    const weight = form === "log weights" ? value : left + DECISIONS[form](value, 1);
    values[at] = weight > -Infinity ? weight : -Infinity;
    if (form !== "log weights" && at + 1 < count) left += DECISIONS[form](value, 0);
  }
}

/** The log of one label's weight. It leaves the values as they are. */
export function logWeightOf(form: MoveForm, values: Float64Array, label: number): number {
  let total = form === "log weights" ? values[label] : DECISIONS[form](values[label], 1);
  if (form !== "log weights")
    for (let at = 0; at < label; at++) total += DECISIONS[form](values[at], 0);
  return total > -Infinity ? total : -Infinity;
}
