// If y has covariance R M R', then R⁻¹ y has covariance M; if it has that precision, R' y has
// precision M. Either way a Wishart pair holds for M, whatever R is made of.
import { chainOf, isCongruence, productOf } from "../distributions/matrix-form.js";
import { at, call, log, matrixCall, multiply, number, reduce, sizeOf } from "../term/algebra.js";
import { entriesOf, wholeOf } from "../term/matrix.js";
import { type Tensor, type Term, type Variable, isCall, newBinder } from "../term/term.js";
import { elementOf } from "../term/traverse.js";
import type { GaussianForm } from "./conjugacy.js";

interface UnwrappedForm extends GaussianForm {
  /** What the density of the factor has beyond that of this form. */
  logScales: Term[];
}

function logDeterminantOf(root: Tensor): Term {
  const whole = wholeOf(root);
  if (!whole || !isCall(whole, "cholesky"))
    return log(call("abs", matrixCall("determinant", root)));
  const side = sizeOf(root.binders[0].dimension);
  return multiply(number(0.5), call("logDeterminantFromCholesky", whole, side));
}

/** A vector Normal's form, with what wraps a matrix variable on both sides moved onto the deviation. */
export function unwrapped(
  form: GaussianForm,
  variable: Variable,
  logScales: Term[] = [],
): UnwrappedForm {
  const { deviation, spread, exponent } = form;
  if (spread.binders.length !== 2) return { ...form, logScales };
  const { multiple, links } = chainOf(spread);
  const [root] = links;
  if (!isCongruence(links) || root.body.variables.has(variable)) return { ...form, logScales };

  const core = links.slice(1, -1).reduce(productOf);
  const [to, from] = [core, deviation].map(({ binders }) => newBinder(binders[0].dimension));
  const weight =
    exponent === 1
      ? elementOf(root, [at(from), at(to)])
      : elementOf(entriesOf(matrixCall("inverse", root), root), [at(to), at(from)]);
  const body = reduce("sum", [from], multiply(weight, elementOf(deviation, [at(from)])));
  const inner = {
    deviation: { binders: [to], body },
    spread: { ...core, body: multiply(multiple, core.body) },
    exponent,
  };
  const logScale = multiply(number(exponent), logDeterminantOf(root));
  return unwrapped(inner, variable, [...logScales, logScale]);
}
