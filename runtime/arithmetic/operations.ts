import { softplus } from "../math/elementary.js";

interface OperationFacts {
  /** Its value at constants. */
  evaluate?: (...args: number[]) => number;
  /** A JavaScript operator with its precedence, a function of `Math`, or else the runtime's. */
  infix?: [symbol: string, precedence: number];
  math?: true;
  result?: "boolean" | "integer" | "integerOfIntegers" | "array";
  /** Bounds on its value, and whether it rises with its one argument. */
  bounds?: [number, number];
  rising?: true;
}

function comparison(symbol: string, holds: (a: number, b: number) => boolean): OperationFacts {
  return { evaluate: (a, b) => Number(holds(a, b)), infix: [symbol, 3], result: "boolean" };
}

function fromMath(evaluate: (...args: number[]) => number, more?: OperationFacts): OperationFacts {
  return { evaluate, math: true, ...more };
}

const TABLE = {
  "+": { evaluate: (a, b) => a + b, infix: ["+", 4], result: "integerOfIntegers" },
  "-": { evaluate: (a, b) => a - b, infix: ["-", 4], result: "integerOfIntegers" },
  "*": { evaluate: (a, b) => a * b, infix: ["*", 5], result: "integerOfIntegers" },
  "/": { evaluate: (a, b) => a / b, infix: ["/", 5] },
  negate: { evaluate: (a) => -a, result: "integerOfIntegers" },
  "<": comparison("<", (a, b) => a < b),
  "<=": comparison("<=", (a, b) => a <= b),
  ">": comparison(">", (a, b) => a > b),
  ">=": comparison(">=", (a, b) => a >= b),
  "==": comparison("===", (a, b) => a === b),
  "!=": comparison("!==", (a, b) => a !== b),
  and: { infix: ["&&", 2], result: "boolean" },
  or: { infix: ["||", 1], result: "boolean" },
  not: { result: "boolean" },

  pow: fromMath(Math.pow),
  exp: fromMath(Math.exp, { rising: true }),
  expm1: fromMath(Math.expm1, { rising: true }),
  log: fromMath(Math.log, { rising: true }),
  log1p: fromMath(Math.log1p, { rising: true }),
  sqrt: fromMath(Math.sqrt, { rising: true, bounds: [0, Infinity] }),
  abs: fromMath(Math.abs, { bounds: [0, Infinity], result: "integerOfIntegers" }),
  floor: fromMath(Math.floor, { rising: true, result: "integer" }),
  ceil: fromMath(Math.ceil, { rising: true, result: "integer" }),
  round: fromMath(Math.round, { rising: true, result: "integer" }),
  sin: fromMath(Math.sin, { bounds: [-1, 1] }),
  cos: fromMath(Math.cos, { bounds: [-1, 1] }),
  tan: fromMath(Math.tan),
  tanh: fromMath(Math.tanh, { rising: true }),
  min: fromMath(Math.min, { result: "integerOfIntegers" }),
  max: fromMath(Math.max, { result: "integerOfIntegers" }),

  logistic: { evaluate: (x) => 1 / (1 + Math.exp(-x)), rising: true },
  softplus: { evaluate: softplus, rising: true },
  logit: { evaluate: (p) => Math.log(p / (1 - p)), rising: true },
  normalCdf: { bounds: [0, 1] },
  normalQuantile: {},
  logGamma: {},
  logRising: {},
  trigamma: { bounds: [0, Infinity] },
  xLogY: {},
  /** Its argument, or NaN if that is not between 0 and 1. */
  asProbability: { evaluate: (p) => (p >= 0 && p <= 1 ? p : NaN), bounds: [0, 1] },

  /** `logDecision(fraction, stops)`, and the same from the argument of `Phi` or `logistic`. */
  logDecision: { bounds: [-Infinity, 0] },
  logProbitDecision: { bounds: [-Infinity, 0] },
  logLogitDecision: { bounds: [-Infinity, 0] },
  /** The exponential of a sum of those. */
  stickWeight: { bounds: [0, 1] },

  /** The last argument of each of these is the matrix's side. */
  cholesky: { result: "array" },
  inverse: { result: "array" },
  stationary: { result: "array" },
  determinant: {},
  eigenvectors: { result: "array" },
  eigenvalues: { result: "array" },
  blockDiagonal: { result: "array" },
  congruence: { result: "array" },
  traceOfProduct: {},
  logDeterminantFromCholesky: {},
  quadraticForm: {},
  /** `product(left, right, rows, inner, columns)` */
  product: { result: "array" },
  /** `entry(matrix, row, column)` of an array-valued term. */
  entry: {},
  /** A runtime function or method, named by its first argument. */
  invoke: {},
  /** `root(body, low, high, ...inputs)`, where the body reads only the unknown and those inputs. */
  root: {},

  /** A row's place in its sequence, from 0. */
  place: { result: "integer", bounds: [0, Infinity] },
  /** The number of lag rows, until analysis has found it. */
  lagRows: { result: "integer", bounds: [0, Infinity] },
  /** The first modelled row of a row's sequence, and the last row of all. */
  firstRow: { result: "integer" },
  lastRow: { result: "integer" },
  /** `hasRow(row, ahead)`: whether the row's sequence goes on for that many rows. */
  hasRow: { result: "boolean" },
  /** Whether a step is to draw this element: all are, except within a proposal. */
  isWanted: { result: "boolean" },
  /** `checked(position, size)` stops the run if the position is outside. */
  checked: { result: "integer", bounds: [0, Infinity] },
  /** These two take a read: its log, as kept beside weights; whether the cell was empty. */
  logWeight: { bounds: [-Infinity, 0] },
  missing: { result: "boolean" },
  /** These two take an unbounded set's size: its stride; where its rejected elements begin. */
  capacity: { result: "integer" },
  firstRejected: { result: "integer" },
} satisfies Record<string, OperationFacts>;

export type Operation = keyof typeof TABLE;

export const OPERATIONS: Record<Operation, OperationFacts> = TABLE;
