import { existsSync } from "node:fs";
import { afterEach, expect, it, vi } from "vitest";
import { compare, evidence, fit } from "../../index.js";
import { checkDataSize } from "../../workflow/base/limits.js";
import { requireDisk } from "../../workflow/limits/machine.js";
import { workspace } from "../cli/stickle.js";

const { path } = workspace();
const data = { y: [1, 3, 2, 5, 4, 6, 4, 7, 5, 8, 6, 9] };
const out = path("run");
afterEach(() => vi.unstubAllEnvs());

it.each([
  [{ draws: 1e9 }, "--draws is 1,000,000,000, and Stickle's limit is 10,000,000."],
  [{ chains: 5000 }, "--chains is 5,000"],
  [{ ess: 1e9 }, "--ess is"],
  [{ draws: 1e6, thin: 1e9 }, "sweeps a chain"],
  [{ draws: 1e7, chains: 1000 }, /would need about [\d.]+ TB of memory/],
  [{ checkpointEvery: -1 }, "--checkpoint-every cannot be -1"],
])("refuses %o before it makes a folder", async (options, message) => {
  await expect(fit("autoregression", data, { ...options, out })).rejects.toThrow(message);
  expect(existsSync(out)).toBe(false);
});

it("refuses too many rows or values", () => {
  const sized = (rows, length) => () =>
    checkDataSize({
      rows,
      sequenceStarts: [0],
      series: { y: { values: { length }, size: 1 } },
    } as any);
  expect(sized(2_000_000, 15_000_000)).not.toThrow();
  expect(sized(2_000_001, 1)).toThrow("rows is 2,000,001");
  expect(sized(1, 15_000_001)).toThrow("values in the data is 15,000,001");
});

it("holds a comparison and an evidence to the memory too", async () => {
  vi.stubEnv("STICKLE_MEMORY_GB", "0.05");
  const message = /would need about \d+ MB of memory, and there is 50 MB/;
  await expect(evidence("autoregression", data)).rejects.toThrow(message);
  await expect(compare(["autoregression"], data, { scoreFrom: 11, out })).rejects.toThrow(message);
});

it("holds a run to the room on its disk", () => {
  expect(() => requireDisk(path("not/yet"), 1, false)).not.toThrow();
  expect(() => requireDisk(path("not/yet"), 1e18, false)).toThrow("of disk space");
});
