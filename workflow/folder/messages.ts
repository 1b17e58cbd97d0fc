import { withFileErrors } from "../base/files.js";
import { shellPath } from "../base/shell.js";
import { UserError } from "../base/user-error.js";

export function resumeCommand(folder: string): string {
  return `stickle fit --resume --out ${shellPath(folder)}`;
}

export function damaged(path: string): UserError {
  return new UserError(`${path} is damaged.`, "Restore it from a copy, or fit the model again.");
}

/** Turns what the file system refuses of a fit's writes into the user's error. */
export function writingRun<Result>(folder: string, action: () => Result): Result {
  return withFileErrors(
    `Cannot write the run to ${folder}`,
    "Check the folder's permissions, or choose another with --out.",
    action,
    `What was saved is intact. Free some space or move the folder, and give the command again with --resume --out ${shellPath(folder)}.`,
  );
}

/** For a result, such as "the forecast", that rests on the draws of a fit that did not converge. */
export function unconverged(folder: string, result: string): string {
  return `The fit did not pass its checks on convergence, and ${result} is no better than its draws. See \`stickle summary ${shellPath(folder)}\`.`;
}
