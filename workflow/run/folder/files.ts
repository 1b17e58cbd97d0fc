import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { UserError } from "../../user-error.js";

const CHUNK_CHARACTERS = 1 << 18;
export const PARTIAL_SUFFIX = ".partial";

/** Whatever happens, `path` is either absent or whole. */
export function writeAtomically(path: string, contents: Iterable<string> | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  const file = openSync(path + PARTIAL_SUFFIX, "w");
  try {
    for (const chunk of contents instanceof Uint8Array ? [contents] : inChunks(contents))
      writeFileSync(file, chunk);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
  renameSync(path + PARTIAL_SUFFIX, path);
}

function* inChunks(pieces: Iterable<string>): Iterable<string> {
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}

/** Runs `action`, and turns what the file system refuses into the user's error. */
export function withFileErrors<Result>(
  problem: string,
  hint: string,
  action: () => Result,
): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    throw new UserError(`${problem}: ${error.message}.`, hint);
  }
}
