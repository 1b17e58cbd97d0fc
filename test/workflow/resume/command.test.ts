import { existsSync } from "node:fs";
import { expect, it } from "vitest";
import { started } from "../../cli/started.js";
import { CLI, workspace } from "../../cli/stickle.js";
import { filesIn } from "./files.js";

const { path, stickle, write } = workspace();
const FIT = "fit markov-switching hamilton_gnp --bind y=growth --chains 2 --warmup 9000 --draws 50";
const fit = (folder, ...more) => [...FIT.split(" "), "--out", folder, ...more];

it("saves at Ctrl-C, keeps a second writer out, and never runs the folder's code", async () => {
  expect(stickle(...fit("whole", "--threads", "2")).status).toBe(0);

  const first = started([CLI, ...fit("cut", "--threads", "1", "--checkpoint-every", "0")], path);
  await first.until(() => existsSync(path("cut/checkpoints/chain-1.msgpack.gz")));
  first.child.kill("SIGSTOP");
  const second = stickle(...fit("cut", "--overwrite"));
  first.child.kill("SIGINT");
  first.child.kill("SIGCONT");
  expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining("cut is in use") });
  expect(await first.ended).toMatchObject({
    status: 130,
    stderr: expect.stringContaining("`stickle fit --resume --out cut`"),
  });

  write("cut/sampler.mjs", "throw new Error('The stored sampler was run');");
  const { status, stderr } = stickle("fit", "--resume", "--out", "cut");
  expect([status, stderr]).toEqual([0, expect.stringMatching(/by chain: [1-9]/)]);
  expect({ ...filesIn(path("cut")), "sampler.mjs": "" }).toEqual({
    ...filesIn(path("whole")),
    "sampler.mjs": "",
  });
});
