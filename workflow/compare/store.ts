import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { BUILD } from "../base/build.js";
import { PARTIAL_SUFFIX, withFileErrors, writeAtomically } from "../base/files.js";
import { isClaim, type Lock } from "../folder/lock.js";
import { UserError } from "../base/user-error.js";
import { underRuns } from "../folder/default-folder.js";
import type { Entry } from "./entries.js";
import { valueAt } from "./variables.js";

const MANIFEST = "comparison.json";
const FORMAT = { format: "stickle-comparison", format_version: 1 };
/** The format of a folder that holds a comparison's folder for each of many columns. */
export const COLUMNS_FORMAT = "stickle-comparison-of-columns";
const REPLICATES = "replicates";

/** JSON has no NaN, infinity or typed array. */
function serialise(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => {
    if (ArrayBuffer.isView(item)) return Array.from(item as Float64Array);
    return typeof item === "number" && !Number.isFinite(item) ? { number: String(item) } : item;
  });
}

function revive(_: string, item: { number?: string } | null): unknown {
  return item?.number === undefined ? item : Number(item.number);
}

export function hashOf(value: unknown): string {
  return createHash("sha256").update(serialise(value)).digest("hex");
}

/** Named after what is scored and not after the models, so that one more model finds the others. */
export function defaultFolder(entry: Entry): string {
  const { dataset, scoredRows, variables, task } = entry;
  const columns = variables.map((variable) =>
    hashOf(scoredRows.map((row) => valueAt(entry, variable, row))),
  );
  const dates = scoredRows.map((row) => dataset.rowNames[row]);
  const hash = hashOf([columns.sort(), dates, task.horizon, task.window]).slice(0, 6);
  return folderUnderRuns(dataset.source, hash);
}

export function folderUnderRuns(source: string, ending: string): string {
  return underRuns("compare", basename(source, extname(source)), ending);
}

/** A comparison's folder. Every file in it is whole or absent. */
export class ComparisonFolder {
  /** Claims a folder that is new, empty or a comparison's. */
  constructor(
    readonly path: string,
    private readonly lock: Lock,
    overwrite: boolean,
    format: string = FORMAT.format,
  ) {
    this.guarded(() => {
      const held = readdirSync(path).filter((name) => !isClaim(name));
      const isEmpty = held.every((name) => name === MANIFEST + PARTIAL_SUFFIX);
      const found = this.read<typeof FORMAT>(MANIFEST)?.format;
      if (found !== format && (found === COLUMNS_FORMAT || found === FORMAT.format)) {
        throw new UserError(
          `${path} holds a comparison that was made ${found === COLUMNS_FORMAT ? "with" : "without"} --each.`,
          "Choose a new or empty folder with --out.",
        );
      }
      if (!isEmpty && found !== format) {
        throw new UserError(
          `${path} holds files and is not a comparison's folder.`,
          "Choose a new or empty folder with --out. Not even --overwrite replaces other files.",
        );
      }
      if (overwrite) rmSync(join(path, REPLICATES), { recursive: true, force: true });
    });
    this.write(MANIFEST, [
      JSON.stringify({ ...FORMAT, format, stickle: BUILD.version }, null, 2),
      "\n",
    ]);
  }

  write(name: string, pieces: Iterable<string>): void {
    this.lock.confirm();
    this.guarded(() => writeAtomically(join(this.path, name), pieces));
  }

  storeReplicate(key: string, value: unknown): void {
    this.write(join(REPLICATES, `${key}.json`), [serialise(value)]);
  }

  storedReplicate<Value>(key: string): Value | undefined {
    return this.read(join(REPLICATES, `${key}.json`));
  }

  /** A damaged file counts as absent. */
  private read<Value>(name: string): Value | undefined {
    try {
      return JSON.parse(readFileSync(join(this.path, name), "utf8"), revive) ?? undefined;
    } catch {
      return undefined;
    }
  }

  private guarded(action: () => void): void {
    withFileErrors(`Cannot write to ${this.path}`, "Choose another folder with --out.", action);
  }
}
