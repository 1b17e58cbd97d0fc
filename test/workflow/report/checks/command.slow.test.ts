import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fit, resume, type FitOptions } from "../../../../index.js";
import { inPackage } from "../../../../workflow/base/package-folder.js";
import { buildModel } from "../../../../workflow/report/checks/model.js";
import { runContext } from "../../../../workflow/report/context.js";
import { scratchFolder } from "../../../cli/stickle.js";

const root = scratchFolder();
const SHORT = { chains: 1, warmup: 20, draws: 40, seed: 7 };
const AWKWARD = "Ann's $rates.csv";
const cells = ["1,5", "2,5", "-99", "0,5", "3,5", "1,0", "2,0", "4,5"];
writeFileSync(
  join(root, AWKWARD),
  ["A title", "year;it's $x", ...cells.map((cell, at) => `${2000 + at};${cell}`)].join("\n"),
);
writeFileSync(join(root, "nile.csv"), "flow\n1\n5\n2\n8\n3\n");
const OWN = {
  text: "const K = 2\nindex t in rows\nindex k in 1..K\ndata y[t]\ng ~ Stick(1) over k\nm[k] ~ Normal(0, sd: 3)\nz[t] ~ Categorical(g)\ny[t] ~ Normal(m[z[t]], sd: 1)\n",
};
const flow = { bind: { y: "flow" } };

const CASES: [string, typeof OWN | string, string, FitOptions, number?][] = [
  [
    "file options, odd names and overrides",
    OWN,
    join(root, AWKWARD),
    {
      ...SHORT,
      bind: { y: `2 * "it's $x"` },
      from: 2001,
      skip: 1,
      missing: [-99],
      delimiter: ";",
      decimal: "comma",
      header: true,
      set: { K: Infinity },
      save: ["z"],
      thin: 2,
    },
  ],
  ["a target", OWN, "nile", { ...flow, chains: 2, warmup: 20, ess: 50, maxSweeps: 300 }],
  [
    "a file named as a bundled one",
    OWN,
    join(root, "nile.csv"),
    { ...flow, ...SHORT, without: ["all"] },
  ],
  [
    "a sequential pass",
    OWN,
    join(root, "nile.csv"),
    { ...flow, ...SHORT, method: "smc", effort: 0.2 },
  ],
  ["a point estimate", "dp-mixture", "nile", { ...flow, method: "map", restarts: 2, seed: 3 }],
  [
    "a run lengthened after a target",
    OWN,
    join(root, "nile.csv"),
    { ...flow, ...SHORT, ess: 10, maxSweeps: 100 },
    150,
  ],
];

test.skipIf(process.platform === "win32").each(CASES)(
  "the command repeats %s in a shell",
  async (name, model, data, options, draws) => {
    const out = join(root, name);
    await fit(model, data, { ...options, out });
    if (draws) await resume(out, { draws });
    const { command } = await buildModel(runContext(out));
    copyFileSync(join(out, "model.stk"), join(root, "model.stk"));
    const script = `stickle() { "$NODE" "$CLI" "$@"; }; ${command} --out again --overwrite`;
    const env = { ...process.env, NODE: process.execPath, CLI: inPackage("dist", "cli.js") };
    execFileSync("sh", ["-c", script], { cwd: root, env, stdio: "pipe" });
    const file = existsSync(join(out, "draws")) ? "draws/chain-1.csv" : "summary.json";
    expect(readFileSync(join(root, "again", file), "utf8")).toBe(
      readFileSync(join(out, file), "utf8"),
    );
  },
);
