// Runs `stickle verify` on every bundled model, with the built package. It fails if a check does,
// or if docs/verify.md misstates what is left untested. Arguments replace the usual options.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const DOCS = new URL("../docs/verify.md", import.meta.url);
const isUsualRun = process.argv.length === 2;
const options = isUsualRun ? ["--effort", "0.15"] : process.argv.slice(2);

/** A failed check exits with 1 and still prints its JSON, so the status is not needed. */
function stickle(...args) {
  return new Promise((resolve, reject) => {
    execFile(process.execPath, [CLI, ...args, "--json"], (_, stdout, stderr) => {
      const json = stdout && JSON.parse(stdout);
      if (json && !json.error) resolve(json);
      else reject(new Error(`stickle ${args.join(" ")}\n${stderr}`));
    });
  });
}

/** The rows of the table of untested checks, as "model: check". */
function listedAsUntested() {
  const section = readFileSync(DOCS, "utf8").split("## Bundled models")[1].split("\n## ")[0];
  const rows = section.matchAll(/^\| `([\w-]+)` +\| ([^|]*?) +\|/gm);
  return new Set([...rows].map(([, model, check]) => `${model}: ${check}`));
}

const waiting = (await stickle("models")).models.map(({ name }) => name);
const untested = new Set();
const problems = [];

async function work() {
  for (let model = waiting.pop(); model; model = waiting.pop()) {
    const { checks } = await stickle("verify", model, ...options);
    console.log(`${model}: ${checks.map(({ status }) => status).join(", ")}`);
    for (const { name, status, detail, suspects } of checks) {
      if (status !== "pass") console.log(`  ${status}, ${name}: ${detail} ${suspects.join("; ")}`);
      if (status === "fail") problems.push(`${model}: ${name} fails.`);
      if (status === "not tested") untested.add(`${model}: ${name}`);
    }
  }
}

await Promise.all(Array.from({ length: Math.min(4, availableParallelism()) }, work));

if (isUsualRun) {
  const listed = listedAsUntested();
  for (const entry of untested)
    if (!listed.has(entry)) problems.push(`${entry} is not tested; list it in docs/verify.md.`);
  for (const entry of listed)
    if (!untested.has(entry)) problems.push(`${entry} is tested; take it out of docs/verify.md.`);
}
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
