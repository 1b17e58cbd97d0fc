// Reads README.md and every page under docs/. Words after a fence's language, which a reader does
// not see, tell the tests what to do with the block:
//
//   ```stk                a whole model: it must pass `check`, and be as `fmt` leaves it
//   ```stk fragment       some lines of a model: formatted, and wrong only in what they leave out
//   ```stk fails          a deliberate mistake: formatted, and refused by `check`
//   ```ANY file=NAME      also saved as NAME, for the commands further down the page
//   ```sh                 each command must exit with 0. They run in the page's order, in a folder
//                         of the page's own that holds a copy of models/
//   ```sh fails           each command must exit with 1
//   ```sh skip            not run: slow, or in need of the reader's own file or cluster
//   ```sh skip=WORD,...   the same, for only the commands that hold one of these words
//   ```output             what the `sh` block above prints, on either stream. Times and spacing
//                         are ignored, and lines may be left out at the ends, or at a line of `...`
//
// Every `stickle` command, run or not, must get past the real parser of arguments; so must one
// after `$ ` in any other block. A command that begins with `npm` is not run, but its script must
// exist. One page's commands: `npm run test:slow -- test/docs -t tutorial`.
import { readdirSync, readFileSync } from "node:fs";
import { inRepository } from "../cli/stickle.js";

export interface Block {
  /** As in `docs/fitting.md:46`. */
  place: string;
  language: string;
  /** The words after the language. One without `=` has the value "". */
  marks: Map<string, string>;
  text: string;
}

export interface Page {
  path: string;
  blocks: Block[];
  /** The text outside the blocks. */
  prose: string;
}

const FENCED = /^( *)```(.*)\n([^]*?)^ *```$/gm;

export function parsePage(path: string, markdown: string): Page {
  const blocks = [...markdown.matchAll(FENCED)].map(({ 1: indent, 2: info, 3: body, index }) => {
    const [language, ...words] = info.trim().split(/\s+/);
    return {
      place: `${path}:${markdown.slice(0, index).split("\n").length}`,
      language,
      marks: new Map(words.map((word) => [word.split("=")[0], word.split("=")[1] ?? ""])),
      text: body.replace(new RegExp(`^${indent}`, "gm"), ""),
    };
  });
  return { path, blocks, prose: markdown.replace(FENCED, "") };
}

export const readPage = (path: string): Page =>
  parsePage(path, readFileSync(inRepository(path), "utf8"));

export const PAGES: Page[] = [
  "README.md",
  ...readdirSync(inRepository("docs"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file.replaceAll("\\", "/")}`)
    .sort(),
].map(readPage);

/** Each on one line. */
export function commandsOf({ language, text }: Block): string[] {
  const lines = text.replace(/\\\n\s*/g, "").split("\n");
  if (language === "sh") return lines.filter((line) => !/^\s*(#|$)/.test(line));
  return lines.filter((line) => line.startsWith("$ ")).map((line) => line.slice(2));
}

export const skippedWords = ({ marks }: Block): string[] => marks.get("skip")?.split(",") ?? [];

export function commandsToRun(block: Block): string[] {
  if (block.language !== "sh") return [];
  const isSkipped = (line: string): boolean =>
    line.startsWith("npm ") || skippedWords(block).some((word) => line.includes(word));
  return commandsOf(block).filter((line) => !isSkipped(line));
}

/** The arguments of each call of `stickle` in a line of shell. */
export function stickleCalls(line: string): string[][] {
  const words = line.match(/#.*|(?:'[^']*'|"[^"]*"|[^\s'"])+/g) ?? [];
  const calls: string[][] = [];
  let call: string[] | undefined;
  for (const word of words) {
    if (/^(#|\||&&|;|\d?[<>])/.test(word)) call = undefined;
    else if (call) call.push(word.replace(/'([^']*)'|"([^"]*)"/g, "$1$2"));
    else if (word === "stickle") calls.push((call = []));
  }
  return calls;
}

const withoutCode = (prose: string): string => prose.replace(/`[^`\n]*`/g, "");

/** The targets of links and pictures that stay in the repository. */
export function relativeLinks({ prose }: Page): string[] {
  const links = withoutCode(prose).matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]^]+\]: (\S+)/gm);
  return [...links].map((link) => link[1] ?? link[2]).filter((to) => !/^[a-z]+:/.test(to));
}

/** As GitHub makes them from the headings. */
export function anchorsOf({ prose }: Page): string[] {
  const slugs = [...prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .replace(/\]\([^)]*\)/g, "")
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, position) => {
    const earlier = slugs.slice(0, position).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

const evened = (text: string): string =>
  text
    .replace(/\b\d+(\.\d+)? (ms|s|min)\b/g, "TIME")
    .split("\n")
    .map((line) => line.trim().replace(/\s+/g, " "))
    .filter((line) => line !== "")
    .map((line) => `\n${line}\n`)
    .join("");

/** The first stretch of `shown` that was not printed in its turn, if there is one. */
export function notPrinted(shown: string, printed: string): string | undefined {
  let rest = evened(printed);
  for (const stretch of shown.split(/^\s*\.\.\.$/m)) {
    const start = rest.indexOf(evened(stretch));
    if (start < 0) return stretch;
    rest = rest.slice(start + evened(stretch).length);
  }
  return undefined;
}
