import { test } from "vitest";
import { expectPinned } from "./pin.js";
import { describeExports } from "./types.js";

test("the library's functions, and every field of their options and results", () =>
  expectPinned("library", describeExports("index.ts")));

// outputs.slow.test.ts calls the stable methods of a sampler. Its other members are free to change.
test("the stable types of stickle/runtime", () => {
  const byNameAlone = ["Sampler", "SamplerModule", "Snapshot"];
  const only = ["ModelData", "Series", ...byNameAlone];
  return expectPinned("runtime", describeExports("runtime/index.ts", { only, byNameAlone }));
});
