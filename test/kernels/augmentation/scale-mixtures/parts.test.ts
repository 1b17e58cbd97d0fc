import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { checkModel, planModel } from "../../../../compiler/index.js";
import * as runtime from "../../../../runtime/index.js";
import { integral, positive } from "../../../exact/domains.js";
import { normal, student } from "../../../exact/formulas.js";
import { compile, dataOf } from "../../../support/sampler.js";

const { LaplaceScale, StudentScale, StudentTVector, Random, stability, trigamma } = runtime;
const floats = (...values: number[]) => Float64Array.from(values);

function expectMean(draw: () => number, exact: number, count = 40_000): void {
  const draws = Array.from({ length: count }, draw);
  const mean = draws.reduce((a, b) => a + b) / count;
  const variance = draws.reduce((sum, x) => sum + (x - mean) ** 2, 0) / count;
  expect(Math.abs(mean - exact)).toBeLessThan(4.5 * Math.sqrt(variance / count));
}

describe("latent scales", () => {
  test("with 5 degrees of freedom and a deviation of 2, the precision has mean 6/9", () => {
    const random = new Random(1);
    expectMean(() => 1 / StudentScale.draw(random, 4, 5, 1), 6 / 9);
  });

  test("the Laplace mixture has density 0.183940 at 1, so its scale has mean 2", () => {
    for (const scale of [0.3, 1, 7]) {
      const joint = normal(1, 0, scale) * 0.5 * Math.exp(-scale / 2);
      expect(joint / Math.exp(LaplaceScale.logDensity(scale, 1))).toBeCloseTo(0.18394, 6);
    }
  });

  test.each([0, 1e-12, 0.5, 9, 1e6])("a Laplace's scale given a square of %f", (square) => {
    const random = new Random(2);
    const distance = Math.sqrt(square);
    expectMean(() => LaplaceScale.draw(random, square), 1 + distance);
    expectMean(() => LaplaceScale.draw(random, square) ** 2, 3 + 3 * distance + square);
  });
});

describe("the vector t", () => {
  const matrix = floats(2, 0.6, 0.6, 1);
  const factor = runtime.cholesky(new Float64Array(4), matrix, 2);

  test("is a normal averaged over a gamma precision", () => {
    const mixed = integral(positive(1e-5, 30, 200), (w) => {
      const given = normal(1, 0, 2 / w) * normal(-2, 0.3, 0.82 / w);
      return given * 4 * w * Math.exp(-2 * w);
    });
    expect(StudentTVector.logDensity(floats(1, -2), 4, factor, 2)).toBeCloseTo(Math.log(mixed), 8);
    expect(StudentTVector.logDensity(floats(1, -2), -1, factor, 2)).toBe(-Infinity);
  });

  test("has t margins, and conditionals that widen with the cells observed", () => {
    const [gap, out, random] = [floats(3, NaN), new Float64Array(2), new Random(3)];
    const margin = runtime.observedStudentLogDensity(gap, matrix, 2, 9);
    expect(margin).toBeCloseTo(Math.log(student(3, 0, 9, Math.SQRT2)), 8);
    const missing = () => runtime.completeStudent(random, out, gap, matrix, 2, 9)[1];
    expectMean(() => (missing() - 0.9) ** 2, (0.82 * (9 + 4.5)) / 8, 20_000);
    const draw = () => StudentTVector.draw(random, out, floats(1, 0), 9, factor, 2);
    expectMean(() => (draw()[0] - 1) * out[1], (0.6 * 9) / 7);
  });

  test.each([
    ["df: 3, scale: [[1, 2], [2, 1]]", /positive definite/],
    ["df: [3, 4], scale: identity(2)", /df of StudentT/],
    ["df: 0, scale: identity(2)", /df of StudentT/],
  ])("refuses %s", (args, message) => {
    expect(checkModel(`x ~ StudentT(0, ${args})`, { name: "m" })[0].message).toMatch(message);
  });
});

test("stability agrees with the roots that a polynomial was built from", () => {
  const random = new Random(4);
  for (let trial = 0; trial < 500; trial++) {
    const moduli = [0, 1, 2].map(() => 1.2 * random.uniform());
    const pairs = moduli.slice(1).map((r) => [1, -2 * r * Math.cos(3.2 * random.uniform()), r * r]);
    const polynomial = pairs.reduce(
      (p, q) => [...p, 0, 0].map((_, n) => q.reduce((sum, c, k) => sum + c * (p[n - k] ?? 0), 0)),
      [1, trial % 2 ? moduli[0] : -moduli[0]],
    );
    const phi = Float64Array.from(polynomial.slice(1), (c) => -c);
    expect(stability(phi, 5)).toBe(Number(Math.max(...moduli) < 1));
  }
  expect([floats(0.5, 0.5), floats(NaN, 0)].map((phi) => stability(phi, 2))).toEqual([0, 0]);
});

test("trigamma at its closed forms, and across the start of its series", () => {
  expect(trigamma(1)).toBeCloseTo(Math.PI ** 2 / 6, 14);
  expect(trigamma(0.5)).toBeCloseTo(Math.PI ** 2 / 2, 14);
  for (const x of [0.1, 19.5, 300])
    expect((trigamma(x) + trigamma(x + 0.5)) / trigamma(2 * x)).toBeCloseTo(4, 14);
  expect([0, -1, Infinity].map(trigamma)).toEqual([Infinity, NaN, 0]);
});

test("the bundled Jeffreys prior keeps its digits far out", () => {
  const lines = readFileSync("models/heavy-tails/ar-student.stk", "utf8");
  const [own] = lines.match(/^def information[^]*^nu ~.*$/m)!;
  const sampler = compile(`const prior = 3\n${own}`).createSampler(dataOf({}), new Random(1));
  const at = (nu: number) => (sampler.write("nu", [nu]), sampler.logDensity());
  const series = (n: number) =>
    0.5 * Math.log((n / (n + 3)) * (6 / n ** 4 - 12 / n ** 5 + 14 / n ** 6 - 12 / n ** 7));
  for (const nu of [999, 1001, 1e6, 1e12])
    expect(at(nu) - at(200)).toBeCloseTo(series(nu) - series(200), 5);
});

test("a chain leaves degrees of freedom so large that log gammas cancel to noise", () => {
  const y = Array.from({ length: 200 }, (_, row) => Math.sin(row));
  const model = `index t in rows\ndata y[t]\nnu ~ InverseGamma(shape: 1, scale: 5)
    y[t] ~ StudentT(0, df: nu, scale: 1)`;
  const sampler = compile(model).createSampler(dataOf({ y }), new Random(1));
  sampler.write("nu", [1e16]);
  for (let sweep = 0; sweep < 100; sweep++) sampler.sweep();
  expect(sampler.read("nu")[0]).toBeLessThan(1e7);
});

const N = "Normal(0, var: 1)";
const kernelsOf = (text: string, options = {}): string =>
  planModel(`index t in rows\ndata y[t]\n${text.replaceAll("; ", "\n")}`, {
    name: "m",
    ...options,
  })
    .explanation.steps.map(({ variables, kernel }) => `${variables.join()}: ${kernel}`)
    .join("\n");

describe("the rule scale-mixtures", () => {
  const LOCATION = `m ~ ${N}; y[t] ~ StudentT(m, df: 4, scale: 1)`;

  test.each([
    ["nothing is conjugate", "s ~ LogNormal(0, sd: 1); y[t] ~ StudentT(0, df: 4, scale: s)"],
    ["a pair holds already", "s ~ InverseGamma(shape: 2, scale: 1); y[t] ~ Laplace(0, scale: s)"],
    ["the line is truncated", `${LOCATION} in (0, inf)`],
    ["the mean is in the df", `m ~ ${N}; y[t] ~ StudentT(m, df: 2 + m^2, scale: 1)`],
    ["no data bear on it", `m ~ Cauchy(0, scale: 1); y[t] ~ ${N}`],
    [
      "it would cost particle learning",
      `index k in 1..; a ~ Cauchy(0, scale: 1); b ~ Normal(a, var: 1); g ~ Stick(exp(b)) over k
       mu[k] ~ ${N}; z[t] ~ Categorical(g); y[t] ~ Normal(mu[z[t]], var: 1)`,
    ],
  ])("declines where %s", (_, text) => expect(kernelsOf(text)).not.toMatch(/scales/));

  test("is off by name, and in a search for the mode", () => {
    expect(kernelsOf(LOCATION)).toMatch(/m: Gibbs draw from a normal, given the scales/);
    expect(kernelsOf(LOCATION, { without: ["scale-mixtures"] })).not.toMatch(/scales/);
    expect(kernelsOf(LOCATION, { search: true })).not.toMatch(/scales/);
  });

  test("leaves labels and degrees of freedom the line as written", () => {
    const kernels = kernelsOf(`index k in 1..; g ~ Stick(1) over k; mu[k] ~ ${N}
      nu ~ Gamma(shape: 2, rate: 0.1); z[t] ~ Categorical(g)
      y[t] ~ StudentT(mu[z[t]], df: nu, scale: 1)`);
    expect(kernels.match(/.*given the scales/g)).toEqual([expect.stringMatching(/^mu:/)]);
    expect(kernels).toMatch(/z: split-merge/);
  });
});

describe("the rule idle-paths", () => {
  const WALK = `m ~ ${N}; h[first] ~ ${N}; h[t] ~ Normal(m + h[t-1], var: 1)`;

  test("takes a path with its parameters", () =>
    expect(kernelsOf(`${WALK}; y[t] ~ ${N}`)).toMatch(/^m,h: a draw from the prior$/m));

  test.each([
    ["the data read its parameter", `${WALK}; y[t] ~ Normal(m, var: 1)`],
    [
      "a recursion reads it",
      `${WALK}; e[before] = 0; e[t] = e[t-1] + h[t]; y[t] ~ Normal(e[t], var: 1)`,
    ],
    ["a requirement reads it", `${WALK}; require m > 0; y[t] ~ ${N}`],
    ["it reads the data", `h[t] ~ Normal(y[t-1], var: 1); y[t] ~ ${N}`],
    ["its variance may be negative", `m ~ ${N}; h[t] ~ Normal(0, var: 1 + m); y[t] ~ ${N}`],
  ])("declines where %s", (_, text) => expect(kernelsOf(text)).not.toMatch(/from the prior/));
});

test.each([
  ["ar-normal", "components", [1, 2]],
  ["ar-student", "prior", [1, 2, 3]],
  ["ar-laplace", "", [0]],
])("no variant of %s leaves its coefficients or path to a generic kernel", (name, knob, values) => {
  const text = readFileSync(`models/heavy-tails/${name}.stk`, "utf8");
  for (const value of values) {
    for (const volatility of [0, 1, 2]) {
      const set = { volatility, ...(knob && { [knob]: value }) };
      const { steps } = planModel(text, { name, set }).explanation;
      const kernelsFor = (variable: string) =>
        steps.filter(({ variables }) => variables.includes(variable)).map(({ kernel }) => kernel);
      expect(kernelsFor("b")).toEqual([expect.stringMatching(/joint normal/)]);
      expect(kernelsFor("h")[0]).toMatch(volatility ? /log chi-square/ : /from the prior/);
    }
  }
});
