import { type Factor, writtenName } from "../graph/graph.js";
import {
  ONE,
  ZERO,
  add,
  array,
  at,
  call,
  choose,
  equal,
  invoke,
  log,
  matrixCall,
  number,
  reduce,
  sizeOf,
  subtract,
} from "../term/algebra.js";
import { rangeOf } from "../term/range.js";
import { EVERYTHING, type Tensor, type Term } from "../term/term.js";
import { elementOf } from "../term/traverse.js";
import { type Family, POSITIVE, UNIT } from "./family.js";
import { throughFactors } from "./wrapped-factor.js";

const IMPOSSIBLE: Term = number(-Infinity);

/** The length of the vector that a factor draws, or the side of its matrix. */
export function sideOf(factor: Factor): Term {
  return sizeOf(factor.value.binders[0].dimension);
}

/** A vector Normal's value minus its mean. */
export function deviationOf({ value, args }: Factor): Tensor {
  const mean = elementOf(args.mean, value.binders.map(at));
  return { binders: value.binders, body: subtract(value.body, mean) };
}

export function runtimeNormalOf(factor: Factor): { name: string; factorised: Term } {
  const { cov, precision } = factor.args;
  return {
    name: cov ? "NormalByCovariance" : "NormalByPrecision",
    factorised: matrixCall("cholesky", cov ?? precision),
  };
}

export const NORMAL_VECTOR: Family = {
  name: "NormalVector",
  parameters: [],
  domain: "real",
  support: () => EVERYTHING,
  logDensity(factor) {
    const { name, factorised } = runtimeNormalOf(factor);
    return invoke(`${name}.logDensity`, array(deviationOf(factor)), factorised, sideOf(factor));
  },
  logTerms(factor) {
    const { name } = runtimeNormalOf(factor);
    const quick = throughFactors(factor.args.cov ?? factor.args.precision, (factorised) =>
      invoke(`${name}.logDensity`, array(deviationOf(factor)), factorised, sideOf(factor)),
    );
    return [quick ?? NORMAL_VECTOR.logDensity(factor)];
  },
};

function wishartFamily(name: string): Family {
  return {
    name,
    parameters: [{ names: ["df"], valid: POSITIVE }, { names: ["scale"] }],
    domain: "matrix",
    support: () => EVERYTHING,
    logDensity: (factor) =>
      invoke(
        `${name}.logDensity`,
        matrixCall("cholesky", factor.value),
        factor.args.df.body,
        matrixCall("cholesky", factor.args.scale),
        sideOf(factor),
      ),
  };
}

export const WISHART: Family = wishartFamily("Wishart");
export const INVERSE_WISHART: Family = wishartFamily("InverseWishart");

function logWeightsOf({ value }: Factor): Term {
  return array({ ...value, body: log(value.body) });
}

export const DIRICHLET: Family = {
  name: "Dirichlet",
  parameters: [{ names: ["mass"], positional: true, valid: POSITIVE }],
  domain: "weights",
  support: () => UNIT,
  logDensity: (factor) =>
    invoke(
      "Dirichlet.logDensity",
      logWeightsOf(factor),
      ZERO,
      array(factor.args.mass),
      sideOf(factor),
    ),
};

function stickFamily(name: "Sticks" | "UnorderedSticks"): Family {
  return {
    name,
    parameters: [{ names: ["concentration"], positional: true, valid: POSITIVE }],
    domain: "weights",
    support: () => UNIT,
    logDensity: (factor) =>
      invoke(
        `${name}.logDensity`,
        logWeightsOf(factor),
        factor.args.concentration.body,
        sideOf(factor),
      ),
  };
}

/** Over an unbounded set: the first so many weights, in the order they were broken off. */
export const STICKS: Family = stickFamily("Sticks");
/** The same prior for exchangeable labels: the weights of the occupied elements, in any order. */
export const UNORDERED_STICKS: Family = stickFamily("UnorderedSticks");

/** A family of weights with the weights integrated out. The factor's value is their counts. */
export function collapsedFamily(weights: Family): Family {
  return {
    ...weights,
    logDensity(factor) {
      const { mass, concentration } = factor.args;
      const prior = mass ? array(mass) : concentration.body;
      const name = weights === DIRICHLET ? "dirichletLogMarginal" : `${weights.name}.logMarginal`;
      return invoke(name, array(factor.value), prior, sideOf(factor));
    },
  };
}

function validProbability(term: Term): Term {
  const { low, high } = rangeOf(term);
  return low >= 0 && high <= 1 ? term : call("asProbability", term);
}

/** The probability that a factor of labels, or a Bernoulli one, gives to a value. */
export function probabilityOf(factor: Factor, label: Term): Term {
  if (factor.args.p) {
    const p = validProbability(factor.args.p.body);
    return choose(equal(label, ONE), p, subtract(ONE, p));
  }
  if (factor.family === CATEGORICAL) {
    const { binders, body } = factor.args.probabilities;
    const own = elementOf(factor.args.probabilities, [label]);
    // One negative entry makes the whole vector invalid, even if it still sums to 1.
    return rangeOf(body).low >= 0
      ? own
      : choose(call(">=", reduce("min", binders, body), ZERO), own, ZERO);
  }
  if (factor.family === POINT_MASS) return equal(label, factor.args.point.body);
  const hazard = validProbability(factor.args.hazard.body);
  const previous = factor.args.previous.body;
  const moved = choose(equal(label, add(previous, ONE)), hazard, ZERO);
  return choose(equal(label, previous), subtract(ONE, hazard), moved);
}

function labelFamily(name: string, parameter: string): Family {
  return {
    name,
    parameters: [{ names: [parameter], positional: true, valid: UNIT }],
    domain: "label",
    support: () => POSITIVE,
    logDensity: (factor) => log(probabilityOf(factor, factor.value.body)),
  };
}

export const CATEGORICAL: Family = labelFamily("Categorical", "probabilities");
/** From the second modelled row on; a point mass covers the first. */
export const BREAKS: Family = labelFamily("Breaks", "hazard");
export const POINT_MASS: Family = { ...labelFamily("PointMass", "point"), parameters: [] };

/** Only a signature: the checker writes it as a `Categorical`. */
export const ORDINAL: Family = {
  ...CATEGORICAL,
  name: "Ordinal",
  parameters: [{ names: ["value"], positional: true }, { names: ["cuts"] }],
};

export const FLAT: Family = {
  name: "Flat",
  parameters: [],
  domain: "real",
  support: () => EVERYTHING,
  logDensity: () => ZERO,
};

export const REQUIREMENT: Family = {
  name: "require",
  parameters: [],
  domain: "real",
  support: () => EVERYTHING,
  logDensity: (factor) => choose(factor.value.body, ZERO, IMPOSSIBLE),
};

export function nameOf(factor: Factor): string {
  const unnamed = factor.family === REQUIREMENT ? "a requirement" : "a factor";
  return factor.variable ? writtenName(factor.variable) : unnamed;
}
