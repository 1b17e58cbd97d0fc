// Bundles the command, the library, the runtime, the one-file host and the report's page into dist/.
// With --package it also writes type declarations and licence notices, and keeps no old file.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { thirdPartyNotices } from "./notices.mjs";

const HASH_PLACEHOLDER = "__STICKLE_BUILD_HASH__";
/** A command that started before this build may still load the chunks of an earlier one. */
const KEEP_OLD_CHUNKS_MS = 10 * 60 * 1000;

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const manifest = JSON.parse(fs.readFileSync(join(root, "package.json"), "utf8"));
const isPackage = process.argv.includes("--package");

const shared = {
  absWorkingDir: root,
  bundle: true,
  write: false,
  metafile: true,
  // The runtime must not pick up the Node-only variants of its dependencies.
  platform: "browser",
  target: "es2022",
  external: ["node:*", ...Object.keys(manifest.dependencies)],
  define: { STICKLE_BUILD: JSON.stringify({ version: manifest.version, hash: HASH_PLACEHOLDER }) },
  legalComments: "none",
  // Names are kept, so that a stack trace can be read.
  minifyWhitespace: true,
  lineLimit: 200,
};

const results = await Promise.all([
  build({
    ...shared,
    entryPoints: { cli: "cli/main.ts", index: "index.ts", runtime: "runtime/index.ts" },
    outdir: dist,
    format: "esm",
    splitting: true,
    chunkNames: "chunks/[hash]",
  }),
  build({
    ...shared,
    entryPoints: ["cli/one-file/host.ts"],
    outfile: join(dist, "host.cjs"),
    format: "cjs",
    banner: {
      js: "// MIT licence; includes Papa Parse (MIT), Chevrotain and stdlib (Apache-2.0).",
    },
  }),
  build({
    ...shared,
    entryPoints: [
      { in: "page/main.ts", out: "page" },
      { in: "page/style.css", out: "page" },
    ],
    outdir: dist,
    format: "iife",
    minify: true,
    banner: { js: "// MIT licence; includes Observable Plot and D3 (ISC)." },
  }),
  // A file of its own, so that no other command loads any of it.
  build({
    ...shared,
    entryPoints: ["cli/lsp/main.ts"],
    outfile: join(dist, "lsp.cjs"),
    format: "cjs",
    platform: "node",
  }),
]).catch(() => process.exit(1));

const files = results.flatMap(({ outputFiles }) => outputFiles);
const hash = files.reduce((sum, file) => sum.update(file.contents), createHash("sha256"));
const buildHash = hash.digest("hex");
const isChunk = (file) => dirname(file.path) !== dist;
for (const file of [...files.filter(isChunk), ...files.filter((file) => !isChunk(file))]) {
  replaceFile(file.path, file.text.replaceAll(HASH_PLACEHOLDER, buildHash));
}
removeOldChunks();

if (isPackage) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  replaceFile(join(dist, "THIRD-PARTY-NOTICES.txt"), thirdPartyNotices(root, inputs));
  fs.rmSync(join(dist, "types"), { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", join(root, "tsconfig.types.json")], {
    stdio: "inherit",
  });
}

/** Renamed into place, so that a command running meanwhile never reads half a file. */
function replaceFile(path, text) {
  const draft = `${path}.${process.pid}.draft`;
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(draft, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  fs.renameSync(draft, path);
}

function removeOldChunks() {
  const current = new Set(files.map((file) => file.path));
  for (const name of fs.readdirSync(join(dist, "chunks"))) {
    const path = join(dist, "chunks", name);
    const age = Date.now() - (fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (current.has(path) || (!isPackage && age < KEEP_OLD_CHUNKS_MS)) continue;
    fs.rmSync(path, { force: true });
  }
}
