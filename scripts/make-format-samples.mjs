// Writes the stored run folders of the present format into test/formats/VERSION/, from the build in
// dist/. Once a release has carried a format, its samples must never be made again.
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fit } from "../dist/index.js";

const OPTIONS = { bind: { y: "flow" }, to: 1930, chains: 2, threads: 1, warmup: 30, draws: 40 };

const scratch = fs.mkdtempSync(join(tmpdir(), "stickle-samples-"));
const finished = { ...OPTIONS, save: ["s"], out: join(scratch, "finished") };
await fit("infinite-hmm", "nile", finished);

// It is stopped as soon as one chain has kept some draws.
const stopper = new globalThis.AbortController();
const onProgress = ({ sweeps }) => sweeps > OPTIONS.warmup && stopper.abort();
const interrupted = { ...finished, out: join(scratch, "interrupted") };
await fit("gaussian-hmm", "nile", { ...interrupted, signal: stopper.signal, onProgress }).catch(
  (error) => stopper.signal.aborted || Promise.reject(error),
);

const version = JSON.parse(fs.readFileSync(join(finished.out, "run.json"))).format_version;
const target = fileURLToPath(new URL(`../test/formats/${version}`, import.meta.url));
fs.rmSync(target, { recursive: true, force: true });
// Nothing reads the compiled sampler, which is most of a folder's size.
fs.cpSync(scratch, target, { recursive: true, filter: (path) => !path.endsWith("sampler.mjs") });
fs.rmSync(scratch, { recursive: true });
console.log(`Wrote ${target}`);
