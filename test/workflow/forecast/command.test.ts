import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { SHORT, workspace } from "../../cli/stickle.js";

const { stickle, json, read, write, path } = workspace();

test("forecast compiles the run's model again, with its constants, and writes its files", () => {
  const model = ["gaussian-hmm", "nile", "--bind", "y=flow", "--set", "K=3", "--without", "all"];
  json("fit", ...model, ...SHORT, "-o", "run");
  write("run/sampler.mjs", "throw new Error('The folder was trusted');");
  const options = ["--horizon", "2", "--draws", "50", "--quantiles", "0.9,0.025"];
  const forecast = json("forecast", "run", ...options);
  expect(JSON.parse(read("run/forecast/forecast.json"))).toEqual(forecast);
  expect(read("run/forecast/summary.csv")).toMatch(
    /^year,.step,.lost,y.mean,y.sd,y.mcse,y.q02.5,y.q90,s.prob.1,s.prob.2,s.prob.3,s.changed,s.new\n1971,1,0,/,
  );
  const draws = read("run/forecast/draws.csv").trimEnd().split("\n");
  expect([draws[0], draws.length]).toEqual(["year,.step,.draw,y", 101]);
  const total = draws.slice(51).reduce((sum, line) => sum + Number(line.split(",")[3]), 0);
  expect(total / 50).toBeCloseTo(forecast.rows[1].series.y.mean, 8);

  expect(stickle("forecast", "run", ...options, "-o", "again").stdout).toContain("after 1970");
  expect(read("again/draws.csv")).toBe(read("run/forecast/draws.csv"));

  const refusal = (...args: string[]) => {
    const { status, stderr } = stickle("forecast", "run", ...args, "-o", "refused");
    expect([status, existsSync(path("refused"))]).toEqual([1, false]);
    return stderr;
  };
  expect(refusal()).toContain("needs --horizon");
  expect(refusal("--horizon", "1", "--quantiles", "95")).toContain("cannot include 95");
  write("run/states.msgpack.gz", "cut short");
  expect(refusal("--horizon", "1")).toContain("is damaged");
  write("run/model.stk", read("run/model.stk").replace("Dirichlet(1)", "Dirichlet(2)"));
  expect(refusal("--horizon", "1")).toContain("has changed since the fit");
}, 30_000);
