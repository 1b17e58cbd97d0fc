import { scalarArgs } from "../distributions/family.js";
import { raise } from "../distributions/logarithm.js";
import { hasMatrixForm, matrixFormOf } from "../distributions/matrix-form.js";
import { rateOf, spreadOf } from "../distributions/scalar.js";
import { NORMAL_VECTOR, deviationOf, sideOf } from "../distributions/structured.js";
import type { Factor } from "../graph/graph.js";
import {
  HALF,
  ONE,
  ZERO,
  add,
  array,
  at,
  call,
  divide,
  log,
  matrixCall,
  multiply,
  scalar,
  square,
  subtract,
} from "../term/algebra.js";
import { matrixInverse } from "../term/matrix.js";
import { type Tensor, type Term, type Variable, isCall, isNumber } from "../term/term.js";
import { mentions } from "../term/traverse.js";
import { matrixPowerOf, powerFormOf } from "./power.js";
import { unwrapped } from "./sandwich.js";

// The conjugacy table. Each entry says what a factor adds to the parameters of a posterior, and
// is undefined wherever the factor is not of that form. A false match is the worst fault that the
// compiler can have, so every entry ends by checking that the variable occurs nowhere else.

/** Additions to a posterior's two parameters, in the order that its runtime family takes them. */
export interface Addends<Second = Term> {
  first: Term;
  second: Second;
}

/** A factor as `exp(-deviation' precision deviation / 2)`; the precision is `spread ^ exponent`. */
export interface GaussianForm {
  deviation: Tensor;
  spread: Tensor;
  exponent: number;
}

export function gaussianFormOf(factor: Factor): GaussianForm | undefined {
  if (factor.family === NORMAL_VECTOR) {
    const { cov, precision } = factor.args;
    return { deviation: deviationOf(factor), spread: cov ?? precision, exponent: cov ? -1 : 1 };
  }
  const { name } = factor.family;
  if (name !== "Normal" && name !== "LogNormal") return undefined;
  const args = scalarArgs(factor);
  const value = factor.value.body;
  const deviation =
    name === "Normal" ? subtract(value, args.mean) : subtract(log(value), args.location);
  const { spread, exponent } = spreadOf(args);
  return { deviation: scalar(deviation), spread: scalar(spread), exponent };
}

/** A number, or for a vector Normal a matrix in memory. */
export function precisionOf({ spread, exponent }: GaussianForm): Term {
  if (spread.binders.length === 0) return raise(spread.body, exponent);
  return exponent === 1 ? array(spread) : matrixCall("inverse", spread);
}

/** A factor as `rate ^ count * exp(-exposure * rate)`, where the rate is `parameter ^ exponent`. */
interface RateForm {
  parameter: Term;
  exponent: number;
  count: Term;
  /** The exposure times what the parameter is a multiple of the variable by. */
  exposure(coefficient: Term): Term;
}

function plainRate(parameter: Term, exponent: number, count: Term, exposure: Term): RateForm {
  return { parameter, exponent, count, exposure: (c) => multiply(exposure, raise(c, exponent)) };
}

function rateFormOf(factor: Factor): RateForm | undefined {
  const gaussian = gaussianFormOf(factor);
  if (gaussian) {
    const { deviation, spread, exponent } = gaussian;
    if (spread.binders.length === 0) {
      return plainRate(spread.body, exponent, HALF, multiply(HALF, square(deviation.body)));
    }
    const side = sideOf(factor);
    const exposure = (body: Term): Term => {
      const precision = precisionOf({ ...gaussian, spread: { ...spread, body } });
      return multiply(HALF, call("quadraticForm", array(deviation), precision, side));
    };
    return { parameter: spread.body, exponent, count: multiply(HALF, side), exposure };
  }
  const args = scalarArgs(factor);
  const value = factor.value.body;
  switch (factor.family.name) {
    case "Gamma":
      return plainRate(rateOf(args), 1, args.shape, value);
    case "Exponential":
      return plainRate(rateOf(args), 1, ONE, value);
    case "InverseGamma":
      return plainRate(args.scale, 1, args.shape, divide(ONE, value));
    case "Weibull": {
      const { shape, scale } = args;
      if (!isNumber(shape) || shape.value <= 0) return undefined;
      return plainRate(scale, -shape.value, ONE, raise(value, shape.value));
    }
    case "Poisson":
      return plainRate(args.mean, 1, value, ONE);
    case "Laplace":
      return plainRate(args.scale, -1, ONE, call("abs", subtract(value, args.location)));
    default:
      return undefined;
  }
}

function freeOf(variable: Variable, addends: Addends | undefined): Addends | undefined {
  return addends && !Object.values(addends).some((term) => mentions(term, [variable]))
    ? addends
    : undefined;
}

/** A child of a gamma (`sign` 1) or inverse gamma (`sign` -1) variable. */
function gammaChild(factor: Factor, variable: Variable, sign: number): Addends | undefined {
  const form = rateFormOf(factor);
  const power = form && powerFormOf(form.parameter, variable);
  if (!form || !power || power.power * form.exponent !== sign) return undefined;
  return freeOf(variable, { first: form.count, second: form.exposure(power.coefficient) });
}

/** The powers of `p` and `1 - p` that a probability is proportional to. */
function betaPowers(term: Term, variable: Variable): [number, number] | undefined {
  if (!term.variables.has(variable)) return [0, 0];
  if (term.kind === "read") return term.variable === variable ? [1, 0] : undefined;
  const [left, right] = term.args;
  if (isCall(term, "/"))
    return right.variables.has(variable) ? undefined : betaPowers(left, variable);
  if (isCall(term, "*") && left !== right) {
    const [a, b] = [betaPowers(left, variable), betaPowers(right, variable)];
    return a && b && [a[0] + b[0], a[1] + b[1]];
  }
  return isSide(term, variable)
    ? (betaPowers(right, variable)?.toReversed() as [number, number])
    : undefined;
}

/** Whether a term is exactly `p` or `1 - p`. */
function isSide(term: Term, variable: Variable): boolean {
  if (term.kind === "read") return term.variable === variable;
  return isCall(term, "-") && isNumber(term.args[0], 1) && isSide(term.args[1], variable);
}

/** A child of a beta variable. A factor of labels comes with the `outcome`'s probability alone. */
function betaChild(factor: Factor, variable: Variable): Addends | undefined {
  const { outcome, n, p } = scalarArgs(factor);
  const isBinomial = factor.family.name === "Binomial" && isSide(p, variable);
  const powers = outcome || isBinomial ? betaPowers(outcome ?? p, variable) : undefined;
  if (!powers) return undefined;
  const times = (count: Term, power: number): Term =>
    Array<Term>(power).fill(count).reduce(add, ZERO);
  const [successes, failures] = outcome
    ? [ONE, ZERO]
    : [factor.value.body, subtract(n, factor.value.body)];
  return freeOf(variable, {
    first: add(times(successes, powers[0]), times(failures, powers[1])),
    second: add(times(successes, powers[1]), times(failures, powers[0])),
  });
}

export interface ScalarPair {
  /** The posterior's family in the runtime. */
  posterior: "Gamma" | "InverseGamma" | "Beta";
  wording: string;
  /** What its children have to be. */
  needs: string;
  prior(factor: Factor): Addends | undefined;
  child(factor: Factor, variable: Variable): Addends | undefined;
}

function priorNamed(
  entries: Record<string, (args: Record<string, Term>) => [Term, Term] | undefined>,
) {
  return (factor: Factor): Addends | undefined => {
    const addends = Object.hasOwn(entries, factor.family.name)
      ? entries[factor.family.name](scalarArgs(factor))
      : undefined;
    return (
      addends && freeOf(factor.variable as Variable, { first: addends[0], second: addends[1] })
    );
  };
}

export const SCALAR_PAIRS: readonly ScalarPair[] = [
  {
    posterior: "Gamma",
    wording: "gamma",
    needs: "a multiple of a precision, a rate or a Poisson mean",
    prior: priorNamed({
      Gamma: (args) => [args.shape, rateOf(args)],
      Exponential: (args) => [ONE, rateOf(args)],
    }),
    child: (factor, variable) => gammaChild(factor, variable, 1),
  },
  {
    posterior: "InverseGamma",
    wording: "inverse gamma",
    needs: "a multiple of a variance or a scale",
    prior: priorNamed({ InverseGamma: ({ shape, scale }) => [shape, scale] }),
    child: (factor, variable) => gammaChild(factor, variable, -1),
  },
  {
    posterior: "Beta",
    wording: "beta",
    needs: "the probability of an outcome, or one minus it",
    prior: priorNamed({
      Beta: ({ a, b }) => [a, b],
      Uniform: ({ low, high }) => (isNumber(low, 0) && isNumber(high, 1) ? [ONE, ONE] : undefined),
    }),
    child: betaChild,
  },
];

/**
 * What a factor adds to the degrees of freedom and to the matrix A of a Wishart (`sign` 1) or
 * inverse Wishart (`sign` -1) variable M, whose density has `exp(-trace(A M^sign) / 2)`.
 */
export function wishartAddends(
  factor: Factor,
  variable: Variable,
  sign: number,
): Addends<Tensor> | undefined {
  const { df, scale } = factor.args;
  const ownSign = factor.family.name === "Wishart" ? 1 : -1;
  const wrapped = factor.family === NORMAL_VECTOR ? gaussianFormOf(factor) : undefined;
  const gaussian = wrapped && unwrapped(wrapped, variable);
  let addends: Addends<Tensor>;
  if (factor.family.domain === "matrix" && factor.variable === variable) {
    if (ownSign !== sign) return undefined;
    addends = { first: df.body, second: sign === 1 ? matrixInverse(scale) : scale };
  } else if (hasMatrixForm(factor)) return blockAddends(factor, variable, sign);
  else if (gaussian || factor.family.domain === "matrix") {
    const exponent = gaussian?.exponent ?? -ownSign;
    const form = matrixPowerOf(gaussian?.spread ?? scale, variable);
    if (!form || form.power * exponent !== sign) return undefined;
    const { binders, body } = gaussian
      ? scatterOf(gaussian)
      : ownSign === 1
        ? factor.value
        : matrixInverse(factor.value);
    const second = { binders, body: multiply(raise(form.coefficient, exponent), body) };
    addends = { first: gaussian ? ONE : df.body, second };
  } else return undefined;
  return mentions(addends.first, [variable]) || mentions(addends.second.body, [variable])
    ? undefined
    : addends;
}

/** The same where M is the core of one block of a scale, such as `c L M L'` in a `blockdiag`. */
function blockAddends(
  factor: Factor,
  variable: Variable,
  sign: number,
): Addends<Tensor> | undefined {
  const { blocks, logScales } = matrixFormOf(factor);
  const [own, ...others] = blocks.filter(({ core }) => mentions(core.body, [variable]));
  const form = own && matrixPowerOf(own.core, variable);
  if (!form || others.length > 0 || form.power * own.power !== sign) return undefined;
  const { binders, body } = own.against;
  const multiple = multiply(own.coefficient, raise(form.coefficient, own.power));
  const first = factor.args.df.body;
  const rest = blocks.flatMap(({ coefficient, against }) => [coefficient, against.body]);
  return [first, multiple, ...logScales, ...rest].some((term) => mentions(term, [variable]))
    ? undefined
    : { first, second: { binders, body: multiply(multiple, body) } };
}

function scatterOf({ deviation, spread }: GaussianForm): Tensor {
  const [i, j] = spread.binders.map((binder) => call("entry", array(deviation), at(binder)));
  return { binders: spread.binders, body: multiply(i, j) };
}
