// Whoever wants a folder first leaves a claim in it, under a name that nobody else will ever use,
// and only then looks for other claims. Of two at once, at least one sees the other and stands
// back. Clearing a dead process's claim cannot remove a live one, as it can with one shared name.
import { createHash, randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../base/user-error.js";
import { withFileErrors } from "../base/files.js";

/** The name says it all, so a claim is never half written: machine, process, its start, a nonce. */
const CLAIM = /^\.lock-([0-9a-f]+)-(\d+)-(\d+)-[0-9a-f]+$/;
const TRIES = 8;
const LONGEST_PAUSE_MS = 60;
const RENEW_MS = 10_000;
/** A claim whose process cannot be seen from here lapses if it has not been renewed for this long. */
const LAPSE_MS = 120_000;
const UNKNOWN_START = "0";

export function isClaim(name: string): boolean {
  return CLAIM.test(name);
}

/** Empty where the system has no such thing. */
function fromProc(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** Containers may share a host's name and not its process numbers. */
function thisMachine(): string {
  const namespace = fromProc(() => fs.readlinkSync("/proc/self/ns/pid"));
  return createHash("sha256").update(`${hostname()} ${namespace}`).digest("hex").slice(0, 12);
}

/** The start tells a process from a later one with the same number. */
function statusOf(pid: number): { start: string; isZombie: boolean } {
  const stat = fromProc(() => fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return { start: fields[19] ?? UNKNOWN_START, isZombie: fields[0] === "Z" };
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function isLive(folder: string, name: string): boolean {
  const [, machine, pid, start] = CLAIM.exec(name) as string[];
  if (machine === thisMachine()) {
    const now = statusOf(Number(pid));
    if (now.isZombie || !exists(Number(pid))) return false;
    if (start !== UNKNOWN_START && now.start !== UNKNOWN_START) return start === now.start;
  }
  const renewed = fs.statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return Date.now() - renewed < LAPSE_MS;
}

/** Leaves the claim in place, unless there is a rival, whose name it returns. */
function stake(folder: string, own: string): string | undefined {
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(join(folder, own), "", { flag: "wx" });
  for (const name of fs.readdirSync(folder).filter((name) => isClaim(name) && name !== own)) {
    const isRival = isLive(folder, name);
    fs.rmSync(join(folder, isRival ? own : name), { force: true });
    if (isRival) return name;
  }
  return undefined;
}

function inUse(folder: string, rival: string): UserError {
  const [, machine, pid] = CLAIM.exec(rival) as string[];
  if (machine === thisMachine()) {
    return new UserError(
      `${folder} is in use: process ${pid} is writing to it.`,
      "Wait for it to end, or stop it.",
    );
  }
  return new UserError(
    `${folder} is in use: process ${pid} on another machine is writing to it.`,
    `Wait for it to end. If it was killed, its lock lapses within ${LAPSE_MS / 60_000} minutes, or you may delete ${join(folder, rival)}.`,
  );
}

export interface Lock {
  /** Renews the lock, and throws if it has lapsed and been cleared. Call it before each write. */
  confirm(): void;
}

/** Keeps every other writer out of a folder, which is made if need be, while `action` runs. */
export async function withLock<Result>(
  folder: string,
  action: (lock: Lock) => Result | Promise<Result>,
): Promise<Result> {
  const { pid } = process;
  const own = `.lock-${thisMachine()}-${pid}-${statusOf(pid).start}-${randomBytes(6).toString("hex")}`;
  const path = join(folder, own);
  const wasThere = fs.existsSync(folder);
  if (wasThere && !fs.statSync(folder).isDirectory())
    throw new UserError(`${folder} is a file, not a folder.`, "Choose another name with --out.");
  for (let tries = 1; ; tries++) {
    const rival = withFileErrors(
      `Cannot write to ${folder}`,
      "Check the folder's permissions, or choose another with --out.",
      () => stake(folder, own),
    );
    if (!rival) break;
    if (tries === TRIES) throw inUse(folder, rival);
    await sleep(Math.random() * LONGEST_PAUSE_MS);
  }

  const renew = (): boolean => succeeds(() => fs.utimesSync(path, new Date(), new Date()));
  const timer = setInterval(renew, RENEW_MS).unref();
  const confirm = (): void => {
    if (renew() || fs.existsSync(path)) return;
    throw new UserError(
      `${folder} was removed, or taken over by another process, while this one was using it.`,
      "Nothing more was written. Give the command again once the folder is free.",
    );
  };
  try {
    return await action({ confirm });
  } finally {
    clearInterval(timer);
    // A claim that cannot be removed dies with this process, and only an empty folder goes.
    succeeds(() => fs.rmSync(path));
    if (!wasThere) succeeds(() => fs.rmdirSync(folder));
  }
}

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
