import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { inRepository } from "../cli/stickle.js";

test("the package's entries", () => {
  const { bin, exports } = JSON.parse(readFileSync(inRepository("package.json"), "utf8"));
  expect([Object.keys(bin), Object.keys(exports)]).toEqual([["stickle"], [".", "./runtime"]]);
});

test("the values that the built library exports", async () => {
  expect(Object.keys(await import(inRepository("dist/index.js"))).sort()).toEqual([
    "ModelError",
    "UserError",
    "cancel",
    "check",
    "compare",
    "compile",
    "evidence",
    "explain",
    "fit",
    "forecast",
    "models",
    "report",
    "resume",
    "score",
    "simulate",
    "summary",
    "update",
    "verify",
  ]);
});

// Its other exports serve generated code, and are free to change.
test("the stable values of stickle/runtime", async () => {
  const { Random, SamplingError } = await import(inRepository("dist/runtime.js"));
  expect(Random).toBeTypeOf("function");
  expect(SamplingError.prototype).toBeInstanceOf(Error);
});
