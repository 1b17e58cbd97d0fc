import { spawnSync } from "node:child_process";
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { expect, test } from "vitest";
import { formatFile } from "../../../workflow/editing/format-file.js";
import { isSameText } from "../../../workflow/folder/differences.js";
import { CLI, workspace } from "../stickle.js";

const UNTIDY = "σ~Exponential(rate:1)\r\nmu=2*σ";
const TIDY = "σ  ~ Exponential(rate: 1)\r\nmu = 2 * σ\r\n";
const BROKEN = "a=1\nx ~ Normal(0";
const { path, stickle, read, write } = workspace();

const piped = (input: string, ...args: string[]) =>
  spawnSync(process.execPath, [CLI, "fmt", "-", ...args], { input, encoding: "utf8" });

test("checks and rewrites a folder, and goes on past what it must leave alone", () => {
  for (const folder of ["all/deep", "all/run", "all/.hidden"])
    mkdirSync(path(folder), { recursive: true });
  const spared = ["all/run/model.stk", "all/.hidden/a.stk", "all/notes.txt"];
  for (const file of [...spared, "all/deep/a.stk", "all/run/run.json"]) write(file, UNTIDY);
  write("all/tidy.stk", TIDY);
  write("all/broken.stk", BROKEN);
  const { ino } = statSync(path("all/tidy.stk"));

  const checked = stickle("fmt", "--check", "all/deep", "all/tidy.stk", "garch");
  expect(checked).toMatchObject({
    status: 1,
    stdout: "all/deep/a.stk: not formatted\n",
    stderr: "",
  });
  expect(read("all/deep/a.stk")).toBe(UNTIDY);

  const { status, stdout, stderr } = stickle("fmt", "absent.stk", "garch", "all");
  expect([status, stdout]).toEqual([1, "all/deep/a.stk: formatted\n"]);
  expect(stderr).toMatch(/no file absent.stk[^]*garch is a bundled model[^]*broken.stk:2:11/);
  expect([read("all/deep/a.stk"), read("all/broken.stk")]).toEqual([TIDY, BROKEN]);
  expect(spared.map(read)).toEqual(spared.map(() => UNTIDY));
  expect(statSync(path("all/tidy.stk")).ino).toBe(ino);
  expect(readdirSync(path("all/deep"))).toEqual(["a.stk"]);
});

test("formats standard input, and prints no model after a syntax error", () => {
  expect(piped(UNTIDY)).toMatchObject({ status: 0, stdout: TIDY, stderr: "" });
  expect(piped(BROKEN)).toMatchObject({ status: 1, stdout: "" });
  expect(JSON.parse(piped(UNTIDY, "--json").stdout)).toEqual({
    ok: true,
    models: [{ file: "standard input", changed: true, diagnostics: [], text: TIDY }],
  });
});

test("keeps a link and the file's permissions", async () => {
  write("target.stk", UNTIDY);
  chmodSync(path("target.stk"), 0o640);
  symlinkSync("target.stk", path("link.stk"));
  await formatFile(path("link.stk"), true);
  expect(read("target.stk")).toBe(TIDY);
  expect(lstatSync(path("link.stk")).isSymbolicLink()).toBe(true);
  expect(statSync(path("target.stk")).mode & 0o777).toBe(0o640);
});

// An administrator may write to any file.
test.skipIf(process.getuid?.() === 0)("leaves a read-only file alone", async () => {
  write("locked.stk", UNTIDY);
  chmodSync(path("locked.stk"), 0o444);
  await expect(formatFile(path("locked.stk"), true)).rejects.toThrow("Cannot rewrite");
  expect(read("locked.stk")).toBe(UNTIDY);
});

test.each([
  ["UTF-8", (text: string) => Buffer.from(text)],
  ["UTF-16LE", (text: string) => Buffer.from(text, "utf16le")],
  ["UTF-16BE", (text: string) => Buffer.from(text, "utf16le").swap16()],
])("keeps %s with its byte-order mark", async (_, encode) => {
  writeFileSync(path("marked.stk"), encode(`\uFEFF${UNTIDY}`));
  await formatFile(path("marked.stk"), true);
  expect(readFileSync(path("marked.stk"))).toEqual(encode(`\uFEFF${TIDY}`));
});

test("refuses what is too long to be a model, or not text", async () => {
  write("long.stk", "x=1\n".repeat(60_000));
  expect((await formatFile(path("long.stk"), true)).diagnostics).toMatchObject([
    { code: "too-long" },
  ]);
  writeFileSync(path("latin.stk"), Buffer.from("x=1 # é", "latin1"));
  await expect(formatFile(path("latin.stk"), true)).rejects.toThrow("not UTF-8");
});

test("a run knows its model after formatting, and no other", () => {
  expect(isSameText(UNTIDY, TIDY)).toBe(true);
  expect(isSameText(UNTIDY, TIDY.replace("2", "3"))).toBe(false);
  expect(isSameText("x = not -a", "x = not - a")).toBe(false);
});
