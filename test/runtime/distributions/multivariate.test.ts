import { expect, test } from "vitest";
import {
  Gamma,
  InverseGamma,
  InverseWishart,
  Normal,
  NormalByCovariance,
  NormalByPrecision,
  observedNormalLogDensity,
  Wishart,
} from "../../../runtime/distributions/index.js";
import { cholesky, inverse } from "../../../runtime/math/index.js";
import { Random } from "../../../runtime/random.js";
import { expectClose, expectDistribution, expectMean } from "./checks.js";

const flat = (...values: number[]) => Float64Array.from(values);
const factorOf = (matrix: Float64Array) => cholesky(new Float64Array(9), matrix, 3);
const scale = flat(2, 0.6, -0.4, 0.6, 1, 0.3, -0.4, 0.3, 1.5);
const factor = factorOf(scale);
const precisionFactor = factorOf(inverse(new Float64Array(9), scale, 3));

// R 4.2 produced these from the textbook formulas, with det and solve.
const fromR = {
  normal: -8.03662415433758,
  marginal: -2.78231430376351,
  wishart: -10.9949435350643,
  inverseWishart: -18.1932230328215,
};

test("log densities match R", () => {
  const residual = flat(1, -2, 0.5);
  const valueFactor = factorOf(flat(3, 1, 0, 1, 2, -0.5, 0, -0.5, 4));
  expectClose(NormalByCovariance.logDensity(residual, factor, 3), fromR.normal);
  expectClose(NormalByPrecision.logDensity(residual, precisionFactor, 3), fromR.normal);
  expectClose(observedNormalLogDensity(residual, scale, 3), fromR.normal);
  expectClose(observedNormalLogDensity(flat(1, NaN, 0.5), scale, 3), fromR.marginal);
  expect(observedNormalLogDensity(flat(NaN, NaN, NaN), scale, 3)).toBe(0);
  expectClose(Wishart.logDensity(valueFactor, 4.5, factor, 3), fromR.wishart);
  expectClose(InverseWishart.logDensity(valueFactor, 4.5, factor, 3), fromR.inverseWishart);
});

test("a NaN factor or too few degrees of freedom has no density and no draw", () => {
  const broken = new Float64Array(9).fill(NaN);
  const random = new Random(1);
  for (const family of [NormalByCovariance, NormalByPrecision]) {
    expect(family.logDensity(flat(0, 0, 0), broken, 3)).toBe(-Infinity);
  }
  for (const family of [Wishart, InverseWishart]) {
    expect(family.logDensity(broken, 5, factor, 3)).toBe(-Infinity);
    expect(family.logDensity(factor, 2, factor, 3)).toBe(-Infinity);
    expect(family.draw(random, new Float64Array(9), 2, factor, 3)).toEqual(broken);
    expect(family.draw(random, new Float64Array(9), 5, broken, 3)).toEqual(broken);
  }
});

function entriesOf(draw: () => Float64Array) {
  const draws = Array.from({ length: 20_000 }, draw);
  return (at: number) => Float64Array.from(draws, (value) => value[at]);
}

test.each([
  ["covariance", NormalByCovariance, factor],
  ["precision", NormalByPrecision, precisionFactor],
])("normal draws by %s have the right margins and covariances", (_, family, factor) => {
  const random = new Random(1);
  const mean = flat(1, 2, 3);
  const entry = entriesOf(() => family.draw(random, new Float64Array(3), mean, factor, 3));
  for (let row = 0; row < 3; row++) {
    const sd = Math.sqrt(scale[4 * row]);
    expectDistribution(entry(row), (x) => Math.exp(Normal.logCdf(x, mean[row], sd)));
    for (let column = 0; column < row; column++) {
      const other = entry(column);
      const products = entry(row).map((x, at) => (x - mean[row]) * (other[at] - mean[column]));
      expectMean(products, scale[3 * row + column]);
    }
  }
});

test("Wishart draws have gamma diagonals and mean df × scale", () => {
  const random = new Random(2);
  const entry = entriesOf(() => Wishart.draw(random, new Float64Array(9), 2.5, factor, 3));
  scale.forEach((value, at) => expectMean(entry(at), 2.5 * value));
  for (const at of [0, 4, 8]) {
    expectDistribution(entry(at), (x) => Math.exp(Gamma.logCdf(x, 1.25, 0.5 / scale[at])));
  }
  expect(entry(5)).toEqual(entry(7));
});

test("inverse Wishart draws have inverse gamma diagonals and mean scale / (df - n - 1)", () => {
  const random = new Random(3);
  const entry = entriesOf(() => InverseWishart.draw(random, new Float64Array(9), 11.5, factor, 3));
  scale.forEach((value, at) => expectMean(entry(at), value / 7.5));
  for (const at of [0, 4, 8]) {
    expectDistribution(entry(at), (x) => Math.exp(InverseGamma.logCdf(x, 4.75, scale[at] / 2)));
  }
});
