import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { listed } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import { fileMeant, namesIn } from "../inputs/absent.js";
import { ENTRIES } from "./manifest.js";
import { RUNS_FOLDER } from "./default-folder.js";

const MOST_LISTED = 5;
const GIVE = "Give the folder that `stickle fit` wrote.";

const isRun = (folder: string): boolean => existsSync(join(folder, ENTRIES.manifest));

/** Says what `path` is instead, and which run was probably meant. */
export function notARun(path: string): UserError {
  if (!existsSync(path)) {
    const meant = [join(RUNS_FOLDER, path), fileMeant(path)].find((near) => near && isRun(near));
    return new UserError(`There is no folder ${path}.`, meant ? `Did you mean "${meant}"?` : GIVE);
  }
  if (!statSync(path).isDirectory()) {
    return new UserError(
      `${path} is not a run folder, but a file.`,
      isRun(dirname(path))
        ? `Give the folder that holds it: ${dirname(path)}.`
        : "Run `stickle fit MODEL DATA` first, and give the folder that it writes.",
    );
  }
  const inside = namesIn(path)
    .map((name) => join(path, name))
    .filter(isRun);
  const more = inside.length > MOST_LISTED ? [`${inside.length - MOST_LISTED} more`] : [];
  return new UserError(
    `${path} is not a run folder: it has no valid ${ENTRIES.manifest}.`,
    inside.length > 0
      ? `Give one of the runs in it: ${listed([...inside.slice(0, MOST_LISTED), ...more])}.`
      : GIVE,
  );
}
