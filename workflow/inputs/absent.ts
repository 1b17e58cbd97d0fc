import { readdirSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { suggest } from "../../compiler/check/suggest.js";
import { UserError } from "../base/user-error.js";

/** Nothing, if it is no folder that can be read: a hint is not worth a second error. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The file beside `path` that it most likely stands for: one that is misspelt, or lacks its ending. */
export function fileMeant(path: string): string | undefined {
  const wrong = basename(path);
  const others = namesIn(dirname(path)).filter((name) => name !== wrong);
  const alike = others.filter((name) => extname(name) === extname(wrong));
  const stem = (name: string): string => basename(name, extname(name));
  const close = suggest(stem(wrong), alike.map(stem));
  const meant =
    others.find((name) => stem(name) === wrong) ?? alike.find((name) => stem(name) === close);
  return meant && join(dirname(path), meant);
}

export function noSuchFile(path: string): UserError {
  const meant = fileMeant(path);
  return new UserError(
    `There is no file ${path}.`,
    meant ? `Did you mean "${meant}"?` : `Check the path. The working folder is ${process.cwd()}.`,
  );
}
