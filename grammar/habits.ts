import type { IRecognitionException, IToken } from "chevrotain";
import { CONTINUATION_HINT, quoted } from "./expectations.js";
import { isJoiningWord } from "./keywords.js";
import type { SyntaxMistake } from "./syntax-tree.js";
import * as T from "./tokens.js";
import { areTouching, isAny, Keyword, skipTarget, spanOf } from "./tokens.js";

// Spellings from R, Stan, JAGS and Python. They are looked for only in a statement that has
// failed, so a guess here can never reject a valid model.

const STAN_TYPES: readonly string[] = ["real", "int", "vector", "matrix", "simplex", "array"];
const INVERSE_LINKS: ReadonlyMap<string, string> = new Map([
  ["log", "exp(...)"],
  ["logit", "logistic(...)"],
  ["probit", "Phi(...)"],
  ["cloglog", "1 - exp(-exp(...))"],
]);

/** A habit that shows in how the statement opens, and that explains whatever else is wrong in it. */
export function findOpeningHabit(tokens: IToken[]): SyntaxMistake | undefined {
  const [first, second] = tokens;
  if (!isAny(first, T.Word)) return undefined;
  const [sign, afterSign] = tokens.slice(skipTarget(tokens, 0));
  if (isAny(sign, T.Tilde) && afterSign?.image === "if") {
    const hint =
      "Put the choice in its arguments, as in `Poisson(if z[t] == 1 then mu else 0)`, where a mean of 0 gives a count of 0.";
    return { message: "A condition cannot choose a distribution.", hint, span: spanOf(afterSign) };
  }
  if (isAny(sign, T.Tilde, T.Equals)) return undefined;
  if (sign?.image === "<" && afterSign?.image === "-" && areTouching(sign, afterSign)) {
    const hint = "Write `=` for a definition, or `~` for a draw.";
    return { message: "`<-` does not define a name.", hint, span: spanOf(sign, afterSign) };
  }
  const span = spanOf(first);
  if (first.image === "for" || first.image === "while") {
    const hint =
      "Declare `index k in 1..K` or `index t in rows`; then `x[k] ~ ...` holds for every `k`.";
    return { message: "The language has no loops.", hint, span };
  }
  if (first.image === "if") {
    const hint = "Put the choice in a formula: `x = if condition then a else b`.";
    return { message: "A statement cannot be conditional.", hint, span };
  }
  if (["over", "in", "rounded"].includes(first.image) && second) {
    const hint = "Move it to the end of the line that has the distribution.";
    return { message: `${quoted(first)} cannot start a line.`, hint, span };
  }
  if (isJoiningWord(first) && second) {
    return { message: `${quoted(first)} cannot start a line.`, hint: CONTINUATION_HINT, span };
  }
  if (STAN_TYPES.includes(first.image) && (isAny(sign, T.Word) || sign?.image === "<")) {
    const hint = "A parameter needs only its `~` line. Declare data as in `data n[t]: int`.";
    return { message: "Names are not declared by type.", hint, span };
  }
  const relation = tokens.find((token) => isAny(token, T.Tilde, T.Equals));
  const isDefinition = relation
    ? isAny(relation, T.Equals)
    : tokens.some(({ image }) => image === "<");
  const inverse = INVERSE_LINKS.get(first.image);
  if (inverse && isAny(second, T.OpenRound) && isDefinition && isAny(tokens[2], T.Word)) {
    const hint = `Apply its inverse on the right: \`${tokens[2].image}${isAny(tokens[3], T.OpenSquare) ? "[...]" : ""} = ${inverse}\`.`;
    return { message: "A link function cannot stand on the left.", hint, span };
  }
  if (isAny(second, T.OpenRound) && isAny(relation, T.Equals)) {
    const hint =
      "Subscripts take square brackets, as in `y[t]`. Move a function to the right side, or define your own with `def f(x) = ...`.";
    return {
      message: "Only a name and its subscripts may stand left of `=`.",
      hint,
      span: spanOf(first, second),
    };
  }
  return undefined;
}

/** A habit that explains the token at which the grammar gave up. */
export function findHabitAt(
  failure: IRecognitionException,
  tokens: IToken[],
): SyntaxMistake | undefined {
  const found = failure.token;
  const position = tokens.indexOf(found);
  if (position < 1) return undefined;
  const [previous, next] = [tokens[position - 1], tokens[position + 1]];
  const rule = failure.context.ruleStack.at(-1);
  const span = spanOf(found);

  if (
    isAny(found, T.Equals) &&
    rule === "call" &&
    isAny(previous, T.Word) &&
    isAny(tokens[position - 2], T.Comma, T.OpenRound)
  ) {
    const hint = `Write \`${previous.image}: ...\`, with a colon.`;
    return { message: "An argument is not named with `=`.", hint, span };
  }
  if (isAny(found, T.Equals) && (rule === "conditional" || isAny(tokens[0], Keyword.require))) {
    return { message: "`=` does not compare.", hint: "Write `==`, `<=` or `>=`.", span };
  }
  if (
    isAny(found, T.Colon) &&
    (rule === "range" ||
      isAny(previous, T.Numeral) ||
      failure.context.ruleStack.includes("subscripts"))
  ) {
    const hint = "Declare an index with two dots, `index k in 1..K`, and subscript by it: `x[k]`.";
    return { message: "`:` does not make a range.", hint, span };
  }
  if (["T", "I"].includes(found.image) && isAny(previous, T.CloseRound) && isAny(next, T.Opener)) {
    const hint = "Write `in (low, high)` after the distribution, as in `in (0, inf)`.";
    return { message: `${quoted(found)} does not truncate a distribution.`, hint, span };
  }
  if (isAny(previous, T.Numeral) && isAny(found, T.Word) && areTouching(previous, found)) {
    const hint = /^(_\d|L$)/.test(found.image)
      ? "Write the number in digits alone, as in `1000` or `1e3`."
      : `For a product write \`${previous.image} * ${found.image}\`. A name cannot start with a digit.`;
    return {
      message: `${quoted(previous)} runs into ${quoted(found)}.`,
      hint,
      span: spanOf(previous, found),
    };
  }
  // With no `then` after it, `if` was read as a name.
  const bareIf = tokens
    .slice(1, position + 1)
    .find((token) => isAny(token, T.Word) && token.image === "if");
  if (bareIf) {
    const hint = "Write `if condition then a else b`.";
    return { message: "This `if` needs a condition and then `then`.", hint, span: spanOf(bareIf) };
  }
  return undefined;
}
