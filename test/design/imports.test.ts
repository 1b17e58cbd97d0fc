import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { inRepository } from "../cli/stickle.js";

const FOLDERS = ["grammar", "compiler", "runtime", "workflow", "cli", "page", "bench", "reproduce"];

/** From the bottom up, as in docs/architecture.md. A folder imports only from the layers before its own. */
const WORKFLOW_LAYERS = [
  ["base", "diagnostics"],
  ["data"],
  ["inputs", "sequential"],
  ["run"],
  ["compile", "limits", "summary"],
  ["executors"],
  ["folder"],
  ["fit"],
  ["forecast", "compare", "simulate", "verify", "editing"],
  ["online", "evidence", "report"],
  ["score"],
];

const IMPORT =
  /^(?:import|export) (type )?(?:(?:\{[^}]*\}|\*(?: as \w+)?|\w+) from )?"(\.[^"]*)";/gm;

const sources = FOLDERS.flatMap((folder) =>
  readdirSync(inRepository(folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
).concat("index.ts");

const imports = sources.flatMap((file) =>
  [...readFileSync(inRepository(file), "utf8").matchAll(IMPORT)].map(([, type, path]) => ({
    file,
    imported: posix.join(posix.dirname(file), path.replace(/\.js$/, ".ts")),
    isValue: !type,
  })),
);

/** At least one cycle of every tangle. */
function cyclesIn(edges: { file: string; imported: string }[]): string[] {
  const next = new Map<string, string[]>();
  for (const { file, imported } of edges) next.set(file, [...(next.get(file) ?? []), imported]);
  const cycles: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, path: string[]): void => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    else if (!done.has(file)) {
      for (const imported of next.get(file) ?? []) visit(imported, [...path, file]);
      done.add(file);
    }
  };
  for (const file of next.keys()) visit(file, []);
  return cycles;
}

test("no source file is in a cycle of value imports", () => {
  expect(cyclesIn(imports.filter(({ isValue }) => isValue))).toEqual([]);
});

test("an import that closes a cycle is found", () => {
  const planted = { file: "workflow/base/user-error.ts", imported: "workflow/base/check-whole.ts" };
  expect(cyclesIn([...imports.filter(({ isValue }) => isValue), planted])).toHaveLength(1);
});

test("the folders of workflow/ import downwards only, types included", () => {
  const inWorkflow = (file: string) => file.startsWith("workflow/");
  const folderOf = (file: string) => file.split("/")[1];
  const layerOf = (file: string) =>
    WORKFLOW_LAYERS.findIndex((layer) => layer.includes(folderOf(file)));
  expect(sources.filter((file) => inWorkflow(file) && layerOf(file) < 0)).toEqual([]);
  const upward = imports
    .filter(({ file, imported }) => inWorkflow(file) && inWorkflow(imported))
    .filter(({ file, imported }) => folderOf(file) !== folderOf(imported))
    .filter(({ file, imported }) => layerOf(imported) >= layerOf(file));
  expect(upward.map(({ file, imported }) => `${file} -> ${imported}`)).toEqual([]);
});
