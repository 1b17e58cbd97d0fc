import { existsSync, mkdirSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { buildSync } from "esbuild";
import { expect, it } from "vitest";
import { compare, fit, forecast } from "../../../index.js";
import { withLock } from "../../../workflow/folder/lock.js";
import { started } from "../../cli/started.js";
import { inRepository, workspace } from "../../cli/stickle.js";

const { path, read, write } = workspace();
const entryPoints = [inRepository("workflow/folder/lock.ts")];
buildSync({
  entryPoints,
  outfile: path("lock.mjs"),
  bundle: true,
  platform: "node",
  format: "esm",
});

it("is cleared of a killed holder, and then held by one process at a time", async () => {
  write(
    "holder.mjs",
    `import { withLock } from "./lock.mjs";
    await withLock("shared", () => process.kill(process.pid, "SIGKILL"));`,
  );
  await started(["holder.mjs"], path).ended;
  expect(readdirSync(path("shared"))).toHaveLength(1);

  write("count", "0");
  write(
    "counter.mjs",
    `import * as fs from "node:fs";
    import { withLock } from "./lock.mjs";
    const add = async () => {
      const count = Number(fs.readFileSync("count", "utf8"));
      await new Promise((wake) => setTimeout(wake, 2));
      fs.writeFileSync("count", String(count + 1));
    };
    for (let added = 0; added < 25; ) await withLock("shared", add).then(() => added++, () => {});`,
  );
  await Promise.all([1, 2, 3, 4].map(() => started(["counter.mjs"], path).ended));
  expect([read("count"), readdirSync(path("shared"))]).toEqual(["100", []]);
});

it("from another machine holds until it has lapsed", async () => {
  mkdirSync(path("remote"));
  write("remote/.lock-abc-1-1-abc", "");
  await expect(withLock(path("remote"), () => 1)).rejects.toThrow("on another machine");
  utimesSync(path("remote/.lock-abc-1-1-abc"), 0, 0);
  expect(await withLock(path("remote"), () => 1)).toBe(1);
});

it("stops a holder that has lost it, and leaves no folder behind", async () => {
  const lose = (lock) => {
    rmSync(path(`lost/${readdirSync(path("lost"))[0]}`));
    lock.confirm();
  };
  await expect(withLock(path("lost"), lose)).rejects.toThrow("taken over");
  expect(existsSync(path("lost"))).toBe(false);
});

it("keeps out a forecast and a comparison", async () => {
  const out = path("run");
  const data = { y: [1, 3, 2, 5, 4, 6, 4, 7, 5, 8, 6, 9] };
  await fit("autoregression", data, { chains: 1, warmup: 5, draws: 5, out });
  await withLock(out, async () => {
    const others = [
      forecast(out, { horizon: 1 }),
      compare(["autoregression"], data, { scoreFrom: 11, out }),
    ];
    await Promise.all(others.map((other) => expect(other).rejects.toThrow("is in use")));
  });
});
