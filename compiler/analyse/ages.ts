// What terms make of an age, and of the knowledge that a chain has stayed or moved.
import { FALSE, ONE, TRUE, ZERO, at, call, choose, splitConstant } from "../term/algebra.js";
import { type Binder, type Term, isBinder, isCall, isNumber } from "../term/term.js";
import { replacer, subterms } from "../term/traverse.js";
import { withoutZeros } from "../term/zeros.js";

/** The age from which a `min` with a number, or a comparison with one, no longer changes. */
function saturationOf(term: Term, age: Binder): number | undefined {
  const isMinimum = isCall(term, "min");
  if (!isMinimum && !isCall(term, "<", "<=", ">", ">=", "==", "!=")) return undefined;
  const bound = term.args.find((arg) => isNumber(arg));
  const other = term.args.find((arg) => arg !== bound);
  if (term.args.length !== 2 || !bound || !isNumber(bound) || !other) return undefined;
  const { rest, constant } = splitConstant(other);
  if (!isBinder(rest, age)) return undefined;
  return isMinimum ? Math.ceil(bound.value - constant) : Math.floor(bound.value - constant) + 1;
}

/** The age from which none of these terms changes. It may be infinite. */
export function capOf(terms: readonly Term[], age: Binder): number {
  const isOpen = (term: Term): boolean =>
    term.free.has(age) && saturationOf(term, age) === undefined;
  const caps = subterms(terms, isOpen).map((term) =>
    isBinder(term, age) ? Infinity : (saturationOf(term, age) ?? 1),
  );
  return Math.max(1, ...caps);
}

/** A term where two labels are known to differ. */
export function whereDistinct(term: Term, one: Binder, other: Binder): Term {
  const tests = (["==", "!="] as const).flatMap((operation) => [
    call(operation, at(one), at(other)),
    call(operation, at(other), at(one)),
  ]);
  return replacer(tests, [FALSE, FALSE, TRUE, TRUE])(term);
}

/** Terms that multiply to a probability, each with the power 1 or -1. */
export function multiplicandsOf(whole: Term, power: number = 1): { term: Term; power: number }[] {
  const term = withoutZeros(whole);
  const [first, second, third] = term.args;
  if (isCall(term, "*", "/")) {
    const own = isCall(term, "*") ? power : -power;
    return [...multiplicandsOf(first, power), ...multiplicandsOf(second, own)];
  }
  if (term.kind === "if" && isNumber(third, 0) && power > 0)
    return [{ term: choose(first, ONE, ZERO), power }, ...multiplicandsOf(second)];
  return [{ term, power }];
}
