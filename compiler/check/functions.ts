import type { Span } from "../../grammar/index.js";
import {
  HALF,
  ONE,
  ZERO,
  array,
  call,
  choose,
  divide,
  equal,
  invoke,
  matrixCall,
  multiply,
  sizeOf,
  subtract,
} from "../term/algebra.js";
import type { Operation } from "../../runtime/arithmetic/operations.js";
import { type Dimension, type Term, slotsOf } from "../term/term.js";
import { age } from "./durations.js";
import { key } from "./keys.js";
import { levinson } from "./levinson.js";
import {
  blockDiagonal,
  eigenOf,
  finite,
  ofRank,
  productOfMatrices,
  sideOf,
  wholeValue,
} from "./matrices.js";
import type { Model } from "./model.js";
import { reduceOver, reduceValue, statisticOf } from "./reductions.js";
import { run } from "./runs.js";
import { sticks } from "./sticks.js";
import { positionIn } from "./subscripts.js";
import { OPEN_AXIS, type Value, scalarTerm, scalarValue, tensorOf } from "./value.js";

export interface CallSite {
  model: Model;
  name: string;
  span: Span;
}

interface BuiltIn {
  /** Its parameters, as a message shows them. */
  usage: string;
  arity: [least: number, most: number];
  apply(site: CallSite, args: Value[]): Value;
}

function unary(usage: string, apply: (site: CallSite, arg: Value) => Value): BuiltIn {
  return { usage, arity: [1, 1], apply: (site, [arg]) => apply(site, arg) };
}

function elementwise(operation: Operation, usage: string = "x"): BuiltIn {
  const count = usage.split(",").length;
  return {
    usage,
    arity: [count, count],
    apply: ({ model, span }, args) =>
      model.sizes.elementwise(args, span, (...terms) => call(operation, ...terms)),
  };
}

function extreme(operation: "min" | "max"): BuiltIn {
  return {
    usage: `x) or ${operation}(a, b`,
    arity: [1, Infinity],
    apply: (site, args) =>
      args.length === 1
        ? statisticOf(operation, site, args)
        : site.model.sizes.elementwise(args, site.span, (...terms) =>
            terms.reduce((left, right) => call(operation, left, right)),
          ),
  };
}

function matrixFunction(operation: "inverse" | "cholesky"): BuiltIn {
  return unary("matrix", (site, matrix) => {
    const side = sideOf(site, matrix);
    return wholeValue([side, side], () => matrixCall(operation, tensorOf(matrix)));
  });
}

/** Sums over the last axis of the left and the first of the right: a matrix product too. */
function dot(site: CallSite, [left, right]: Value[]): Value {
  const outer = ofRank(site, left, 1, 2).slice(0, -1);
  const shared = [left.dims[outer.length], ofRank(site, right, 1, 2)[0]];
  const unified = site.model.sizes.unify(shared[0], shared[1], site.span);
  const inner = shared.find((axis) => !axis.declared && axis.size?.kind === "number") ?? unified;
  return {
    dims: [...outer, ...right.dims.slice(1)],
    element: (positions) =>
      reduceOver("sum", inner, site.span, (position) =>
        multiply(
          left.element([...positions.slice(0, outer.length), position]),
          right.element([position, ...positions.slice(outer.length)]),
        ),
      ),
  };
}

/** `left @ right`. With a vector it stays a sum, which the conjugate rules can see into. */
export function matrixOperator(site: CallSite, left: Value, right: Value): Value {
  const isMatrix = ({ dims }: Value): boolean =>
    dims.length === 2 && dims.every(({ size }) => size);
  return [left, right].every(isMatrix)
    ? productOfMatrices(site, left, right)
    : dot(site, [left, right]);
}

function normalize(site: CallSite, vector: Value): Value {
  let sum: Term | undefined;
  return {
    dims: ofRank(site, vector, 1),
    element: (positions) =>
      divide(
        vector.element(positions),
        (sum ??= reduceValue("sum", vector, site.span).element([])),
      ),
  };
}

function softmax(site: CallSite, vector: Value): Value {
  let largest: Term | undefined;
  return normalize(site, {
    dims: ofRank(site, vector, 1),
    element(positions) {
      largest ??= reduceValue("max", vector, site.span).element([]);
      return call("exp", subtract(vector.element(positions), largest));
    },
  });
}

function onehot(site: CallSite, [label, size]: Value[]): Value {
  const set = size ? axisOfSize(site, size) : (label.labelsOf ?? OPEN_AXIS);
  return {
    dims: [slotsOf(set)],
    element([position]) {
      const own = scalarTerm(label, "The argument of onehot", site.span);
      const wanted = size ? positionIn(site.model, set, label, site.span) : subtract(own, ONE);
      return equal(position, wanted);
    },
  };
}

function axisOfSize({ model, span, name }: CallSite, size: Value): Dimension {
  return model.axisOfSize(scalarTerm(size, `The size given to ${name}`, span), span);
}

function diag(site: CallSite, value: Value): Value {
  if (ofRank(site, value, 1, 2).length === 2) {
    return { dims: [sideOf(site, value)], element: ([i]) => value.element([i, i]) };
  }
  const side = finite(site, value.dims[0]);
  return { dims: [side, side], element: ([i, j]) => choose(equal(i, j), value.element([i]), ZERO) };
}

const ELEMENTWISE: Record<string, Operation> = {
  exp: "exp",
  expm1: "expm1",
  log: "log",
  log1p: "log1p",
  sqrt: "sqrt",
  abs: "abs",
  floor: "floor",
  ceil: "ceil",
  round: "round",
  sin: "sin",
  cos: "cos",
  tan: "tan",
  tanh: "tanh",
  lgamma: "logGamma",
  trigamma: "trigamma",
  logit: "logit",
  logistic: "logistic",
  softplus: "softplus",
  Phi: "normalCdf",
  probit: "normalQuantile",
};

const OTHERS: Record<string, BuiltIn> = {
  pow: elementwise("pow", "x, power"),
  relu: unary("x", ({ model, span }, value) =>
    model.sizes.elementwise([value], span, (x) => call("max", x, ZERO)),
  ),
  min: extreme("min"),
  max: extreme("max"),
  sum: unary("x", ({ span }, value) => reduceValue("sum", value, span)),
  prod: unary("x", ({ span }, value) => reduceValue("prod", value, span)),
  mean: unary("x", (site, value) => statisticOf("mean", site, [value])),
  sd: unary("x", (site, value) => statisticOf("sd", site, [value])),
  var: unary("x", (site, value) => statisticOf("var", site, [value])),
  cov: unary("y", (site, value) => statisticOf("cov", site, [value])),
  median: unary("y", (site, value) => statisticOf("quantile", site, [value, scalarValue(HALF)])),
  quantile: { usage: "y, p", arity: [2, 2], apply: (...args) => statisticOf("quantile", ...args) },
  cumsum: unary("vector", (site, vector) => ({
    dims: [finite(site, ofRank(site, vector, 1)[0])],
    element: ([last]) =>
      reduceOver("sum", vector.dims[0], site.span, (position) =>
        choose(call("<=", position, last), vector.element([position]), ZERO),
      ),
  })),
  levinson: unary("vector", levinson),
  normalize: unary("vector", normalize),
  softmax: unary("vector", softmax),
  sticks: unary("fraction for k", (site, fractions) => sticks(site, fractions)),
  onehot: { usage: "label", arity: [1, 2], apply: onehot },
  size: unary("x", (site, { dims }) => {
    const own = dims.find((dimension) => dimension.kind !== "rows");
    return scalarValue(own ? sizeOf(finite(site, own)) : ONE);
  }),
  dot: { usage: "a, b", arity: [2, 2], apply: dot },
  outer: {
    usage: "a, b",
    arity: [2, 2],
    apply: (site, [left, right]) => ({
      dims: [left, right].map((vector) => finite(site, ofRank(site, vector, 1)[0])),
      element: ([i, j]) => multiply(left.element([i]), right.element([j])),
    }),
  },
  identity: unary("size", (site, size) => {
    const side = axisOfSize(site, size);
    return { dims: [side, side], element: ([i, j]) => equal(i, j) };
  }),
  diag: unary("x", diag),
  transpose: unary("matrix", (site, matrix) => ({
    dims: ofRank(site, matrix, 2).toReversed(),
    element: ([i, j]) => matrix.element([j, i]),
  })),
  trace: unary("matrix", (site, matrix) => {
    sideOf(site, matrix);
    return reduceValue("sum", diag(site, matrix), site.span);
  }),
  det: unary("matrix", (site, matrix) => {
    sideOf(site, matrix);
    return { dims: [], element: () => matrixCall("determinant", tensorOf(matrix)) };
  }),
  age: unary("s", (site, path) => age(site, path)),
  run: unary("s", (site, path) => run(site, path)),
  key: unary("tuple", (site, tuple) => key(site, tuple)),
  inverse: matrixFunction("inverse"),
  chol: matrixFunction("cholesky"),
  stationary: unary("matrix", (site, matrix) => {
    const side = sideOf(site, matrix);
    const law = call("stationary", array(tensorOf(matrix)), sizeOf(side));
    return { dims: [side], element: ([state]) => call("entry", law, state) };
  }),
  stable: unary("vector", (site, vector) => {
    const order = sizeOf(finite(site, ofRank(site, vector, 1)[0]));
    return scalarValue(equal(invoke("stability", array(tensorOf(vector)), order), ONE));
  }),
  blockdiag: { usage: "A, B, ...", arity: [2, Infinity], apply: blockDiagonal },
  eigenvectors: unary("matrix", (site, matrix) => eigenOf("eigenvectors", site, matrix)),
  eigenvalues: unary("matrix", (site, matrix) => eigenOf("eigenvalues", site, matrix)),
};

export const FUNCTIONS: ReadonlyMap<string, BuiltIn> = new Map([
  ...Object.entries(ELEMENTWISE).map(
    ([name, operation]) => [name, elementwise(operation)] as const,
  ),
  ...Object.entries(OTHERS),
]);
