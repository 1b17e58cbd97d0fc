import { expect, test } from "vitest";
import * as math from "../../runtime/math/index.js";
import { Random } from "../../runtime/random.js";
import { expectClose, sample } from "./distributions/checks.js";

const flat = (...values: number[]) => Float64Array.from(values);

// R 4.2 produced these values, with lgamma, lbeta, qnorm and pnorm.
test.each<["logGamma" | "logBeta" | "normalQuantile" | "normalCdf", number, number, number]>([
  ["logGamma", 1e-300, 0, 690.77552789821368],
  ["logGamma", 0.3, 0, 1.0957979948180756],
  ["logGamma", 1.5, 0, -0.12078223763524518],
  ["logGamma", 9.9, 0, 12.577179904219879],
  ["logGamma", 10, 0, 12.801827480081469],
  ["logGamma", 1e8, 0, 1742068066.1038349],
  ["logBeta", 1e-9, 2, 20.72326583594641],
  ["logBeta", 0.5, 1e12, -13.243145615039449],
  ["logBeta", 40, 70, -72.79998757677383],
  ["logBeta", 3, 4, -4.0943445622221004],
  ["normalQuantile", 1e-300, 0, -37.047096299361201],
  ["normalQuantile", 1e-20, 0, -9.2623400897984052],
  ["normalQuantile", 0.01, 0, -2.3263478740408408],
  ["normalQuantile", 0.4, 0, -0.25334710313579978],
  ["normalQuantile", 0.975, 0, 1.9599639845400536],
  ["normalCdf", -30, 0, 4.9067139271481872e-198],
  ["normalCdf", -1, 0, 0.15865525393145705],
  ["normalCdf", 0.2, 0, 0.57925970943910299],
  ["normalCdf", 5, 0, 0.99999971334842808],
])("%s(%d, %d) matches R", (name, a, b, expected) => {
  expectClose(math[name](a, b), expected, 1e-13, 0);
});

test("logRising is a sum of logs, however tiny or huge its base", () => {
  for (const a of [1e-300, 0.01, 3, 10, 1e6, 1e17, 1e200]) {
    let sum = 0;
    for (let n = 0; n < 60; sum += Math.log(a + n++)) expectClose(math.logRising(a, n), sum);
  }
  expectClose(math.logRising(1e20, 0.5), 10 * Math.LN10);
});

test("edge values follow their conventions", () => {
  expect([-1.5, 0, Infinity].map(math.logGamma)).toEqual([NaN, Infinity, Infinity]);
  expect([0, -1, NaN].map((y) => math.xLogY(0, y))).toEqual([0, NaN, NaN]);
  expect([-Infinity, 0, Infinity].map(math.logistic)).toEqual([0, 0.5, 1]);
  expect([0, 0.5, 1, 2].map(math.normalQuantile)).toEqual([-Infinity, 0, Infinity, NaN]);
  expect([-Infinity, Infinity].map(math.normalCdf)).toEqual([0, 1]);
  expect(math.logAddExp(-Infinity, -Infinity)).toBe(-Infinity);
  expectClose(math.logAddExp(1000, 1000 + Math.log(3)), 1000 + Math.log(4));
  expectClose(math.logit(math.logistic(-700)), -700);
});

function multiply(a: Float64Array, b: Float64Array, n: number) {
  return a.map((_, at) => {
    let sum = 0;
    for (let k = 0; k < n; k++) sum += a[at - (at % n) + k] * b[k * n + (at % n)];
    return sum;
  });
}

function expectAllClose(actual: Float64Array, expected: Float64Array) {
  expected.forEach((value, at) => expectClose(actual[at], value, 1e-9));
}

test.each([1, 2, 3, 7])("factors, solves and inverses of side %d undo multiplication", (n) => {
  const random = new Random(n);
  const transpose = (a: Float64Array) => a.map((_, at) => a[(at % n) * n + Math.floor(at / n)]);
  const dirty = () => new Float64Array(n * n).fill(NaN);
  const general = sample(n * n, () => random.normal());
  const identity = general.map((_, at) => Number(at % (n + 1) === 0));
  expectAllClose(multiply(general, math.inverse(dirty(), general, n), n), identity);

  const positive = multiply(general, transpose(general), n);
  const factor = math.cholesky(dirty(), positive, n);
  expectAllClose(multiply(factor, transpose(factor), n), positive);
  expectAllClose(multiply(positive, math.inverseFromCholesky(dirty(), factor, n), n), identity);
  const logSquare = Math.log(math.determinant(general, n) ** 2);
  expectClose(math.logDeterminantFromCholesky(factor, n), logSquare, 1e-9);

  const firstColumn = positive.slice(0, n);
  math.solveLower(factor, firstColumn, n);
  math.solveLowerTransposed(factor, firstColumn, n);
  expectAllClose(firstColumn, identity.slice(0, n));
});

test("unfit matrices give NaN, but badly scaled ones do not", () => {
  const out = new Float64Array(4);
  for (const unfit of [flat(1, 2, 2, 1), flat(2, 1, 0, 2), flat(1, 1, 1, 1), flat(NaN, 0, 0, 1)]) {
    expect(math.cholesky(out, unfit, 2).every(Number.isNaN)).toBe(true);
  }
  const singular = flat(1, 2, 3, 4, 5, 6, 7, 8, 9);
  expect(math.inverse(new Float64Array(9), singular, 3).every(Number.isNaN)).toBe(true);
  expect(math.determinant(singular, 3)).toBe(0);
  expect(math.determinant(flat(0, 2, 3, 0), 2)).toBe(-6);
  expectClose(math.inverse(out, flat(1e-30, 0, 0, 1e30), 2)[0], 1e30);
  expectClose(math.cholesky(out, flat(1e-30, 0, 0, 1e30), 2)[3], 1e15);
});

test("summaries skip NaN and keep their digits far from zero", () => {
  const values = flat(4, NaN, 1, 2, 9).map((x) => x + 1e9);
  expect(math.summarise("mean", values)).toBe(1e9 + 4);
  expectClose(math.summarise("var", values), 38 / 3);
  expectClose(math.summarise("sd", values), Math.sqrt(38 / 3));
  expect(math.summarise("min", values)).toBe(1e9 + 1);
  expect(math.summarise("max", values)).toBe(1e9 + 9);
  expect(math.summarise("quantile", values, 0.75)).toBe(1e9 + 5.25);
  expectClose(math.covariance(values, flat(3, 7, 1, 2, NaN)), 1.5);
  expect(math.summarise("mean", flat(NaN))).toBeNaN();
  expect(math.summarise("sd", flat(1))).toBeNaN();
});

test("quantiles agree with sorting when there are ties", () => {
  const random = new Random(3);
  const values = sample(65, () => random.integer(20));
  const quantiles = values.map((_, rank) => math.summarise("quantile", values, rank / 64));
  expect(quantiles).toEqual(values.slice().sort());
});
