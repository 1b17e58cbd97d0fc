// Compiles runtime/simd/assembly and embeds the result, so that users need no toolchain.
import { renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const folder = fileURLToPath(new URL("../runtime/simd/", import.meta.url));
const options = "-O3 --enable simd --runtime stub --noAssert --importMemory --use abort=".split(
  " ",
);

let binary;
const { error } = await asc.main(
  ["assembly/index.ts", "--baseDir", folder, "--outFile", "kernels.wasm", ...options],
  {
    stderr: process.stderr,
    writeFile: (_name, contents) => {
      binary = contents;
    },
  },
);
if (error) {
  console.error(`The SIMD kernels did not compile: ${error.message}`);
  process.exit(1);
}

// Renamed into place, so that a test running meanwhile never reads half a file.
const draft = `${folder}binary.${process.pid}.generated.ts`;
writeFileSync(
  draft,
  "// Written by scripts/build-simd.mjs from runtime/simd/assembly.\n" +
    `export const BINARY: string = "${Buffer.from(binary).toString("base64")}";\n`,
);
renameSync(draft, `${folder}binary.generated.ts`);
