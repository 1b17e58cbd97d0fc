import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { expect, it, vi } from "vitest";
import type * as Library from "../../../index.js";
import { inRepository, workspace } from "../../cli/stickle.js";
import { csv, MODELS, ROWS } from "./fixtures.js";

const { path, write, stickle } = workspace();
vi.stubEnv("STICKLE_CACHE", path("cache"));
const { compare }: typeof Library = await import(inRepository("dist/index.js"));

write("data.csv", csv(ROWS));
write("gap.csv", csv(ROWS.map((row) => ({ ...row, b: row.year === 1985 ? "" : row.a }))));
const late = ROWS.slice(32).map((row) => ({ unit: "late", ...row }));
write("panel.csv", csv([...ROWS.map((row) => ({ unit: "early", ...row })), ...late]));

async function refusal(names: string, options: Partial<Library.CompareOptions>, data = "data.csv") {
  const models = names
    .split(" ")
    .map((name) => (MODELS[name] ? { name, text: MODELS[name] } : name));
  const defaults = { scoreFrom: 1981, bind: { y: "a" }, out: path("out") };
  const error = await compare(models, path(data), { ...defaults, ...options }).catch((e) => e);
  expect(error.name).toBe("UserError");
  expect(existsSync(path("out"))).toBe(false);
  return `${error.message} ${error.hint}`;
}

it.each<[string, string, Partial<Library.CompareOptions>, RegExp, string?]>([
  [
    "different values",
    "fixed learned",
    { bind: { y: "a", "learned:y": "log(a)" } },
    /different data: at year 1981.*y = log\(a\).*Jacobian/,
  ],
  [
    "a joint score against a single one",
    "pair fixed",
    { bind: { y: "[a, b]", "fixed:y": "b" } },
    /different data.*--target 'y\[2\]'/,
  ],
  [
    "a vector for a univariate model",
    "pair fixed",
    { bind: { y: "[a, b]" } },
    /For fixed.*--target/,
  ],
  [
    "a target that a model lacks",
    "pair fixed",
    { bind: { y: "[a, b]" }, target: "n" },
    /pair does not model the target, n/,
  ],
  [
    "an element that is not there",
    "pair",
    { bind: { y: "[a, b]" }, target: "y[3]" },
    /no such element.*y\[2\] = b/,
  ],
  [
    "a probability against a density",
    "rounded counts smooth",
    { bind: { y: "n" } },
    /counts gives it a probability, but smooth a density.*rounded 1/,
  ],
  [
    "a gap in one model's data",
    "fixed learned",
    { bind: { y: "a", "learned:y": "b" } },
    /different rows: learned leaves out 1 row.*year 1985.*missing/,
    "gap.csv",
  ],
  [
    "lags that lose rows of a panel",
    "panel",
    { set: { p: [1, 2] } },
    /panel p=2 leaves out 1 row.*year 1984 in sequence "late"/,
    "panel.csv",
  ],
  [
    "nothing to train on",
    "autoregression",
    { set: { p: [1, 3] }, scoreFrom: 1952, horizon: 2 },
    /autoregression p=3 too little.*--score-from 1956\./,
  ],
  ["one row for sd(y)", "learned", { scoreFrom: 1952 }, /--score-from 1953\./],
  ["nothing to score", "fixed", { scoreFrom: 2000 }, /after the last row.*1951 to 1990/],
  [
    "a model that reads all rows",
    "peeking",
    { bind: { y: "a", x: "b" } },
    /peeking cannot be scored/,
  ],
  [
    "part of a vector that cannot be split",
    "shares",
    { bind: { y: "[a / (1 + a), 1 / (1 + a)]" }, target: "y[1]" },
    /cannot score y\[1\] apart/,
  ],
  [
    "a constant that no model has",
    "fixed learned",
    { set: { K: [2, 3] } },
    /none of the models has.*"K".*m, s/,
  ],
  ["a binding that no model has", "fixed", { bind: { z: "a" } }, /fixed has no data named "z"/],
  ["a binding for another model", "fixed", { bind: { "fixd:y": "a" } }, /Did you mean "fixed"/],
  ["a candidate twice", "fixed", { set: { m: [1, 1] } }, /fixed m=1 is given twice/],
  ["one replicate", "fixed", { replicates: 1 }, /--replicates cannot be 1/],
  ["no horizon", "fixed", { horizon: 0 }, /--horizon cannot be 0/],
  ["no --score-from", "fixed", { scoreFrom: undefined }, /needs --score-from/],
])("refuses %s before it writes anything", async (_, names, options, expected, data) => {
  expect(await refusal(names, options, data)).toMatch(expected);
});

it("never takes over a folder that is not a comparison's", async () => {
  mkdirSync(path("mine"));
  write("mine/scores.csv", "precious");
  const message = await refusal("fixed", { out: path("mine"), overwrite: true });
  expect(message).toMatch(/not a comparison's folder/);
  expect(readdirSync(path("mine"))).toEqual(["scores.csv"]);
});

it.each([
  [["arma", "nile", "--draws", "100"], /--effort.*--replicates/],
  [["arma", "autoregression", "--score-from", "1900"], /needs DATA/],
])("explains the command line %j", (args, expected) => {
  const { status, stderr } = stickle("compare", ...args);
  expect(status).toBe(1);
  expect(stderr).toMatch(expected);
});
