import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { UserError } from "./user-error.js";

const CHUNK_CHARACTERS = 1 << 18;
export const PARTIAL_SUFFIX = ".partial";

const NO_ROOM: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "your disk quota is used up",
  EFBIG: "a file has reached the largest size allowed",
};

/** Whatever happens, `path` is as it was or whole. */
export function writeAtomically(path: string, contents: Iterable<string> | Uint8Array): void {
  const partial = path + PARTIAL_SUFFIX;
  mkdirSync(dirname(path), { recursive: true });
  // Made anew, so that a link left under this name is not followed.
  rmSync(partial, { force: true });
  const file = openSync(partial, "wx");
  try {
    try {
      for (const chunk of contents instanceof Uint8Array ? [contents] : inChunks(contents))
        writeFileSync(file, chunk);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(partial, path);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
  syncFolder(dirname(path));
}

/** Makes a rename outlast a power cut, where the system can. */
function syncFolder(folder: string): void {
  let handle: number | undefined;
  try {
    handle = openSync(folder, "r");
    fsyncSync(handle);
  } catch {
    // Windows and some network file systems cannot.
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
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
  hintIfFull: string = "Free some space, and give the command again.",
): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    const shortage = NO_ROOM[(error as NodeJS.ErrnoException).code ?? ""];
    if (shortage) throw new UserError(`${problem}: ${shortage}.`, hintIfFull);
    throw new UserError(`${problem}: ${error.message}.`, hint);
  }
}

/** Runs `action`, which reads `path`. */
export function reading<Result>(path: string, action: () => Result): Result {
  return withFileErrors(`Cannot read ${path}`, "Check its permissions.", action);
}

/**
 * A result, such as a "forecast", replaces an earlier one, which its JSON file shows, but no other
 * file that happens to have the name of one of its `tables`.
 */
export function requireRoomFor(result: string, tables: readonly string[], folder: string): void {
  const has = (name: string): boolean => existsSync(join(folder, name));
  const taken = tables.find(has);
  if (!taken || has(`${result}.json`)) return;
  throw new UserError(
    `${folder} already has a ${taken}, and holds no finished ${result}.`,
    "Choose another folder with -o, or remove that file.",
  );
}
