import { randomUUID } from "node:crypto";
import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  existsSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { reading, withFileErrors, writeAtomically } from "../base/files.js";
import { ENTRIES } from "../folder/manifest.js";
import { UserError } from "../base/user-error.js";

/** The models in a folder and those under it, but for hidden entries, links, packages and runs. */
export function modelsUnder(folder: string): string[] {
  const entries = reading(folder, () => readdirSync(folder, { withFileTypes: true }));
  return entries
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return modelsUnder(path);
      return entry.isFile() && path.endsWith(".stk") && !belongsToRun(path) ? [path] : [];
    });
}

function belongsToRun(path: string): boolean {
  return basename(path) === ENTRIES.model && existsSync(join(dirname(path), ENTRIES.manifest));
}

/** Whatever happens, the file is as it was or whole. It keeps its permissions, and a link stays one. */
export function rewriteModel(file: string, bytes: Uint8Array): void {
  const hint = "Check the permissions of the file and of its folder.";
  withFileErrors(`Cannot rewrite ${file}`, hint, () => {
    const stats = statSync(file);
    if (!stats.isFile())
      throw new UserError(`${file} is not an ordinary file.`, "Pipe it to `stickle fmt -`.");
    const path = realpathSync(file);
    // A rename would replace even a read-only file.
    accessSync(path, constants.W_OK);
    const draft = join(dirname(path), `.stickle-${randomUUID()}`);
    try {
      writeAtomically(draft, bytes);
      keepOwner(draft, stats.uid, stats.gid);
      chmodSync(draft, stats.mode);
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

function keepOwner(path: string, user: number, group: number): void {
  try {
    chownSync(path, -1, group);
    chownSync(path, user, -1);
  } catch {
    // Only an administrator may give a file away.
  }
}
