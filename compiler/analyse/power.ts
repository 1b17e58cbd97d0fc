import { ONE, at, call, choose, reduce } from "../term/algebra.js";
import { type Tensor, type Term, type Variable, isCall, isNumber } from "../term/term.js";
import { subterms } from "../term/traverse.js";

/** `coefficient * base ^ power`, the coefficient being free of the base. */
interface PowerForm {
  coefficient: Term;
  power: number;
}

/** Writes a term as a power of a positive variable, whichever way it was spelt. */
export function powerFormOf(
  root: Term,
  variable: Variable,
  isBase: (term: Term) => boolean = (term) => term.kind === "read" && term.variable === variable,
): PowerForm | undefined {
  const done = new Map<string, PowerForm | undefined>();
  const alike = (
    left: Term,
    right: Term,
    join: (a: Term, b: Term) => Term,
  ): PowerForm | undefined => {
    const [a, b] = [visit(left), visit(right)];
    if (!a || !b) return undefined;
    // Zero is a multiple of any power.
    if (a.power !== b.power && !isNumber(left, 0) && !isNumber(right, 0)) return undefined;
    return { coefficient: join(a.coefficient, b.coefficient), power: a.power || b.power };
  };
  const mapped = (term: Term, by: number, change: (c: Term) => Term): PowerForm | undefined => {
    const form = visit(term);
    return form && { coefficient: change(form.coefficient), power: form.power * by };
  };

  const compute = (term: Term): PowerForm | undefined => {
    if (!term.variables.has(variable)) return { coefficient: term, power: 0 };
    if (isBase(term)) return { coefficient: ONE, power: 1 };
    const [first, second, third] = term.args;
    if (term.kind === "if" && !first.variables.has(variable)) {
      return alike(second, third, (a, b) => choose(first, a, b));
    }
    if (term.kind === "reduce" && term.reduction === "sum") {
      return mapped(first, 1, (c) => reduce("sum", term.bound, c));
    }
    if (term.kind !== "call") return undefined;
    const { operation } = term;
    if (isCall(term, "+", "-")) return alike(first, second, (a, b) => call(operation, a, b));
    if (isCall(term, "negate", "abs")) return mapped(first, 1, (c) => call(operation, c));
    if (operation === "sqrt") return mapped(first, 0.5, (c) => call(operation, c));
    if (operation === "pow" && isNumber(second))
      return mapped(first, second.value, (c) => call(operation, c, second));
    if (!isCall(term, "*", "/")) return undefined;
    const [a, b] = [visit(first), visit(second)];
    if (!a || !b) return undefined;
    const power = operation === "*" ? a.power + b.power : a.power - b.power;
    return { coefficient: call(operation, a.coefficient, b.coefficient), power };
  };
  const visit = (term: Term): PowerForm | undefined => {
    if (!done.has(term.key)) done.set(term.key, compute(term));
    return done.get(term.key);
  };
  return visit(root);
}

/** Writes a matrix as a number times a matrix variable (power 1) or its inverse (power -1). */
export function matrixPowerOf(matrix: Tensor, variable: Variable): PowerForm | undefined {
  const own = matrix.binders.map((binder) => at(binder).key).join();
  const isElement = (term: Term): boolean =>
    (term.kind === "read" ? term.variable === variable : isCall(term, "entry")) &&
    term.variables.has(variable) &&
    term.args
      .slice(-2)
      .map(({ key }) => key)
      .join() === own;
  const [base, ...others] = subterms([matrix.body], (term) => !isElement(term)).filter(isElement);
  const isBent = (term: Term): boolean =>
    isCall(term, "abs", "sqrt", "pow") && term.variables.has(variable);
  if (!base || others.length > 0 || subterms([matrix.body]).some(isBent)) return undefined;
  const outer = powerFormOf(matrix.body, variable, (term) => term.key === base.key);
  if (outer?.power !== 1 || matrix.binders.some((binder) => outer.coefficient.free.has(binder)))
    return undefined;
  if (base.kind === "read") return outer;

  const [inverted] = base.args;
  const operand = inverted.args[0];
  if (!isCall(inverted, "inverse") || operand.kind !== "array") return undefined;
  const inner = matrixPowerOf({ binders: operand.bound, body: operand.args[0] }, variable);
  return (
    inner && { coefficient: call("/", outer.coefficient, inner.coefficient), power: -inner.power }
  );
}
