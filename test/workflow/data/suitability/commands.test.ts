import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import type * as Library from "../../../../index.js";
import { inRepository, scratchFolder } from "../../../cli/stickle.js";
import { twoLevels } from "./suit.js";

const { compare, evidence, fit, update }: typeof Library = await import(
  inRepository("dist/index.js")
);

const root = scratchFolder();

const MODEL = "short-rate-one-regime";
const good = twoLevels(30).map((value) => Math.round(100 * value) / 100);
const data = { y: [...good, 0, 1, 2] };
const FAULT = /At row 32: the variance of y must be positive.*y\[t-1\] = 0 \(row 31\)/;
const out = join(root, "refused");

it.each([
  ["fit", () => fit(MODEL, data, { out })],
  ["fit by a sequential pass", () => fit(MODEL, data, { out, method: "smc" })],
  ["compare", () => compare([MODEL], data, { out, scoreFrom: 20 })],
  ["evidence", () => evidence(MODEL, data)],
])("%s refuses before it makes a folder", async (_, run) => {
  await expect(run()).rejects.toThrow(FAULT);
  expect(existsSync(out)).toBe(false);
});

it("fit reports the warnings, and update refuses a new row", async () => {
  const y = good.with(3, 5.125);
  const settings = { out: join(root, "run"), chains: 1, warmup: 20, draws: 20 };
  const { folder, summary } = await fit(MODEL, { y }, settings);
  expect(summary.warnings[0]).toMatch(/off that grid/);
  await expect(update(folder, { y: [...y, 0, 1, 2] })).rejects.toThrow(FAULT);
});
