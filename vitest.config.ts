import { readFileSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const FILES = readdirSync(beside("test"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".test.ts"))
  .map((file) => `test/${file.replaceAll("\\", "/")}`);

const hasMocks = (file: string): boolean => /\bvi\b/.test(readFileSync(beside(file), "utf8"));

const suiteOf = (file: string): string => /\.(slow|system)\.test\.ts$/.exec(file)?.[1] ?? "test";

export default defineConfig(({ mode }) => {
  const suites = mode === "long" ? ["test", "slow"] : [mode];
  const files = FILES.filter((file) => suites.includes(suiteOf(file)));
  // Loading the compiler anew for each file costs a second, so only files with mocks are isolated.
  const project = (name: string, isolate: boolean) => ({
    mode,
    resolve: { alias: { "stickle/runtime": beside("runtime/index.ts") } },
    test: {
      name,
      isolate,
      include: files.filter((file) => hasMocks(file) === isolate),
      maxWorkers: 2,
      testTimeout: 180_000,
      hookTimeout: 180_000,
    },
  });
  return { test: { projects: [project("shared", false), project("isolated", true)] } };
});
