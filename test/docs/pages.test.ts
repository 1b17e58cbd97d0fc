import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { describe, expect, test } from "vitest";
import { Arguments } from "../../cli/arguments.js";
import { COMMON_OPTIONS, type Command } from "../../cli/command.js";
import { formatModel } from "../../grammar/index.js";
import { checkSource } from "../../workflow/compile/compile.js";
import { inRepository } from "../cli/stickle.js";
import {
  anchorsOf,
  commandsOf,
  commandsToRun,
  notPrinted,
  PAGES,
  parsePage,
  readPage,
  relativeLinks,
  skippedWords,
  stickleCalls,
  type Block,
} from "./pages.js";

const MARKS: Readonly<Record<string, string[]>> = {
  stk: ["file", "fragment", "fails"],
  sh: ["file", "skip", "fails"],
};

/** The mistakes that a fragment cannot blame on the lines that it leaves out. */
const OWN_MISTAKES = /^(syntax|unknown-(function|distribution|type))$|argument/;

const modules = await Promise.all(
  readdirSync(inRepository("cli/commands")).map(
    (file) => import(inRepository(`cli/commands/${file}`)),
  ),
);
const COMMANDS = modules
  .flatMap((module) => Object.values<Command>(module))
  .filter((exported) => exported.operands !== undefined);

const SCRIPTS = Object.keys(JSON.parse(readFileSync(inRepository("package.json"), "utf8")).scripts);

function checkModel({ place, marks, text }: Block): void {
  const errors = checkSource({ name: "model", file: place, text }, {})
    .filter(({ severity }) => severity === "error")
    .filter(({ code }) => !marks.has("fragment") || OWN_MISTAKES.test(code))
    .map(({ message }) => message);
  if (marks.has("fails")) expect.soft(errors, place).not.toEqual([]);
  else expect.soft(errors, place).toEqual([]);
  const formatted = formatModel(text);
  if (formatted.mistakes.length === 0) expect.soft(text, place).toBe(formatted.text);
}

function parse([name, ...argv]: string[]): void {
  if (name === undefined || ["help", "--help", "--version"].includes(name)) return;
  const command = COMMANDS.find((one) => one.name === name);
  if (!command) throw new Error(`There is no command ${name}.`);
  if (!argv.includes("--help")) new Arguments(command, argv, `stickle ${name}`);
}

function resolves(link: string, from: string): boolean {
  const [file, anchor] = decodeURI(link).split("#");
  const path = file ? posix.join(posix.dirname(from), file) : from;
  if (path.startsWith("..") || !existsSync(inRepository(path))) return false;
  return !anchor || !path.endsWith(".md") || anchorsOf(readPage(path)).includes(anchor);
}

test.each(PAGES.map((page) => [page.path, page] as const))("%s", (path, page) => {
  expect.soft(relativeLinks(page).filter((link) => !resolves(link, path))).toEqual([]);
  for (const [position, block] of page.blocks.entries()) {
    const { place, language, marks } = block;
    const unknown = [...marks.keys()].filter((one) => !(MARKS[language] ?? ["file"]).includes(one));
    const idle = skippedWords(block).filter((word) => !block.text.includes(word));
    expect.soft([...unknown, ...idle], `${place} has a mark that does nothing`).toEqual([]);
    if (language === "stk") checkModel(block);
    if (language === "output") {
      const above = page.blocks.slice(0, position).findLast((one) => one.language === "sh");
      expect.soft(above && commandsToRun(above).length, `${place} follows no command`).toBeTruthy();
    }
    if (language === "sh" && !marks.has("skip")) {
      for (const [, script] of block.text.matchAll(/\bnpm run (?:-s )?(\S+)/g))
        expect.soft(SCRIPTS, place).toContain(script);
    }
    // A command that is meant to fail may be meant to fail here, and it is run in any case.
    if (marks.has("fails") && !marks.has("skip")) continue;
    for (const call of commandsOf(block).flatMap(stickleCalls))
      expect.soft(() => parse(call), place).not.toThrow();
  }
});

test("every flag is named in commands.md or data.md", () => {
  const prose = ["docs/commands.md", "docs/data.md"].map((path) => readPage(path).prose).join("");
  const named = new Set(prose.match(/--\w[\w-]*/g));
  const options = [...COMMON_OPTIONS, ...COMMANDS.flatMap((command) => command.options)];
  expect(options.map(({ name }) => `--${name}`).filter((flag) => !named.has(flag))).toEqual([]);
});

describe("the reader of pages", () => {
  const page = parsePage(
    "docs/a.md",
    "# `fit`, again\n[x](b.md#c) `[y](z)` [w](https://w.org)\n# `fit`, again\n" +
      "```sh skip=big.csv\n# A remark\nstickle fit m \\\n  --bind 'y=a + b' > out # why\nstickle fit m big.csv\n```\n",
  );

  test("finds links, anchors and commands", () => {
    expect(relativeLinks(page)).toEqual(["b.md#c"]);
    expect(anchorsOf(page)).toEqual(["fit-again", "fit-again-1"]);
    const calls = commandsToRun(page.blocks[0]).flatMap(stickleCalls);
    expect(calls).toEqual([["fit", "m", "--bind", "y=a + b"]]);
  });

  test("notices a wrong link, command, option or figure", () => {
    expect(resolves("../README.md#no-such-heading", page.path)).toBe(false);
    expect(resolves("no-such-page.md", page.path)).toBe(false);
    expect(() => parse(["fti"])).toThrow("no command");
    expect(() => parse(["fit", "--bnid", "y=x"])).toThrow("no option");
    expect(notPrinted("a 1 2.0 s\n...\nc 3\n", "a  1  14 s\nb 2\nc 3\n")).toBeUndefined();
    expect(notPrinted("a 1\nc 3\n", "a 1\nb 2\nc 3\n")).toBeDefined();
    expect(notPrinted("a 1\n", "a 12\n")).toBeDefined();
  });
});
