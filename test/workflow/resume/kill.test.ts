import { existsSync, readdirSync, statSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Random } from "../../../runtime/random.js";
import { started } from "../../cli/started.js";
import { CLI, inRepository, workspace } from "../../cli/stickle.js";
import { filesIn } from "./files.js";

const KILLS = 20;
const { path, node, stickle } = workspace();
const DATA = [inRepository("models/data/hamilton_gnp.csv"), "--bind", "y=growth", "--save", "s"];

/** Changes whenever something is written. */
function stamp(folder: string): string {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name[0] !== ".") : [];
  const changed = (name) => statSync(`${folder}/${name}`, { throwIfNoEntry: false })?.mtimeMs;
  return names.map((name) => `${name} ${changed(name)}`).join();
}

async function expectSameAfterKills(name: string, command: string[], seed: number) {
  expect(node([...command, "--out", `${name}-whole`]).status).toBe(0);
  const whole = filesIn(path(`${name}-whole`));
  const random = new Random(seed);
  const killed = { inputs: 0, sampling: 0, results: 0 };
  let kills = 0;
  // A run that ends before it has been killed often enough is followed by another.
  for (let round = 0; kills < KILLS; round++) {
    const folder = path(`${name}-${round}`);
    const has = (entry) => existsSync(`${folder}/${entry}`);
    const phase = () => (!has("data.json") ? "inputs" : has("draws") ? "results" : "sampling");
    for (;;) {
      const threads = String(1 + random.integer(3));
      const options = ["--out", folder, "--resume", "--threads", threads];
      const { child, ended, until } = started(
        [...command, ...options, "--checkpoint-every", "0.1"],
        path,
      );
      const share = random.uniform();
      // Writing the inputs and the results is too quick for a blind moment to fall there often.
      if (killed.inputs < 3 && phase() === "inputs") {
        const before = stamp(folder);
        await until(() => stamp(folder) !== before);
      } else if (kills >= KILLS - 3) {
        const before = stamp(`${folder}/draws`);
        await until(() => stamp(`${folder}/draws`) !== before);
      } else {
        const before = stamp(`${folder}/checkpoints`);
        await until(() => stamp(`${folder}/checkpoints`) !== before);
      }
      const wait = share * (phase() === "sampling" ? 400 : phase() === "inputs" ? 4 : 30);
      const timer = kills < KILLS && setTimeout(() => child.kill("SIGKILL"), wait);
      const { status, signal, stderr } = await ended;
      clearTimeout(timer);
      if (signal === null) {
        expect(status, stderr).toBe(0);
        expect(stderr).not.toContain("damaged");
        break;
      }
      killed[phase()]++;
      kills++;
    }
    expect(filesIn(folder)).toEqual(whole);
  }
  expect(killed.sampling).toBeGreaterThan(0);
  expect(killed.results).toBeGreaterThan(0);
}

describe.runIf(import.meta.env.MODE === "long")(
  "killed 20 times, it ends with the same files",
  () => {
    it("stickle fit, with a target", async () => {
      const length = "--chains 3 --warmup 500 --ess 600 --max-sweeps 9000".split(" ");
      await expectSameAfterKills("fit", [CLI, "fit", "markov-switching", ...DATA, ...length], 1);
    });

    it("a one-file sampler of an unbounded model, of fixed length", async () => {
      expect(stickle("compile", "infinite-hmm", "-o", "sampler.mjs").status).toBe(0);
      const length = "--chains 3 --warmup 500 --draws 500 --thin 3".split(" ");
      await expectSameAfterKills("one-file", [path("sampler.mjs"), ...DATA, ...length], 2);
    });
  },
);
