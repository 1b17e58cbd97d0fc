import { expect, test } from "vitest";
import { parseModel } from "../../grammar/index.js";

function parsed(source: string) {
  const { statements, mistakes } = parseModel(source);
  expect(mistakes).toEqual([]);
  return statements;
}

const name = (text: string) => ({ kind: "name", text });
const number = (value: number) => ({ kind: "number", value });

test.each([
  ["index t in rows", { kind: "index", names: [name("t")], range: { kind: "rows" } }],
  ["index t in rows by chorale", { range: { kind: "rows", by: name("chorale") } }],
  [
    "index j, k in 1..K",
    { names: [name("j"), name("k")], range: { from: number(1), to: name("K") } },
  ],
  ["index k in 1..3", { range: { from: number(1), to: number(3) } }],
  ["index k in 1..rows", { range: { to: name("rows") } }],
  ["index v in levels(c)", { range: { kind: "levels", data: name("c") } }],
  ["const K = inf", { kind: "const", name: name("K"), value: name("inf") }],
  ["data n[t]: int", { kind: "data", target: { name: name("n") }, type: name("int") }],
  ["require (a < b)", { kind: "require", condition: { operator: "<" } }],
  ["require [a, b][1] < 0", { kind: "require" }],
  ["P[j][k] = 1", { kind: "definition", target: { subscripts: [name("j"), name("k")] } }],
])("%s", (source, tree) => {
  expect(parsed(source)).toMatchObject([{ ...tree, span: { start: 0, end: source.length } }]);
});

test.each(["log(y[t])", "100 * log(y[t] / y[t-1])", "y[t] - y[t-1]", "-y[t]", "(y[t] + 1)^2"])(
  "%s may stand left of ~",
  (left) => {
    const { transformedDraws, mistakes } = parseModel(`${left} ~ D(1) in (0, 1) rounded 2`);
    expect(mistakes).toEqual([]);
    expect(transformedDraws).toMatchObject([
      { left: { span: { start: 0, end: left.length } }, truncation: {}, rounded: number(2) },
    ]);
  },
);

test("an unbounded range stops at its line's end", () => {
  const [index, definition] = parsed("index k in 1..\nK = 2");
  expect(index).toHaveProperty("range.from.value", 1);
  expect(index).not.toHaveProperty("range.to");
  expect(definition.kind).toBe("definition");
});

test.each([
  "over k in (0, 1) rounded 0.5",
  "over k rounded 0.5 in (0, 1)",
  "in (0, 1) over k rounded 0.5",
  "in (0, 1,) rounded 0.5 over k",
  "rounded 0.5 over k in (0, 1)",
  "rounded 0.5 in (0, 1) over k",
])("a draw takes %s", (clauses) => {
  expect(parsed(`x ~ D(1) ${clauses}`)).toMatchObject([
    { over: name("k"), truncation: { low: number(0), high: number(1) }, rounded: number(0.5) },
  ]);
});

const KEYWORDS =
  "index data const require in over rounded rows by levels for if then else and or not";

test.each(KEYWORDS.split(" "))("%s can be any name", (word) => {
  const source = `@ ~ D(@, @: @) over @ in (@, @) rounded @
    @[@] ~ D(@[1])
    @ = @ * 2 + @
    x = sum(@ for @) + (
      @
    )
    const @ = 1
    data @[@]: int
    index @, @ in 1..@
    index @ in rows by @
    index @ in levels(@)
    require @ < @`;
  const renamed = (text: string) => parsed(source.replaceAll("@", text));
  const standIn = "q".repeat(word.length);
  expect(JSON.stringify(renamed(word))).toBe(
    JSON.stringify(renamed(standIn)).replaceAll(standIn, word),
  );
});

test.each(["\n", "\r\n", "\r"])("lines may end in %j", (end) => {
  const source = ["\ufeff# a (comment", "x\t~\u00a0D(1, # why", "", "  sd: 2", ")", "y = 1"].join(
    end,
  );
  const texts = parsed(source).map(({ span }) => source.slice(span.start, span.end));
  expect(texts).toEqual([expect.stringMatching(/^x[^]*\)$/), "y = 1"]);
});

test("an empty file has no statements", () => {
  expect(parsed("")).toEqual([]);
});
