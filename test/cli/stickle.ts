import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const inRepository = (path: string) =>
  fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const CLI = inRepository("dist/cli.js");
export const SHORT = ["--chains", "2", "--warmup", "20", "--draws", "30"];

/** An empty folder that is removed after the tests. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "stickle-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** An empty folder, with a cache of its own, in which to run the built command. */
export function workspace() {
  const folder = scratchFolder();
  const path = (name: string) => join(folder, name);
  const node = (args: string[], cache = path("cache")) =>
    spawnSync(process.execPath, args, {
      cwd: folder,
      encoding: "utf8",
      env: { ...process.env, STICKLE_CACHE: cache },
    });
  const stickle = (...args: string[]) => node([CLI, ...args]);
  return {
    path,
    node,
    stickle,
    read: (name: string) => readFileSync(path(name), "utf8"),
    write: (name: string, text: string) => writeFileSync(path(name), text),
    /** The JSON of a command that must succeed. */
    json(...args: string[]) {
      const { status, stdout, stderr } = stickle(...args, "--json");
      if (status !== 0) throw new Error(`Exit status ${status}: ${stderr}`);
      return JSON.parse(stdout);
    },
  };
}
