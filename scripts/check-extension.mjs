// Packages the VS Code extension as a user would, and checks what the .vsix holds.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { strFromU8, unzipSync } from "fflate";

const folder = fileURLToPath(new URL("../editors/vscode", import.meta.url));
const npm = (...args) => execFileSync("npm", args, { cwd: folder, stdio: "inherit" });

const lock = readFileSync(join(folder, "package-lock.json"), "utf8");
assert(!lock.includes('"resolved"'), "The lock file names a registry.");
npm("ci", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline");
npm("run", "package");

const files = unzipSync(readFileSync(join(folder, "stickle.vsix")));
function read(path) {
  const bytes = files[posix.join("extension", path)];
  assert(bytes, `The package lacks ${path}.`);
  return strFromU8(bytes);
}

const { main, contributes } = JSON.parse(read("package.json"));
const [[language], [grammar]] = [contributes.languages, contributes.grammars];
assert.deepEqual(language.extensions, [".stk"]);
assert.equal(grammar.language, language.id);
assert.equal(JSON.parse(read(grammar.path)).scopeName, grammar.scopeName);
assert.equal(JSON.parse(read(language.configuration)).comments.lineComment, "#");
assert.match(read("dist/THIRD-PARTY-NOTICES.txt"), /vscode-languageclient/);

// The package has no node_modules, so its code may ask only for the editor and for Node.
const required = [...read(main).matchAll(/\brequire\("([^"]+)"\)/g)].map(([, name]) => name);
assert.deepEqual([...new Set(required.filter((name) => !isBuiltin(name)))], ["vscode"]);
console.log("The extension packages.");
