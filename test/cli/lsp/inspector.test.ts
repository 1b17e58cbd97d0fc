import { afterAll, expect, test } from "vitest";
import { forEditor, notChecked } from "../../../cli/lsp/diagnostics.js";
import { Inspector } from "../../../cli/lsp/inspector.js";
import { workspace } from "../stickle.js";

const { path, write } = workspace();
write(
  "faulty.cjs",
  `const { parentPort } = require("node:worker_threads");
  parentPort.on("message", (source) => {
    if (source === "throws") throw new Error("A planted fault.");
    if (source === "hangs") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    parentPort.postMessage({ source });
  });`,
);
const inspector = new Inspector(path("faulty.cjs"));
afterAll(() => inspector.stop());
const always = () => true;

test("a fault costs one text its check, and the editor is told", async () => {
  const [faulty, next] = ["throws", "sound"].map((source) => inspector.inspect(source, always));
  const shown = forEditor((await faulty.catch(notChecked))?.diagnostics ?? [], "throws");
  expect(shown).toMatchObject([{ code: "not-checked", message: expect.stringMatching("planted") }]);
  expect(await next).toEqual({ source: "sound" });
});

test("a check that hangs is given up once its text is outdated", async () => {
  let asked = 0;
  expect(await inspector.inspect("hangs", () => asked++ === 0)).toBeUndefined();
  expect(await inspector.inspect("sound", always)).toEqual({ source: "sound" });
});

test("a check that hangs meets the time limit", async () => {
  const hasty = new Inspector(path("faulty.cjs"), 50);
  await expect(hasty.inspect("hangs", always)).rejects.toThrow("took over 0.05 seconds");
});
