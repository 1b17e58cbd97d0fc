import { withLock, type Lock } from "../../folder/lock.js";
import { hashOf } from "../store.js";

export const OVERVIEW_JSON = "overview.json";
export const OVERVIEW_CSV = "overview.csv";

/** Lower case, since file systems may ignore case, and none of the names that Windows reserves. */
const PLAIN = /^(?!(?:con|prn|aux|nul|com\d|lpt\d)$)[a-z0-9_]{1,40}$/;

/** Within the top folder. It depends on the column's name alone, so other commands find it again. */
export function seriesFolder(column: string): string {
  if (PLAIN.test(column)) return `series/${column}`;
  const words = column.toLowerCase().match(/[a-z0-9]+/g) ?? ["column"];
  return `series/${words.join("_").slice(0, 40)}-${hashOf(column).slice(0, 8)}`;
}

/** Holds the locks of all the folders while `action` runs. */
export function withLocks<Result>(
  paths: readonly string[],
  action: (locks: Lock[]) => Promise<Result>,
): Promise<Result> {
  const locks: Lock[] = [];
  const takeNext = (): Promise<Result> =>
    locks.length === paths.length
      ? action(locks)
      : withLock(paths[locks.length], (lock) => {
          locks.push(lock);
          // From a fresh stack, which thousands of folders would otherwise overflow.
          return Promise.resolve().then(takeNext);
        });
  return takeNext();
}
