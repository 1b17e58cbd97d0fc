import { existsSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { workspace } from "../../../cli/stickle.js";
import { mockSlurm } from "./mock-slurm.js";

const { path, stickle, json, read } = workspace();
const COMPARE = "compare autoregression nile --score-from 1965 --replicates 2 --effort 0.1".split(
  " ",
);
const ON_SLURM = [...COMPARE, "--executor", "slurm", "--poll", "0.01"];

afterEach(() => vi.unstubAllEnvs());

test("without sbatch, no folder is made", () => {
  vi.stubEnv("PATH", path("nowhere"));
  const { status, stderr } = stickle(...ON_SLURM, "--out", "absent");
  expect([status, existsSync(path("absent"))]).toEqual([1, false]);
  expect(stderr).toContain("sbatch is not on the path");
});

test("lost tasks are tried again by a rerun, which gives the local scores in an oddly named folder", () => {
  const slurm = mockSlurm(path("bin"));
  slurm.write("runs");
  vi.stubEnv("PATH", slurm.PATH);
  const out = `it's "100%j" $HOME; a b`;
  const lost = stickle(...ON_SLURM, "--out", out, "--nodejs", path("no-node"), "--retries", "0");
  expect(lost.status).toBe(1);
  expect(lost.stderr).toMatch(/Cannot find .*no-node on this node/);

  json(...ON_SLURM, "--out", out, "--resume", "--batch", "2");
  json(...COMPARE, "--out", "local");
  expect(read(`${out}/scores.csv`)).toBe(read("local/scores.csv"));
  expect(slurm.calls("sbatch")[1]).toContain("--output=/dev/null");
});
