import { readdirSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { CLI, inRepository, SHORT, workspace } from "./stickle.js";

const { stickle, json, node, path, read, write } = workspace();
const NILE = inRepository("models/data/nile.csv");
const FIT = ["fit", "markov-switching", "nile", ...SHORT];

let summary: { rows: number; variables: object };
beforeAll(() => {
  summary = json(...FIT, "--out", "first");
});

describe("fit", () => {
  it("summarises as `summary` does later", () => {
    expect(summary).toMatchObject({ rows: 100, seed: 1, variables: { "mu[1]": {}, spread: {} } });
    expect(json("summary", "first")).toEqual(summary);
  });

  it("says what it read, and takes a fresh folder each time", () => {
    const { stdout, stderr } = stickle(...FIT, "--bind", "y=log(flow)", "--from", "1900");
    expect(stderr).toMatch(
      /^Read 71 rows \(1900 to 1970, yearly\) from nile.csv: y = log\(flow\); no missing values\./,
    );
    expect(stdout).toContain("R-hat");
    expect(stickle(...FIT).stderr).toContain("markov-switching-2");
  });

  it("draws the same on one thread, and otherwise with another seed", () => {
    expect(json(...FIT, "--threads", "1", "--method", "mcmc", "--executor", "local")).toEqual(
      summary,
    );
    expect(json(...FIT, "--seed", "2").variables).not.toEqual(summary.variables);
  });

  it("runs on until it converges or meets the limit, and says which", () => {
    const fit = ["fit", "poisson-hmm", "coal_disasters", "--bind", "n=count"];
    const limited = json(...fit, "--ess", "5000", "--max-sweeps", "1500");
    expect(limited.target).toEqual({ ess: 5000, max_sweeps: 1500, reached: false });
    expect(json(...fit)).toMatchObject({ converged: true, target: { ess: 400, reached: true } });
    expect(summary).toMatchObject({ draws: 30, thin: 1, target: null });
  });

  it("replaces a run only when told to", () => {
    expect(stickle(...FIT, "--out", "first").status).toBe(1);
    expect(json(...FIT, "--out", "first", "--overwrite")).toEqual(summary);
  });

  it("names levels, and the sequence that a date is in", () => {
    const rows = ["a,1990,0,lo", "a,1991,0,hi", "b,1990,0,lo", "b,1991,50,hi"];
    write("panel.csv", ["id,year,y,c", ...rows].join("\n"));
    write(
      "panel.stk",
      `index t in rows by id
      index r in 1..2
      data y[t]
      data c[t]: category
      s[t] ~ Breaks(0.5) over r
      y[t] ~ Normal(50 * (s[t] - 1), sd: if c[t] == "hi" then 2 else 1)`,
    );
    const { stdout } = stickle("fit", "panel.stk", "panel.csv", ...SHORT);
    expect(stdout).toContain("Levels of c: 1 = hi, 2 = lo");
    expect(stdout).toMatch(/1990 to 1991 in sequence a, 1990 in sequence b/);
    expect(stdout).toMatch(/1991 in sequence b +100/);
  });

  it("samples a model that has no data", () => {
    write("prior.stk", "a ~ Uniform(3, 4)\n");
    expect(json("fit", "prior.stk", ...SHORT).variables.a.mean).toBeCloseTo(3.5, 0);
  });
});

describe("the cache", () => {
  const compile = (cache: string, ...options: string[]) => {
    expect(node([CLI, "compile", "c.stk", "-o", "c.mjs", ...options], path(cache)).status).toBe(0);
    return read("c.mjs");
  };

  it("is reused, and follows the model's text and options", () => {
    write("c.stk", "const m = 1\na ~ Normal(m, sd: 1)\n");
    const first = compile("store");
    const entry = path(`store/${readdirSync(path("store"))[0]}`);
    const { ino } = statSync(entry);
    expect(compile("store")).toBe(first);
    expect(statSync(entry).ino).toBe(ino);
    expect(compile("store", "--set", "m=2")).not.toBe(first);
    write("c.stk", "const m = 1\na ~ Normal(m, sd: 2)\n");
    expect(compile("store")).not.toBe(first);
  });

  it("may be damaged or unwritable", () => {
    write("c.stk", "a ~ Normal(0, sd: 3)\n");
    const first = compile("damaged");
    write(`damaged/${readdirSync(path("damaged"))[0]}`, "{");
    expect(compile("damaged")).toBe(first);
    expect(compile("c.stk/under-a-file")).toBe(first);
  });
});

describe("the one-file sampler", () => {
  beforeAll(() => void json("compile", "markov-switching", "-o", "sampler.mjs"));

  it("gives the draws of `stickle fit`", () => {
    const { stdout } = node(["sampler.mjs", NILE, ...SHORT, "--out", "alone", "--json"]);
    expect(JSON.parse(stdout)).toEqual(summary);
    expect(read("alone/draws/chain-2.csv")).toBe(read("first/draws/chain-2.csv"));
    expect(node(["sampler.mjs", NILE, "--set", "K=3"]).stderr).toContain("fixed when compiling");
  });

  it("samples from arrays where there is no Node API", () => {
    write(
      "page.mjs",
      `import { readFileSync } from "node:fs";
      import { createContext, SourceTextModule } from "node:vm";
      const context = createContext({ atob, performance, structuredClone });
      const module = new SourceTextModule(readFileSync("sampler.mjs", "utf8"), { context });
      await module.link(() => { throw new Error("It imports something"); });
      await module.evaluate();
      const y = readFileSync(process.argv[2], "utf8").match(/(?<=,)\\d+/g).map(Number);
      const { summary } = await module.namespace.sample({ y }, { chains: 2, warmup: 20, draws: 30 });
      console.log(JSON.stringify([Object.keys(module.namespace), summary.variables]));`,
    );
    expect(JSON.parse(node(["--experimental-vm-modules", "page.mjs", NILE]).stdout)).toEqual([
      ["Random", "createSampler", "description", "sample"],
      summary.variables,
    ]);
  });
});

describe("the library", () => {
  it("mirrors the commands", () => {
    const script = `import * as stickle from "${pathToFileURL(inRepository("dist/index.js"))}";
      const fit = await stickle.fit("markov-switching", "nile", { chains: 2, warmup: 20, draws: 30 });
      const { data } = await stickle.simulate("markov-switching", { data: { y: [1, 2, 4] }, rows: 9 });
      const refit = await stickle.fit("markov-switching", data, { warmup: 1, draws: 10 });
      const refusal = await stickle.compile({ text: "a ~ b" }).catch((error) => error);
      console.log(JSON.stringify({
        summary: stickle.summary(fit.folder),
        rows: refit.summary.rows,
        lines: stickle.check({ text: "\\na ~ Normal(0, 1)" }).map(({ line }) => line),
        isModelError: refusal instanceof stickle.ModelError,
      }));`;
    expect(JSON.parse(node(["--input-type=module", "--eval", script]).stdout)).toEqual({
      summary,
      rows: 9,
      lines: [2],
      isModelError: true,
    });
  });
});
