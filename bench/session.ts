import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const BENCH_FOLDER = fileURLToPath(new URL(".", import.meta.url));
export const DIST_FOLDER = join(BENCH_FOLDER, "..", "dist");

/** One run of the benchmark: its options, and what its rows share. */
export class Session {
  /** Lines to print under the table: versions, and where each series came from. */
  readonly notes: Set<string> = new Set();
  private readonly results: Map<string, Promise<unknown>> = new Map();

  constructor(
    /** A temporary folder. */
    readonly scratch: string,
    readonly dataFolder: string | undefined,
    readonly quick: boolean,
    readonly seeds: number,
  ) {}

  /** A run's length, in sweeps or in seconds: a tenth of it under --quick. */
  length(full: number): number {
    return this.quick ? full / 10 : full;
  }

  once<Result>(key: string, make: () => Promise<Result>): Promise<Result> {
    if (!this.results.has(key)) this.results.set(key, make());
    return this.results.get(key) as Promise<Result>;
  }
}
