import { expect, test } from "vitest";
import { type Campaign, findFailures, formatFinding } from "./campaign.js";
import { Fault, failureOf } from "./failure.js";
import { type Case, cases } from "./generate/model.js";
import { mutants, tryText } from "./mutations.js";
import { tryByRow } from "./row-trial.js";
import { tryCase, tryJointly } from "./trial.js";
import { TypeChecker } from "./type-check.js";

async function expectNoFailures<Example extends { source: string }>(campaign: Campaign<Example>) {
  expect((await findFailures(campaign)).map(formatFinding).join("\n")).toBe("");
}

test("generated models compile, type-check, run and pass the conditional check", async () => {
  const types = new TypeChecker();
  const attempt = (example: Case) => tryCase(example) ?? types.check(example);
  await expectNoFailures({ examples: cases, attempt, seed: 1, count: 24 });
});

test.each([
  [464, "a requirement beside another parameter's random prior"],
  [659, "data that only the prior's far tail makes possible"],
  [722, "a defined element beside a chain"],
  [948, "independent labels read at a lag"],
])("the model of seed %d runs: %s", async (seed) => {
  await expectNoFailures({ examples: cases, attempt: tryCase, seed, count: 1 });
});

test("generated models pass the joint test", async () => {
  const verdicts: string[] = [];
  const attempt = (example: Case) =>
    tryJointly(example, 0.02, ({ status }) => verdicts.push(status));
  await expectNoFailures({ examples: cases, attempt, seed: 31, count: 3 });
  expect(verdicts).toContain("pass");
});

test("generated models score row by row, and give the evidence of plain Monte Carlo", async () => {
  let judged = 0;
  const attempt = (example: Case) => tryByRow(example, () => judged++);
  await expectNoFailures({ examples: cases, attempt, seed: 1, count: 8 });
  expect(judged).toBeGreaterThan(3);
});

test("a damaged model gives diagnostics or a sampler, never a crash", async () => {
  await expectNoFailures({ examples: mutants, attempt: tryText, seed: 1, count: 60 });
});

test("failures are grouped by kind, and the first is shrunk to the lines that matter", async () => {
  const attempt = ({ source }: Case) =>
    failureOf((enter) => {
      enter("planted");
      if (source.includes("Breaks(")) throw new Fault("breaks", "No breaks are allowed.");
    });
  const findings = await findFailures({ examples: cases, attempt, seed: 1, count: 40 });
  expect(findings.map(({ kind }) => kind)).toEqual(["planted: breaks"]);
  expect(findings[0].seeds.length).toBeGreaterThan(1);
  expect(findings[0].example.source.trim().split("\n")).toHaveLength(5);
});
