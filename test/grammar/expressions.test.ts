import { describe, expect, test } from "vitest";
import { parseExpression } from "../../grammar/index.js";
import { show } from "./show.js";

describe("expressions", () => {
  test.each([
    ["a + b * c", "(a + (b * c))"],
    ["a - b - c", "((a - b) - c)"],
    ["a / b * c", "((a / b) * c)"],
    ["-x^2", "(- (x ^ 2))"],
    ["(-x)^2", "((- x) ^ 2)"],
    ["2^-1", "(2 ^ (- 1))"],
    ["2^-1 * 3", "((2 ^ (- 1)) * 3)"],
    ["a^b^c", "(a ^ (b ^ c))"],
    ["a^-b^c", "(a ^ (- (b ^ c)))"],
    ["-a + +b", "((- a) + b)"],
    ["x<-1", "(x < (- 1))"],
    ["a or b and not c == d", "(a or (b and (not (c == d))))"],
    ["not a and b", "((not a) and b)"],
    ["not -x < 1", "(not ((- x) < 1))"],
    ["(a < b) == (c >= d)", "((a < b) == (c >= d))"],
    ["1 + if c then a else b * 2", "(1 + (if c then a else (b * 2)))"],
    ["if a then 1 else if b then 2 else 3", "(if a then 1 else (if b then 2 else 3))"],
    ["if (a) then -1 else [1]", "(if a then (- 1) else [1])"],
    ["P[j][k] + P[j, k,]", "(P[j][k] + P[j, k])"],
    ["[[a, b,], [c, d],]", "[[a, b], [c, d]]"],
    ["f() + g(a, sd: 1,)", "(f() + g(a, sd: 1))"],
    ["sum(a[j] * b for j)", "sum([(a[j] * b) for j])"],
    ["[x[j, k] for j, k]", "[x[j, k] for j, k]"],
    ["[1e-3, .5, 1., 2E+2, 1.e1, 0e9]", "[0.001, 0.5, 1, 200, 10, 0]"],
    ["100*diff(log(close))", "(100 * diff(log(close)))"],
    ['log("GDP (real) #1")', 'log("GDP (real) #1")'],
    ["σ₁ + 𝜇 + 均值", "((σ₁ + 𝜇) + 均值)"],
    ["e\u0301", "\u00e9"],
    ["and and or or not", "((and and or) or not)"],
    ["if if then then else else", "(if if then then else else)"],
    ["not - 1 + not[k] * if", "((not - 1) + (not[k] * if))"],
    ["sum(for for for)", "sum([for for for])"],
  ])("%s reads as %s", (source, expected) => {
    const { expression, mistakes } = parseExpression(source);
    expect(mistakes).toEqual([]);
    expect(show(expression!)).toBe(expected);
  });

  test("a span covers the parentheses at its ends", () => {
    expect(parseExpression(" (a + b) * (c) ").expression?.span).toEqual({ start: 1, end: 14 });
  });

  test.each(["", "  ", "a +", "a b", "log(x", "x = 1"])(
    "%j gives one mistake and no tree",
    (source) => {
      const { expression, mistakes } = parseExpression(source);
      expect(expression).toBeUndefined();
      expect(mistakes).toHaveLength(1);
    },
  );
});

describe("limits", () => {
  const messages = (source: string) => parseExpression(source).mistakes.map((m) => m.message);

  test.each([
    ["(", ")"],
    ["[", "]"],
    ["f(a: ", ")"],
    ["x[", "]"],
    ["if c then 1 else ", ""],
  ])("%s nests 200 deep and no deeper", (open, close) => {
    const nested = (depth: number) => `${open.repeat(depth)}1${close.repeat(depth)}`;
    expect(messages(nested(200))).toEqual([]);
    expect(messages(nested(201))).toEqual([expect.stringContaining("200")]);
    expect(messages(nested(10_000))).toEqual([expect.stringContaining("200")]);
  });

  test.each([
    ["", " + 1"],
    ["", "^1"],
    ["", "[1]"],
    ["-", ""],
    ["not ", ""],
  ])("a chain of %j%j grows 1000 deep and no deeper", (before, after) => {
    const chain = (links: number) => `${before.repeat(links)}x${after.repeat(links)}`;
    expect(messages(chain(999))).toEqual([]);
    expect(messages(chain(1000))).toEqual([expect.stringContaining("1000")]);
    expect(messages(chain(20_000))).toEqual([expect.stringContaining("1000")]);
  });

  test("a wide vector is not deep", () => {
    expect(messages(`[${"1, ".repeat(20_000)}]`)).toEqual([]);
  });
});
