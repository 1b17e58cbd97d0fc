import { readFileSync, readdirSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { HoverRequest, Range, type TextEdit } from "vscode-languageserver-protocol";
import { TextDocument } from "vscode-languageserver-textdocument";
import { FUNCTIONS } from "../../../compiler/check/functions.js";
import { DISTRIBUTIONS } from "../../../compiler/distributions/catalogue.js";
import { planModel } from "../../../compiler/index.js";
import { inRepository } from "../stickle.js";
import { startEditor } from "./client.js";

const MODEL = `const K = 2
index t in rows
index k in 1..K
data y[t]
P[k] ~ Dirichlet(1) over k
mu[k] ~ Normal(0, sd: 2)
v ~ InverseGamma(shape: 2, scale: 1)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], var: v)
gap = max(mu) - min(mu)
`;
const DECAY = "logdensity Decay(x, rate) in (0, inf) = log(rate) - rate * x\n";

let editor: Awaited<ReturnType<typeof startEditor>>;
beforeAll(async () => void (editor = await startEditor("--stdio")));
afterAll(async () => expect(await editor.quit()).toEqual({ status: 0, stderr: "" }));

describe("diagnostics", () => {
  test("follow the edits, and go when the file closes", async () => {
    const file = editor.open(MODEL);
    expect(await file.diagnostics()).toEqual([]);
    file.change(Range.create(8, 14, 8, 16), "m");
    file.change(Range.create(8, 15, 8, 15), "uu");
    expect(await file.published()).toMatchObject({
      version: 3,
      diagnostics: [
        {
          severity: 1,
          code: "unknown-name",
          range: Range.create(8, 14, 8, 17),
          message: expect.stringMatching(/muu.*\n.*mu/),
        },
      ],
    });
    void file.close();
    expect((await file.published()).diagnostics).toEqual([]);
  });

  test("include warnings", async () => {
    const file = editor.open(`${MODEL}idle ~ Beta(1, 1)`);
    expect(await file.diagnostics()).toMatchObject([
      { severity: 2, range: { start: { line: 10 } } },
    ]);
  });

  test.each([
    ["astral letters", "𝜇𝜇 ~ Normal(𝜎𝜏, sd: 1)", "𝜎𝜏"],
    ["a byte order mark", "\uFEFFa ~ Normal(oops, sd: 1)", "oops"],
    ["combining accents", "e\u0301 ~ Normal(o\u0308, sd: 1)", "o\u0308"],
    ["CR and CRLF", "# 😀\r\n\ra ~ Normal(oops, sd: 1)\r\n", "oops"],
    ["a line separator", "# 😀\u2028a ~ Normal(oops, sd: 1)", "oops"],
    ["an emoji", "𝜇 ~ Normal(😀, sd: 1)", "😀"],
  ])("underline the right text with %s", async (_, text, wrong) => {
    const file = editor.open(text);
    const errors = (await file.diagnostics()).filter(({ severity }) => severity === 1);
    expect(errors.map(({ range }) => file.document.getText(range))).toEqual([wrong]);
  });
});

describe("completion", () => {
  const labels = async (text: string, trigger?: string) =>
    (await editor.open(text).complete(trigger)).map(({ label }) => label);

  test("offers the distributions after ~, the model's own first", async () => {
    expect(await labels(`${DECAY}a ~ ‸\n${MODEL}`)).toEqual(["Decay", ...DISTRIBUTIONS.keys()]);
    expect(await labels("a = hazard(Po‸")).toEqual([...DISTRIBUTIONS.keys()]);
  });

  test.each([
    ["a ~ Gamma(‸", ["shape:", "rate:", "scale:"]],
    ["a ~ Gamma(rate: 1, ‸", ["shape:"]],
    ["a ~ Gamma(‸, scale: max(1, 2))", ["shape:"]],
    ["a ~ Gamma(shape: 1, ra‸te: 1)", ["rate:", "scale:"]],
    ["a ~ Gamma(\n  shape: [1, 2], # why\n  ‸\n)", ["rate:", "scale:"]],
    ["a ~ Normal(0, ‸\nb ~ Normal(0, sd: 1)", ["sd:", "var:", "precision:", "cov:"]],
    ["a ~ Normal(0, var: 1, ‸)", []],
    ["a = hazard(NegativeBinomial(2, ‸", ["size:"]],
    [`${MODEL}w ~ Stick(1) over ‸`, ["t", "k"]],
    ["a ~ Beta(1, 1) ‸", ["in", "over", "rounded"]],
    ["data x[t]: ‸", ["real", "int", "category", "vector", "matrix"]],
    ["a ~ Normal(0, sd: 1) # a ~ ‸", []],
    ['a = c[t] == "b‸"', []],
    ["a = 1‸", []],
    ["const ‸", []],
  ])("in %j offers %j", async (text, expected) => {
    expect(await labels(text)).toEqual(expected);
  });

  test("offers names and functions in an unfinished line, even those of broken lines", async () => {
    const offered = await labels(`${MODEL}def f(x) = x\nb ~ Gamma(\na ~ Normal(1 + exp(‸`);
    const expected = ["K", "t", "y", "mu", "gap", "b", "f", "pi", "root", ...FUNCTIONS.keys()];
    expect(offered).toEqual(expect.arrayContaining(expected));
    for (const absent of ["x", "sd:", "Normal", "_"]) expect(offered).not.toContain(absent);
    expect(offered.filter((label) => label === "y")).toHaveLength(1);
  });

  test("knows what is local to a line", async () => {
    expect((await labels("def f(x, r) = sum(‸ for i in 1..3)")).slice(0, 3)).toEqual([
      "i",
      "x",
      "r",
    ]);
    expect(await labels("a = sum(i for i in 1..3) + ‸")).not.toContain("i");
    expect((await labels(`${DECAY}a ~ Decay(‸`)).slice(0, 2)).toEqual(["rate:", "a"]);
    expect(await labels(`${MODEL}‸`)).toEqual(expect.arrayContaining(["index", "factor", "mu"]));
  });

  test("opens unasked only where the choice is closed", async () => {
    expect(await labels("a ~ Exponential(‸", "(")).toEqual(["rate:", "mean:"]);
    expect(await labels("a = 1 + ‸", " ")).toEqual([]);
  });

  test.each([
    ["𝜎₁ = 1\n𝜇 = 𝜎‸", "𝜎₁", "𝜎₁ = 1\n𝜇 = 𝜎₁"],
    ["a ~ Normal(0, pre‸)", "precision:", "a ~ Normal(0, precision: )"],
    ["a ~ Normal(0, v‸: 1)", "var:", "a ~ Normal(0, var: 1)"],
  ])("edits %j", async (text, label, expected) => {
    const file = editor.open(text);
    const item = (await file.complete()).find((one) => one.label === label);
    expect(TextDocument.applyEdits(file.document, [item?.textEdit as TextEdit])).toBe(expected);
  });
});

// Each expected definition stands in «».
test.each([
  "const «K» = 2\nindex k in 1..‸K",
  "index j, «k» in 1..2\nw ~ Stick(1) over k‸",
  "y[t] ~ Normal(‸y[t-1], sd: 1)\ndata «y»[t]",
  "«h»[first] = 0\n«h»[t] ~ Normal(‸h[t-1], sd: 1)",
  "x = 1\ndef f(«x») = 2 * ‸x",
  "«x» = 1\ndef f(x) = x\na = f(‸x)",
  "f = 1\ndef «f»(x) = x\na = ‸f(f)",
  "index i in 1..2\na = sum(exp(b[‸i]) for «i» in 1..3)",
  "const «i» = 2\na = sum(i for i in 1..‸i)",
  "logdensity «D»(x, r) = -r * x\na ~ ‸D(1)",
  "r = 1\nlogdensity D(x, «r») = -r * x\na ~ D(‸r: r)",
  "«𝜇» ~ Normal(0,\n𝜎 ~ Normal(1 + ‸𝜇",
  "«\u00e9» = 1\na = ‸e\u0301",
  "sd = 1\na ~ Normal(0, ‸sd: sd)",
  "over = 1\nw ~ Stick(over) ‸over k",
  "a = 1 # ‸a",
])("goes to the definition in %j", async (marked) => {
  const file = editor.open(marked.replace(/[«»]/g, ""));
  const marks = (await file.definitions()).flatMap(({ range: { start, end } }) => [
    { range: { start, end: start }, newText: "«" },
    { range: { start: end, end }, newText: "»" },
  ]);
  expect(TextDocument.applyEdits(file.document, marks)).toBe(marked.replace("‸", ""));
});

describe("hover", () => {
  const hover = (word: string, text = MODEL) => editor.open(text.replace(word, `‸${word}`)).hover();

  test.each([
    ["P", "2 × 2, weights that sum to 1"],
    ["mu", "2, real"],
    ["s[t]", "rows, a label from 1 to 2"],
  ])("gives the shape of %s and the kernel that explain gives", async (word, shape) => {
    const { steps } = planModel(MODEL, { name: "model" }).explanation;
    const step = steps.find(({ variables }) => variables.includes(word.replace("[t]", "")));
    const text = await hover(word);
    expect(text).toContain(`Shape: ${shape}.`);
    expect(text?.replaceAll("\\", "")).toContain(`**${step?.kernel}**`);
  });

  test("describes constants, formulas, distributions and functions", async () => {
    expect(await hover("K")).toContain("Value: 2.");
    expect(await hover("gap")).toContain("formula. Shape: scalar.");
    expect(await hover("Normal")).toContain("Normal(mean, sd: | var: | precision: | cov:)");
    expect(await hover("shape")).toContain("InverseGamma(shape:, scale:)");
    expect(await hover("max")).toContain("max(a, b)");
    expect(await hover("over")).toBeUndefined();
  });

  test("says where a variable is integrated out, and how missing cells are drawn", async () => {
    const mixture = `index t in rows
      index k in 1..
      data y[t]
      w ~ Stick(1) over k
      mu[k] ~ Normal(0, sd: 1)
      z[t] ~ Categorical(w)
      y[t] ~ Normal(mu[z[t]], sd: 1)`;
    expect(await hover("w ~", mixture)).toMatch(
      /Shape: unbounded[^]*Integrated out in steps for z/,
    );
    expect(await hover("y[t]", mixture)).toContain("Kernel for missing cells of y");
  });

  test("keeps the shape while another line is unfinished", async () => {
    expect(await hover("mu", `${MODEL}a ~ Normal(`)).toMatch(/Shape: 2, real[^]*no mistakes/);
  });
});

test("formats a model, and leaves one that does not parse", async () => {
  const file = editor.open("𝜇~Beta(1,1) # 😀");
  const text = TextDocument.applyEdits(file.document, (await file.format()) ?? []);
  expect(text).toMatch(/^𝜇 ~ Beta\(1, 1\) +# 😀\n$/u);
  expect(await editor.open(text).format()).toEqual([]);
  expect(await editor.open("a~Beta(1,").format()).toEqual([]);
});

test("outlives bad texts and bad requests", async () => {
  const texts = ["‸", "\0\ud800‸)]", `a = ${"(".repeat(500)}‸a`, `‸a${" ".repeat(200_000)}`];
  const files = texts.map((text) => editor.open(text));
  for (const file of files) {
    expect((await file.diagnostics())[0].severity).toBe(1);
    await Promise.all([file.hover(), file.format(), file.complete()]);
  }
  await expect(editor.connection.sendRequest(HoverRequest.method, {})).rejects.toThrow();
  editor.child.stdin.write("Content-Length: 3\r\n\r\n{{{");
  expect(await editor.open(MODEL).diagnostics()).toEqual([]);
});

test("needs no flag, and ends with the editor's pipe", async () => {
  const other = await startEditor();
  expect(other.capabilities.hoverProvider).toBe(true);
  other.child.stdin.end();
  expect(await other.exited).toBe(1);
  other.connection.dispose();
});

test("is in no file that another command loads", () => {
  const holders = readdirSync(inRepository("dist"), { recursive: true, encoding: "utf8" })
    .filter((file) => /\.c?js$/.test(file))
    .filter((file) => readFileSync(inRepository(`dist/${file}`)).includes("textDocument/"));
  expect(holders).toEqual(["lsp.cjs"]);
});
