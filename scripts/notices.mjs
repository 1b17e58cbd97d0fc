import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licences of the packages that the bundled files come from, each distinct text once. */
export function thirdPartyNotices(root, bundledFiles) {
  const folders = bundledFiles.flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const packagesByText = new Map();
  for (const folder of new Set(folders.sort())) {
    const text = readdirSync(join(root, folder))
      .filter((name) => /^(licen[cs]e|notice)/i.test(name))
      .map((name) => readFileSync(join(root, folder, name), "utf8").trim())
      .join("\n\n");
    const name = folder.split("node_modules/").at(-1);
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), name]);
  }
  return [...packagesByText]
    .map(([text, names]) => `${"=".repeat(80)}\n${names.join("\n")}\n\n${text}\n`)
    .join("\n");
}
