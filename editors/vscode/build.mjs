// Bundles the extension into dist/, with the licences of what it then contains.
import { copyFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { thirdPartyNotices } from "../../scripts/notices.mjs";

const { metafile } = await build({
  entryPoints: ["extension.ts"],
  outfile: "dist/extension.js",
  bundle: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  minifyWhitespace: true,
  metafile: true,
});
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", thirdPartyNotices(".", Object.keys(metafile.inputs)));
copyFileSync("../../LICENSE", "dist/LICENSE.txt");
