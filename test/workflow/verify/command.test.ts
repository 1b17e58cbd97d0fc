import { expect, test } from "vitest";
import { formatVerification } from "../../../workflow/verify/format.js";
import { workspace } from "../../cli/stickle.js";

const { stickle, json, write } = workspace();
const QUICK = ["--effort", "0.01"];

test("verifies a model with no data, and a seed fixes the result", () => {
  const [first, second] = [1, 2].map(() => json("verify", "poisson-hmm", "--seed", "7", ...QUICK));
  expect(first).toMatchObject({ ok: true, seed: 7, false_alarm_rate: 0.001 });
  expect(first.checks.map(({ status }) => status)).toEqual(["pass", "pass"]);
  expect(second).toEqual(first);
});

test("takes covariates from a file that lacks the modelled series", () => {
  const lines = ["index t in rows", "data x[t]", "data y[t]", "b ~ Normal(0, sd: 1)"];
  write("far.stk", [...lines, "y[t] ~ Normal(b, var: x[t] - 100)"].join("\n"));
  write("far.csv", "price,other\n101,1\n103,2\n102,3\n");
  const without = stickle("verify", "far.stk", ...QUICK);
  expect(without.status).toBe(0);
  expect(without.stdout).toMatch(/^not tested +joint distribution/m);
  expect(without.stdout).not.toMatch(/^pass/m);
  const { stdout } = stickle("verify", "far.stk", "far.csv", "--bind", "x=price", ...QUICK);
  expect(stdout).toMatch(/^pass +joint distribution/m);
});

test.each([
  [["--effort", "0"], "--effort cannot be 0"],
  [["--bind", "y=rate"], "there is none"],
])("refuses %j", (options, message) => {
  const { status, stderr } = stickle("verify", "poisson-hmm", ...options);
  expect(status).toBe(1);
  expect(stderr).toContain(message);
});

test("a failure names its suspects and a way out", () => {
  const text = formatVerification({
    model: "m",
    seed: 1,
    effort: 1,
    ok: false,
    false_alarm_rate: 0.001,
    checks: [{ name: "conditionals", status: "fail", detail: "It is off.", suspects: ["tau"] }],
    diagnostics: [],
  });
  expect(text).toMatch(/^FAIL +conditionals: It is off.\n +Under suspicion: the step for tau/);
  expect(text).toContain("--without all");
});
