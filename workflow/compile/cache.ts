import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { BUILD } from "../base/build.js";

/** What `make` gave for this key under this build of Stickle, made only if it is not stored. */
export async function cached<Value>(key: string, make: () => Promise<Value>): Promise<Value> {
  if (BUILD.hash === undefined) return make();
  const name = createHash("sha256").update(BUILD.hash).update(key).digest("hex");
  const stored = quietly(() => JSON.parse(readFileSync(pathOf(name), "utf8")) as Value);
  if (stored) return stored;
  const value = await make();
  quietly(() => {
    mkdirSync(cacheFolder(), { recursive: true, mode: 0o700 });
    const draft = pathOf(randomUUID());
    writeFileSync(draft, JSON.stringify(value));
    renameSync(draft, pathOf(name));
  });
  return value;
}

function pathOf(name: string): string {
  return join(cacheFolder(), `${name}.json`);
}

function cacheFolder(): string {
  const { STICKLE_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return (
    STICKLE_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "stickle")
  );
}

/** A cache that is damaged or cannot be written costs only time. */
function quietly<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
