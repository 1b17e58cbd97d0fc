import { expect, test } from "vitest";
import { parseModel } from "../../grammar/index.js";

test.each([
  ["x <- 1", "<-", "`=`"],
  ["x[t] <- a ** 2", "<-", "`=`"],
  ["log(mu[t]) = a + b", "log", "`mu[...] = exp(...)`"],
  ["logit(p) <- a + b", "logit", "`p = logistic(...)`"],
  ["y[t] ~ if z[t] == 1 then Poisson(mu) else 0", "if", "in its arguments"],
  ["x = a ** 2", "**", "`^`"],
  ["x = a && b", "&&", "`and`"],
  ["x = a || b", "||", "`or`"],
  ["x = !a", "!", "`not`"],
  ["x = 1 // one (", "//", "`#`"],
  ["/* one\n two */", "/*", "`#`"],
  ["x = 1;", ";", "Remove"],
  ["x ~ Normal(0, sd=1)", "=", "`sd: ...`"],
  ["x ~ Normal(0,\n  sd=1)", "=", "`sd: ...`"],
  ["x ~ Gamma(\n  shape=1,\n  rate=1\n)", "=", "`shape: ...`"],
  ["index k in 1:K", ":", "1..K"],
  ["x = y[a:b]", ":", "1..K"],
  ["x ~ Normal(0, sd: 1) T(0,)", "T", "in (0, inf)"],
  ["x ~ Normal(0, sd: 1) T[0,]", "T", "in (0, inf)"],
  ["x ~ Normal(0, sd: 1) in (0,)", ")", "both bounds"],
  ["x ~ Normal(0, sd: 1) in [0, 1]", "[", "parentheses"],
  ["x ~ D(1) over j over k", "over", "twice"],
  ["for (t in 1:T) {\n}", "for", "no loops"],
  ["for t in range(T):", "for", "no loops"],
  ["model {\n}", "{", "no blocks"],
  ["real<lower=0> sigma;", "real", "only its `~`"],
  ["sigma.y = 1", ".", "sigma_y"],
  ["x = 2y", "2y", "`2 * y`"],
  ["x = 2 (a + b)", "(", "`*`"],
  ["x = c == “a”", "“", "straight"],
  ['x = c == "a', '"a', "closing quote"],
  ["x = −1", "−", "plain `-`"],
  ["x = a\u200b", "\u200b", "U+200B"],
  ["x ~ 3", "3", "distribution"],
  ["x ~ Normal", "Normal", "distribution"],
  ["x ~ a + Normal(0, sd: 1)", "a", "distribution"],
  ["x ~", "~", "distribution"],
  ["require a < b <= c", "<=", "`and`"],
  ["require a = b", "=", "`==`"],
  ["a < b", "<", "`require`"],
  ["sqrt(y[t]) = 1", "sqrt(", "square brackets"],
  ["log(y[t]) ~ 3", "3", "distribution"],
  ["log(y[t]) ~ Normal(0, sd=1)", "=", "`sd: ...`"],
  ["log(y[t]) ~ D(1) + 2", "+", "may follow a distribution"],
  ["100 log(y[t]) ~ D(1)", "log", "`*`"],
  ["y[t] - ~ D(1)", "~", "formula of data"],
  ["a, b ~ D(1)", ",", "formula of data"],
  ["x = if (a) b else c", "if", "then"],
  ["x = if a then b", "b", "`else`"],
  ["x = sum(a for i, j in 1..3)", "in", "`index j in 1..3`"],
  ["x = a +\n  b", "+", "parentheses"],
  ["x = a and\n  b", "and", "parentheses"],
  ["+ b", "+", "parentheses"],
  ["else b", "else", "parentheses"],
  ["rounded 0.01", "rounded", "Move it"],
  ["x = 1e999", "1e999", "too large"],
  ["x = 1e-999", "1e-999", "too small"],
  ["x = f(a", "(", "never closed"],
  ["x = f(a,\n  b,", "(", "never closed"],
  ["x = f(y[t, 1)", "[", "`]`"],
  ["x = a)", ")", "closes nothing"],
  ["x = [a,, b]", ",", "a value"],
  ["index k", "k", "`in`"],
  ["data y[t] ~ D(1)", "~", "another line"],
])("%j is marked at %j, with advice of %j", (broken, marked, advice) => {
  const source = `before = 1\n${broken}\nafter ~ D(1)\ndata last[t]`;
  const { statements, mistakes } = parseModel(source);
  expect(mistakes).toHaveLength(1);
  const [{ span, message, hint }] = mistakes;
  expect(source.slice(span.start, span.end)).toBe(marked);
  expect(`${message} ${hint}`).toContain(advice);
  expect(statements.map(({ kind }) => kind)).toEqual(["definition", "draw", "data"]);
});

test.each(["y[t] = 1", "y ~ D(1)", "data y[t]", "index k in 1..", "const K = 1", "require a < b"])(
  "an unclosed bracket stops before %s",
  (next) => {
    const { statements, mistakes } = parseModel(`x ~ Normal(0,\n${next}`);
    expect(mistakes.map(({ span }) => span)).toEqual([{ start: 10, end: 11 }]);
    expect(statements).toHaveLength(1);
  },
);

test("broken statements give up the names they meant to introduce", () => {
  const lines = [
    "index j, k in 1:K",
    "data y[t",
    "const K 3",
    "a <- 1",
    "b = 1; c = 2",
    "require d <",
  ];
  const { brokenNames, mistakes } = parseModel(lines.join("\n"));
  expect(mistakes).toHaveLength(lines.length);
  expect(brokenNames).toEqual(["j", "k", "y", "K", "a", "b", "c"]);
});

test.each([
  ["data y[t, i]: vector, x[t]", ["y", "x"]],
  ["const K = max(a, b), L = 2", ["K", "L"]],
  ["index t in rows, k in 1..2", ["t", "k"]],
])("%s gives up every name of its list", (line, names) => {
  expect(parseModel(line).brokenNames).toEqual(names);
});
