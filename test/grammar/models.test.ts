import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { parseModel } from "../../grammar/index.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const read = (...path: string[]) => readFileSync(join(root, ...path), "utf8");
const files = readdirSync(join(root, "models"), { recursive: true, encoding: "utf8" }).filter(
  (file) => file.endsWith(".stk"),
);
const [, listed] = read("docs", "gallery.md").split("## All bundled models");

test("bundled names are unique, and lower-case with dashes", () => {
  const names = files.map((file) => basename(file, ".stk"));
  expect(names).toContain("short-rate");
  expect(new Set(names).size).toBe(names.length);
  expect(names.filter((name) => !/^[a-z]+(-[a-z]+)*$/.test(name))).toEqual([]);
});

test.each(files)("%s parses, is described and listed, and names bundled data to try", (file) => {
  const name = basename(file, ".stk");
  const source = read("models", file);
  const { statements, mistakes } = parseModel(source);
  expect(mistakes).toEqual([]);
  expect(statements.some(({ kind }) => kind === "draw")).toBe(true);

  const [description, command] = source.split(/\r?\n/);
  expect(description).toMatch(/^# [A-Z].*\.$/);
  const [, model, data] = /^# Try: stickle fit (\S+) (\S+)/.exec(command) ?? [];
  expect(model).toBe(name);
  expect(existsSync(join(root, "models", "data", `${data}.csv`))).toBe(true);
  expect(listed).toContain(`[\`${name}\`]`);
});
