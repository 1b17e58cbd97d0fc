import { expect, test } from "vitest";
import { planModel } from "../../../../compiler/index.js";
import { parseExpression } from "../../../../grammar/index.js";
import { show } from "../../../grammar/show.js";

test.each([
  ["A @ B @ C", "((A @ B) @ C)"],
  ["a * B @ C / d", "(((a * B) @ C) / d)"],
  ["a + B @ x^2", "(a + (B @ (x ^ 2)))"],
  ["X[t, 1..n-1, k+1..2*k]", "X[t, 1..(n - 1), (k + 1)..(2 * k)]"],
  ["(A @ B)[1..2]", "(A @ B)[1..2]"],
  ["mean(y[t-i] for i in 1..L)", "mean([y[(t - i)] for i in 1..L])"],
])("%s reads as %s", (source, expected) => {
  const { expression, mistakes } = parseExpression(source);
  expect(mistakes).toEqual([]);
  expect(show(expression!)).toBe(expected);
});

test.each(["A @", "@ B", "x[1..]", "x[..2]", "x[1..2..3]", "1..3", "[i for i in 3]"])(
  "%s gives one mistake",
  (source) => expect(parseExpression(source).mistakes).toHaveLength(1),
);

test.each([
  ["B @ B", /\b3\b.*\b2\b|\b2\b.*\b3\b/],
  ["blockdiag(B, 1)", /\b3\b.*\b2\b|\b2\b.*\b3\b/],
  ["blockdiag([1, 2], 1)", /blockdiag/],
  ["eigenvalues([1, 2])", /eigenvalues/],
  ["B[1..2, 0..2]", /out-of-range/],
  ["mean(i for i in 2..1)", /empty-range/],
])("%s is refused at its line", (expression, message) => {
  const source = `a ~ Normal(0, sd: 1)\nB = [[1, 2, 3], [4, 5, 6]]\nx = ${expression}`;
  const check = () => planModel(source, { name: "model" });
  expect(check).toThrow(/^model:3:/);
  expect(check).toThrow(new RegExp(`error: .*(${message.source})`));
});
