import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatModel, parseModel } from "../../../grammar/index.js";
import {
  Closer,
  Equals,
  isAny,
  LineEnd,
  Opener,
  Tilde,
  tokenize,
} from "../../../grammar/tokens.js";
import { inRepository } from "../stickle.js";
import { HOSTILE_COMMENTS } from "../../fuzz/generate/awkward.js";
import { cases } from "../../fuzz/generate/model.js";

const SEED = 1989;
/** Multiplies the number of generated cases. */
const SCALE = Number(process.env.STICKLE_FORMAT_SCALE ?? 1);

function formatted(source: string): string {
  const { text, mistakes } = formatModel(source);
  expect(mistakes).toEqual([]);
  return text;
}

const treeOf = (source: string) =>
  JSON.stringify(parseModel(source), (key, value) => (key === "span" ? undefined : value));
const inkOf = (source: string) =>
  source
    .split(/[\r\n]/)
    .map((line) => line.replace(/\s/g, ""))
    .filter(Boolean);
const commentsOf = (source: string) =>
  source.match(/"[^"\n]*"|#.*/g)?.map((text) => text.trimEnd());

function expectOnlyLayoutChanges(source: string): void {
  const text = formatted(source);
  expect(treeOf(text)).toBe(treeOf(source));
  expect(inkOf(text)).toEqual(inkOf(source));
  expect(commentsOf(text)).toEqual(commentsOf(source));
  expect(formatted(text)).toBe(text);
}

test.each([
  ["x~Normal( - 1 ,sd :2*a ^ - 2 )in(0,inf)", "x ~ Normal(-1, sd: 2 * a^-2) in (0, inf)"],
  ["x=1.50+.5-1E+03*007/1.", "x = 1.50 + .5 - 1E+03 * 007 / 1."],
  ["x=y [ t - 1 , - j + 2 ][t - 3 .. t]", "x = y[t-1, -j+2][t-3..t]"],
  ["x=y[t-lead[j],2*j-1]+[a-1,f(b-1)]", "x = y[t - lead[j], 2 * j - 1] + [a - 1, f(b - 1)]"],
  ["index j,k in 1 .. K - 1", "index j, k in 1..K-1"],
  ["index k in 1. .. 3", "index k in 1. ..3"],
  ["index v in levels (c)", "index v in levels(c)"],
  ["x=sum(a[i]for i in -1 .. n - 1)", "x = sum(a[i] for i in -1..n-1)"],
  ["  data  y[t] :vector", "data y[t]: vector"],
  ["factor(a)*-b", "factor (a) * -b"],
  ["x=if(a)then[1,]else-b", "x = if (a) then [1,] else -b"],
  ['x=c=="a  # b"#c  d  ', 'x = c == "a  # b"  #c  d'],
  ["x = not  -a<1", "x = not -a < 1"],
  ["x = not-a<1", "x = not - a < 1"],
  [
    "a=1\nlog(y[t])~D(1)\n\n\n\nb=2\n# c\nlong=3",
    "a         = 1\nlog(y[t]) ~ D(1)\n\nb = 2\n# c\nlong = 3",
  ],
  ["\n\nconst K=2#a\nconst long=3 #b\nx=1\n\n", "const K = 2     #a\nconst long = 3  #b\nx = 1"],
  [
    "P=[[1,\n2],\n# why\n[3,4]\n]\nlong=1",
    "P    = [[1,\n         2],\n        # why\n        [3, 4]\n       ]\nlong = 1",
  ],
  ["x~D( # a\nf(\n1\n),\nsd:2,\n   )", "x ~ D(  # a\n  f(\n    1\n  ),\n  sd: 2,\n)"],
  ["x[1,\n2]=3\ny=4", "x[1,\n  2] = 3\ny = 4"],
  ["状態=1\ne\u0301=2\n𝛼=3\nabc=4", "状態 = 1\ne\u0301    = 2\n𝛼    = 3\nabc  = 4"],
])("lays out %j", (source, expected) => {
  expect(formatted(source)).toBe(`${expected}\n`);
  expectOnlyLayoutChanges(source);
});

test("keeps a byte-order mark and the first line's ending", () => {
  expect(formatted("\uFEFF# a\r\nx=1\ny=2")).toBe("\uFEFF# a\r\nx = 1\r\ny = 2\r\n");
  expect(formatted("x=1\ry=2\r\n")).toBe("x = 1\ny = 2\n");
  expect(formatted(" \n\n")).toBe("");
});

test("gives back a model with a syntax error as it is", () => {
  const source = "a=1\nx ~ D(1";
  expect(formatModel(source)).toEqual({ text: source, mistakes: parseModel(source).mistakes });
  expect(formatModel(source).mistakes).toHaveLength(1);
});

/** The same tokens with other spaces and, if `breaks`, with comments and more lines. */
function scrambled(source: string, picks: number[], breaks: boolean): string {
  let turn = 0;
  const among = (options: string[]) => options[picks[turn++ % picks.length] % options.length];
  const comment = () => among(["", "", `#${among(HOSTILE_COMMENTS)}`, "  # x ~ ( "]);
  let [depth, end, text, isRightSide] = [0, 0, "", false];
  const tokens = tokenize(source);
  tokens.forEach((token, at) => {
    const gap = source.slice(end, token.startOffset);
    end = token.startOffset + token.image.length;
    // After these words, a space or its absence has a meaning.
    const isFixed = tokens
      .slice(Math.max(0, at - 2), at)
      .some(({ image }) => /^(not|if)$/.test(image));
    if (gap.includes("#") || isFixed) text += gap;
    else text += among([gap, gap, " ", "\t  ", "\u00a0"]);
    if (breaks && isAny(token, LineEnd))
      text += comment() + among(["\n", "\r\n", `\n \n${comment()}\n`]);
    else text += token.image;
    depth += Number(isAny(token, Opener)) - Number(isAny(token, Closer));
    if (isAny(token, LineEnd, Tilde, Equals)) isRightSide = !isAny(token, LineEnd);
    // A line that has a `~`, or begins like a declaration, would be a new statement.
    const mayBreak =
      isRightSide && depth > 0 && !/^(index|data|const|require)$/.test(tokens[at + 1]?.image);
    if (breaks && mayBreak && /^[,([]$/.test(token.image))
      text += among(["", "", "", `${comment()}\n`]);
  });
  return text;
}

test("generated models keep their meaning and comments, and their spacing leaves no trace", () => {
  const picks = fc.array(fc.nat(1000), { minLength: 50, maxLength: 97 });
  const property = fc.property(cases, picks, fc.boolean(), ({ source }, picks, marked) => {
    expect(formatted(scrambled(source, picks, false))).toBe(formatted(source));
    const broken = (marked ? "\uFEFF" : "") + scrambled(source, picks, true);
    expect(treeOf(broken)).toBe(treeOf(source));
    expectOnlyLayoutChanges(broken);
  });
  fc.assert(property, { seed: SEED, numRuns: 20 * SCALE });
});

test("words that are keywords only by their place and spacing stay what they were", () => {
  const gap = fc.constantFrom("", " ", " ", "\n");
  const joined = (...parts: (string | fc.Arbitrary<string>)[]) =>
    fc
      .tuple(...parts.flatMap((part) => [typeof part === "string" ? fc.constant(part) : part, gap]))
      .map((all) => all.join(""));
  const { formula } = fc.letrec<{ formula: string }>((tie) => {
    const part = tie("formula");
    return {
      formula: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom("not", "not", "if", "and", "or", "then", "in", "x", "1.", ".5", "[1]"),
        joined(part, fc.constantFrom("-", "+", "^", " and", " or "), part),
        joined(fc.constantFrom("not", "-"), part),
        joined(part, "[", part, fc.constantFrom("]", " ..2]")),
        joined("if ", part, " then ", part, " else ", part),
      ),
    };
  });
  const lines = fc
    .sample(formula, { seed: SEED, numRuns: 300 * SCALE })
    .map((text) => `x = (${text})\n`);
  const source = lines.join("");
  const { statements } = parseModel(source);
  const written = statements.map(({ span }) => source.slice(span.start, span.end));
  expect(written.length).toBeGreaterThan(100);
  expectOnlyLayoutChanges(written.join("\n"));
});

test("the models of this repository are formatted, as is the manual's example", () => {
  const files = ["models", "bench", "reproduce"].flatMap((folder) =>
    readdirSync(inRepository(folder), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".stk"))
      .map((file) => `${folder}/${file}`),
  );
  const read = (file: string) => readFileSync(inRepository(file), "utf8");
  expect(files.length).toBeGreaterThan(100);
  const unformatted = files.filter((file) => formatted(read(file)) !== read(file));
  expect(unformatted, "Run `npx stickle fmt models bench reproduce`.").toEqual([]);
  const [, example] = /```stk\n([^]*?)```/.exec(read("docs/commands.md"))!;
  expect(formatted(example)).toBe(example);
});
