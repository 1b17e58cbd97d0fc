// Student t, Cauchy and Laplace lines, as normal lines given a latent multiple of their variance.
import { DISTRIBUTIONS } from "../distributions/catalogue.js";
import { type Family, POSITIVE, scalarArgs } from "../distributions/family.js";
import { deviationOf, sideOf } from "../distributions/structured.js";
import { STUDENT_VECTOR, normalBehind } from "../distributions/student-vector.js";
import { type Factor, readAt } from "../graph/graph.js";
import {
  ONE,
  array,
  call,
  divide,
  invoke,
  matrixCall,
  multiply,
  number,
  scalar,
  square,
  subtract,
} from "../term/algebra.js";
import { entriesOf } from "../term/matrix.js";
import { rangeOf } from "../term/range.js";
import { type Term, type Variable, isCall, isNumber } from "../term/term.js";

export interface ScaleMixture {
  written: Factor;
  /** The same line given the scales. */
  normal: Factor;
  /** One for each instance of the line. They are working memory, and no part of a draw. */
  scales: Variable;
  /** The runtime's law of a scale given its line's value, and that law's arguments. */
  law: "StudentScale" | "LaplaceScale" | "DecisionNormal";
  args: Term[];
}

type Form = Pick<ScaleMixture, "normal" | "law" | "args">;

const isPositive = (term: Term): boolean => rangeOf(term).low >= 0;

/** The square of a positive term, with roots cancelled so that a variance stays in plain sight. */
function squared(term: Term): Term {
  const [left, right] = term.args;
  if (isCall(term, "sqrt") && isPositive(left)) return left;
  if (isCall(term, "exp")) {
    const isHalved = isCall(left, "/") && isNumber(left.args[1], 2);
    return call("exp", isHalved ? left.args[0] : multiply(number(2), left));
  }
  if (isCall(term, "*")) return multiply(squared(left), squared(right));
  return isCall(term, "/") ? divide(squared(left), squared(right)) : square(term);
}

function scalarForm(written: Factor, latent: Term): Form {
  const { location, scale, df = ONE } = scalarArgs(written);
  // A scale that could be negative keeps its sign, and with it a density of zero.
  const spread: Factor["args"] = isPositive(scale)
    ? { var: scalar(multiply(squared(scale), latent)) }
    : { sd: scalar(multiply(scale, call("sqrt", latent))) };
  const family = DISTRIBUTIONS.get("Normal") as Family;
  const normal = { ...written, family, args: { mean: scalar(location), ...spread } };
  const distance = divide(square(subtract(written.value.body, location)), squared(scale));
  return written.family.name === "Laplace"
    ? { normal, law: "LaplaceScale", args: [distance] }
    : { normal, law: "StudentScale", args: [distance, df, ONE] };
}

function vectorForm(written: Factor, latent: Term): Form {
  const { location, df, scale } = written.args;
  const plain = normalBehind(written);
  const inverse = entriesOf(matrixCall("inverse", scale), scale);
  // As a precision the matrix is inverted once for all rows, but no multiple of it can be seen.
  const spread: Factor["args"] =
    scale.body.kind === "read"
      ? { precision: { ...inverse, body: divide(inverse.body, latent) } }
      : { cov: { ...scale, body: multiply(latent, scale.body) } };
  const side = sideOf(written);
  const factorised = matrixCall("cholesky", scale);
  return {
    normal: { ...plain, args: { mean: location, ...spread } },
    law: "StudentScale",
    args: [invoke("whitenedSquare", array(deviationOf(plain)), factorised, side), df.body, side],
  };
}

/** `position` is the line's own among the model's, and tells its scales from any others. */
export function scaleMixtureOf(written: Factor, position: number): ScaleMixture | undefined {
  const { family, variable, binders, truncation } = written;
  const isVector = family === STUDENT_VECTOR;
  const isScalar = ["StudentT", "Cauchy", "Laplace"].some(
    (name) => family === DISTRIBUTIONS.get(name),
  );
  if (!variable || truncation || !(isVector || isScalar)) return undefined;
  const scales: Variable = {
    name: `${variable.name} scales ${position + 1}`,
    role: "auxiliary",
    axes: binders.map(({ dimension }) => dimension),
    eventRank: 0,
    domain: "real",
    range: POSITIVE,
    span: written.span,
  };
  const form = (isVector ? vectorForm : scalarForm)(written, readAt(scales, binders));
  return { written, scales, ...form };
}
