import { existsSync, lstatSync, readdirSync, statfsSync } from "node:fs";
import { totalmem } from "node:os";
import { dirname, join, resolve } from "node:path";
import { UserError } from "../base/user-error.js";

const MEMORY_VARIABLE = "STICKLE_MEMORY_GB";

function bytesText(bytes: number): string {
  const [unit, size] = bytes >= 1e12 ? ["TB", 1e12] : bytes >= 1e9 ? ["GB", 1e9] : ["MB", 1e6];
  return `${Number((bytes / size).toPrecision(3))} ${unit}`;
}

/** The machine's, or the smaller amount that a container or a batch job allows. */
function memoryAllowed(): number {
  const text = process.env[MEMORY_VARIABLE];
  if (!text) return Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (Number(text) > 0) return Number(text) * 1e9;
  throw new UserError(`${MEMORY_VARIABLE} cannot be ${text}.`, "Give a number of gigabytes.");
}

export function requireMemory(job: string, bytes: number, hint: string): void {
  const allowed = memoryAllowed();
  if (bytes <= allowed) return;
  throw new UserError(
    `${job} would need about ${bytesText(bytes)} of memory, and there is ${bytesText(allowed)}.`,
    `${hint} To try all the same, set ${MEMORY_VARIABLE} to a larger amount.`,
  );
}

/** What is free for a folder, counting what a run there has taken already. */
function roomFor(folder: string, holdsRun: boolean): number {
  let existing = resolve(folder);
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  try {
    const { bavail, blocks, bsize } = statfsSync(existing);
    const names = holdsRun ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
    const taken = names.reduce((total, name) => total + lstatSync(join(folder, name)).size, 0);
    return blocks > 0 ? bavail * bsize + taken : Infinity;
  } catch {
    // Not every file system says, and a full disk loses nothing.
    return Infinity;
  }
}

export function requireDisk(folder: string, bytes: number, holdsRun: boolean): void {
  const room = roomFor(folder, holdsRun);
  if (bytes <= room) return;
  throw new UserError(
    `The run would need about ${bytesText(bytes)} of disk space, and ${folder} has room for ${bytesText(room)}.`,
    "Free some space, or choose another disk with --out. Fewer --draws, or less to --save, need less.",
  );
}
