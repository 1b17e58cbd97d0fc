import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CLI, inRepository, workspace } from "../cli/stickle.js";
import { commandsToRun, notPrinted, PAGES } from "./pages.js";

const { path } = workspace();
const PRELUDE = 'set -o pipefail; exec 2>&1; stickle() { "$NODE" "$CLI" "$@"; }';
const env = { ...process.env, NODE: process.execPath, CLI, STICKLE_CACHE: path("cache") };

const withCommands = PAGES.filter(({ blocks }) => blocks.flatMap(commandsToRun).length > 0);

test.each(withCommands.map((page) => [page.path, page] as const))("%s", (name, { blocks }) => {
  const cwd = path(name);
  cpSync(inRepository("models"), join(cwd, "models"), { recursive: true });
  let printed = "";
  for (const block of blocks) {
    const { place, language, marks, text } = block;
    const file = marks.get("file");
    if (file) {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), text);
    }
    if (language === "sh") printed = "";
    for (const command of commandsToRun(block)) {
      const script = `${PRELUDE}\n${command}`;
      const { status, stdout } = spawnSync("bash", ["-c", script], { cwd, env, encoding: "utf8" });
      expect(status, `${place}: ${command}\n${stdout}`).toBe(marks.has("fails") ? 1 : 0);
      printed += stdout;
    }
    if (language === "output")
      expect.soft(notPrinted(text, printed), `${place}, beside:\n${printed}`).toBeUndefined();
  }
});
