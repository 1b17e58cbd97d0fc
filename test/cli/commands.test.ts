import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { CLI, inRepository, workspace } from "./stickle.js";

const { stickle, json, read, write } = workspace();

describe("the command line", () => {
  it("gives its version, and help with an example", () => {
    const { version } = JSON.parse(readFileSync(inRepository("package.json"), "utf8"));
    expect(stickle("--version").stdout).toBe(`${version}\n`);
    expect(stickle().stdout).toMatch(/check MODEL[^]*new NAME[^]*Example/);
    expect(stickle("fit", "--help").stdout).toMatch(/--bind[^]*Example:\n {2}stickle fit/);
  });

  it.each([
    ["fti", /Did you mean "fit"/],
    ["fit arma nile --draw 5", /Did you mean "--draws"/],
    ["fit arma nile --draws many", /--draws cannot be many/],
    ["fit arma nile --seed --thin 2", /--seed needs a value/],
    ["fit arma nile --method vb", /not one of/],
    ["fit arma nile --executor pbs", /local or slurm/],
    ["explain", /needs MODEL/],
    ["explain arma --without everything", /no such rule/],
    ["explain markov-switching --set K=2,3", /one number/],
    ["explain markov-swiching", /Did you mean "markov-switching"/],
    ["check absent.stk", /no file absent.stk/],
    ["compile arma -o sampler.py", /\.ts.*\.mjs/],
    ["summary nowhere", /no folder nowhere/],
  ])("refuses `%s` plainly, in JSON too", (line, message) => {
    const { status, stdout, stderr } = stickle(...line.split(" "), "--json");
    const { error } = JSON.parse(stdout);
    expect(status).toBe(1);
    expect(`${error.message} ${error.hint}`).toMatch(message);
    expect(stderr).toBe(`error: ${error.message}\n  ${error.hint}\n`);
  });

  it("is quiet when its reader goes away", async () => {
    const child = spawn(process.execPath, [CLI, "models"]);
    child.stdout.destroy();
    const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
    expect([status, stderr.join("")]).toEqual([0, ""]);
  });
});

describe("models and new", () => {
  it("lists models that all pass check", () => {
    const { models } = json("models");
    expect(models).toContainEqual(
      expect.objectContaining({ name: "arma", description: expect.stringMatching(/^ARMA/) }),
    );
    expect(json("check", ...models.map(({ name }: { name: string }) => name)).ok).toBe(true);
  });

  it("copies a model out, but never over a file", () => {
    expect(json("new", "arma")).toEqual({ file: "arma.stk" });
    expect(read("arma.stk")).toContain("# Try: stickle fit arma.stk ");
    write("arma.stk", "# mine");
    expect(stickle("new", "arma").status).toBe(1);
    expect(read("arma.stk")).toBe("# mine");
  });
});

describe("check, explain and compile", () => {
  it.each(["check", "explain", "compile", "fit"])(
    "%s shows each mistake with its place",
    (name) => {
      write("bad.stk", "a ~ Normal(0, 1)\nb ~ Normal(c, sd: 1)\n");
      const { status, stderr } = stickle(name, "bad.stk");
      expect(status).toBe(1);
      expect(stderr).toMatch(/bad\.stk:1:\d+[^]*\^[^]*bad\.stk:2:12/);
      expect(stderr).not.toMatch(/^\s+at /m);
    },
  );

  it("numbers the steps, which --without changes", () => {
    const { steps } = json("explain", "markov-switching");
    expect(stickle("explain", "markov-switching").stdout).toContain(`${steps.length}. `);
    expect(json("explain", "markov-switching", "--without", "all").steps).not.toEqual(steps);
  });

  it("writes TypeScript that imports only the runtime", () => {
    json("compile", "markov-switching", "-o", "out/sampler.ts");
    const imports = read("out/sampler.ts").match(/from "[^"]*";/g);
    expect(new Set(imports)).toEqual(new Set(['from "stickle/runtime";']));
  });
});
