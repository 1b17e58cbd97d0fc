import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { beforeAll, expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate, { type IGrammar } from "vscode-textmate";
import { markStatementKeywords } from "../../../grammar/keywords.js";
import { splitStatements } from "../../../grammar/statements.js";
import { Keyword, Numeral, isAny, tokenize } from "../../../grammar/tokens.js";
import { inRepository } from "../stickle.js";

let grammar: IGrammar;
beforeAll(async () => {
  const wasm = createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm");
  await oniguruma.loadWASM(readFileSync(wasm));
  const file = inRepository("editors/vscode/stickle.tmLanguage.json");
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(readFileSync(file, "utf8"), file),
  });
  grammar = (await registry.loadGrammar("source.stickle")) as IGrammar;
});

/** The pieces of a text whose scope matches. No rule spans lines. */
function painted(source: string, scope: RegExp): string[] {
  return source.split("\n").flatMap((line) =>
    grammar
      .tokenizeLine(line, textmate.INITIAL)
      .tokens.filter(({ scopes }) => scope.test(scopes.at(-1) ?? ""))
      .map(({ startIndex, endIndex }) => line.slice(startIndex, endIndex)),
  );
}

function expectAsLexed(source: string): void {
  const lexed = splitStatements(tokenize(source))
    .flatMap(markStatementKeywords)
    .filter((token) => isAny(token, Numeral, ...Object.values(Keyword)));
  expect(painted(source, /^keyword\.(control|other)|^constant\.numeric/)).toEqual(
    lexed.map(({ image }) => image),
  );
}

test("each part of a line gets its scope", () => {
  const line = 'σ₁[t] ~ Normal(exp(𝜇) * (c[t] == "a#"), sd: 1e-3) # in 2';
  expect(painted(line, /^variable\.other/)).toEqual(["σ₁", "t", "𝜇", "c", "t"]);
  expect(painted(line, /^support\.class/)).toEqual(["Normal"]);
  expect(painted(line, /^entity\.name\.function/)).toEqual(["exp"]);
  expect(painted(line, /^variable\.parameter/)).toEqual(["sd"]);
  expect(painted(line, /^string/)).toEqual(['"a#"']);
  expect(painted(line, /^keyword\.operator/)).toEqual(["~", "*", "=="]);
  expect(painted(line, /^comment/)).toEqual(["# in 2"]);
  expect(painted("data n[t]: int", /^storage\.type/)).toEqual(["int"]);
});

test("keywords and numbers are those of the lexer in every bundled model", () => {
  const files = readdirSync(inRepository("models"), { recursive: true, encoding: "utf8" });
  const models = files.filter((file) => file.endsWith(".stk"));
  expect(models.length).toBeGreaterThan(20);
  expectAsLexed(
    models.map((file) => readFileSync(inRepository(`models/${file}`), "utf8")).join("\n"),
  );
});

test.each([
  "data[t] ~ Normal(index, sd: over) in (0, inf) rounded .5",
  "factor = rows + levels * by",
  "factor f[t] * (a == 1)",
  "index t in rows by id\nindex v in levels(c)\nindex j, k in 1..",
  "logdensity D(x, r): int in (0, inf) = if not x > 1 or r < 2 then 1 else 2.",
  "def def(x) = not - 1\nrequire not -a < 1 and b2 > 0",
])("no word is reserved in %j", expectAsLexed);
