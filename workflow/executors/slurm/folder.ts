import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decode } from "../../run/record/codec.js";
import type { PackedError } from "../messages.js";
import type { Finished, Task } from "../tasks.js";

export const SLURM_FOLDER = "slurm";

/** One job array. It is written before sbatch is called, and found in the queue by its name. */
export interface ArrayRecord {
  name: string;
  /** Where the jobs work. A copy of the folder has no claim on them. */
  root: string;
  /** For each index, the keys of its tasks in the order in which they run. */
  batches: string[][];
  retries: number;
}

export type StoredOutcome = { finished: Finished<Task> } | { error: PackedError };

/** The part of a run's folder through which the command and its jobs talk. */
export class SharedFolder {
  constructor(readonly root: string) {}

  get script(): string {
    return join(this.root, "job.sh");
  }

  /** While it exists, a command that is waiting submits nothing more. */
  get cancelMark(): string {
    return join(this.root, "cancelled");
  }

  sampler(hash: string): string {
    return join(this.root, "samplers", `${hash}.mjs`);
  }

  file(kind: "tasks" | "progress" | "checkpoints" | "results", key: string): string {
    return join(this.root, kind, key);
  }

  record(name: string): string {
    return join(this.root, "arrays", name);
  }

  log(name: string, index: number | string): string {
    return join(this.root, "logs", `${name}-${index}.log`);
  }

  /** A listing is one request to a file server, and is fresher than its memory of absent files. */
  list(kind: "arrays" | "progress" | "results"): Set<string> {
    try {
      return new Set(readdirSync(join(this.root, kind)));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return new Set();
      throw error;
    }
  }

  /** Those of the named arrays that were submitted from this folder. */
  ownArrays(names: Iterable<string>): ArrayRecord[] {
    const known = this.list("arrays");
    return [...new Set(names)]
      .filter((name) => known.has(name))
      .flatMap((name) => readStored<ArrayRecord>(this.record(name)) ?? [])
      .filter(({ root }) => root === this.root);
  }
}

export function hashOfParts(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex").slice(0, 32);
}

/** Undefined if the bytes are damaged. */
export function decodeStored<Value>(bytes: Uint8Array): Value | undefined {
  try {
    return decode(bytes) as Value;
  } catch {
    return undefined;
  }
}

/** A file that is damaged or cannot be read counts as absent. */
export function readStored<Value>(path: string): Value | undefined {
  try {
    return decodeStored(readFileSync(path));
  } catch {
    return undefined;
  }
}

/** Whole or absent, without waiting for the disk: for the many files that can be written again. */
export function writeLightly(path: string, contents: Uint8Array): void {
  const partial = `${path}.${process.pid}.partial`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(partial, contents);
  renameSync(partial, path);
}
