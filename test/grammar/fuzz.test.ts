import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { parseExpression, parseModel, type SyntaxMistake } from "../../grammar/index.js";
import { show } from "./show.js";

vi.setConfig({ testTimeout: 60_000 });

const SETTINGS = { seed: 20151, numRuns: 100 };
const PIECES = `index data const require in over rounded rows by levels for if then else and or not
  x y T 1 .5 1. 1e3 "a" " ( ) ( ) [ ] { } , : .. . ~ = + - * / ^ < <= == != <- ** ; // # σ −`.split(
  /\s+/,
);
const OPENINGS = ["", "x = ", "x ~ ", "x ~ D(1) ", "index k in ", "data ", "const ", "require "];

const line = fc
  .tuple(
    fc.constantFrom(...OPENINGS),
    fc.array(fc.constantFrom(...PIECES), { maxLength: 7 }),
    fc.constantFrom(" ", " ", ""),
  )
  .map(([opening, pieces, gap]) => opening + pieces.join(gap));

function expectWellFormed(mistakes: SyntaxMistake[], source: string) {
  for (const { message, hint, span } of mistakes) {
    expect(message).toMatch(/^[A-Z`].*\.$/);
    expect(hint).toMatch(/^[A-Z`].*\.$/);
    expect(message).not.toMatch(/undefined|Expecting|Expected (?!`|a )/);
    expect(0 <= span.start && span.start < span.end && span.end <= source.length).toBe(true);
  }
}

test("any jumble of tokens gives statements or well-formed mistakes, and spares the last line", () => {
  const property = fc.property(fc.array(line, { minLength: 40, maxLength: 60 }), (lines) => {
    const source = `${lines.join("\n").replaceAll("/*", "/ *")}\nend ~ D(1)`;
    const { statements, mistakes } = parseModel(source);
    expectWellFormed(mistakes, source);
    expect(statements.at(-1)).toHaveProperty("target.name.text", "end");
  });
  fc.assert(property, SETTINGS);
});

test("any Unicode text gives statements or well-formed mistakes", () => {
  const property = fc.property(fc.string({ unit: "binary", minLength: 1 }), (source) => {
    expectWellFormed(parseModel(source).mistakes, source);
    const { expression, mistakes } = parseExpression(source);
    expectWellFormed(mistakes, source);
    expect(mistakes).toHaveLength(expression ? 0 : 1);
  });
  fc.assert(property, SETTINGS);
});

test("a fully bracketed expression reads back as written", () => {
  const operator = fc.constantFrom("+", "-", "*", "/", "^", "<", "==", "and", "or");
  const { formula } = fc.letrec<{ formula: string }>((tie) => {
    const part = tie("formula");
    return {
      formula: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom("x", "2", "data", "in", "over", "rows"),
        fc.tuple(part, operator, part).map(([a, sign, b]) => `(${a} ${sign} ${b})`),
        fc.tuple(part, part, part).map(([c, a, b]) => `(if ${c} then ${a} else ${b})`),
        fc.tuple(part, part).map(([a, b]) => `f(${a}, sd: x[${b}])`),
        part.map((a) => `(- ${a})`),
        part.map((a) => `(not ${a})`),
      ),
    };
  });
  const property = fc.property(formula, (source) => {
    expect(show(parseExpression(source).expression!)).toBe(source);
  });
  fc.assert(property, SETTINGS);
});
