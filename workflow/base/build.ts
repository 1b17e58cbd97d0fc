interface Build {
  version: string;
  /** Of all the bundled code. Code run from source has none, and so caches nothing. */
  hash?: string;
}

/** Filled in by scripts/build.mjs. */
declare const STICKLE_BUILD: Build | undefined;

export const BUILD: Build =
  typeof STICKLE_BUILD === "undefined" ? { version: "source" } : STICKLE_BUILD;
