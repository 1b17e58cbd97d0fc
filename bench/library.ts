import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Library from "../index.js";
import { DIST_FOLDER } from "./session.js";

/** The library as built, not as its source now stands. */
export function library(): Promise<typeof Library> {
  return import(pathToFileURL(join(DIST_FOLDER, "index.js")).href);
}
