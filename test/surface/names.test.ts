import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { inRepository, workspace } from "../cli/stickle.js";
import { expectPinned, section } from "./pin.js";

const { json } = workspace();

function columnsOf(dataSet: string): string {
  const [header] = readFileSync(inRepository(`models/data/${dataSet}.csv`), "utf8").split(/\r?\n/);
  const names = header.split(",");
  return (names.length > 20 ? [...names.slice(0, 3), "...", names.at(-1)] : names).join(", ");
}

/** With the constants that --set takes and the data that --bind feeds. */
function described({ name, topic }: { name: string; topic: string }): string {
  const text = readFileSync(inRepository(`models/${topic}/${name}.stk`), "utf8");
  const declared = (keyword: string): string[] => {
    const found = text.matchAll(new RegExp(`^${keyword} +([^\\s=[]+)`, "gm"));
    const names = Array.from(found, ([, each]) => each).sort();
    return names.length > 0 ? [`${keyword} ${names.join(", ")}`] : [];
  };
  return `${name}: ${[...declared("data"), ...declared("const")].join("; ")}`;
}

test("the bundled models and data sets", () => {
  const bundled = json("models");
  return expectPinned("bundled", [
    ...section("models", bundled.models.map(described)),
    ...section(
      "data sets",
      bundled.data.map((name: string) => `${name}: ${columnsOf(name)}`),
    ),
  ]);
});

test("Stickle's own environment variables", () => {
  const sources = ["cli", "workflow", "compiler", "runtime"].flatMap((folder) =>
    readdirSync(inRepository(folder), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".ts"))
      .map((file) => readFileSync(inRepository(join(folder, file)), "utf8")),
  );
  // STICKLE_BUILD is a constant that the bundler fills in.
  const names = sources.join("\n").match(/\bSTICKLE_(?!BUILD\b)[A-Z_]+/g);
  return expectPinned("environment", [...new Set(names)].sort());
});
