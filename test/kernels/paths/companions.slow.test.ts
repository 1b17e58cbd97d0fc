import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { planModel } from "../../../compiler/index.js";
import { locate } from "../../../workflow/inputs/bundled.js";
import { tryCase, tryJointly } from "../../fuzz/trial.js";
import { TypeChecker } from "../../fuzz/type-check.js";
import { COMPANIONS, caseOf } from "./companions.js";

test.each(Object.entries(COMPANIONS))("a path beside %s", (_, [lines, kinds]) => {
  const example = caseOf(lines);
  const { steps } = planModel(example.source, { name: "model" }).plan;
  expect(steps.map(({ kind }) => kind)).toEqual(expect.arrayContaining(kinds));
  expect(tryCase(example)).toBeUndefined();
  const verdicts: string[] = [];
  expect(tryJointly(example, 0.04, ({ status }) => verdicts.push(status))).toBeUndefined();
  expect(verdicts).toEqual(["pass"]);
});

test("a sampler with every step for paths is valid TypeScript", async () => {
  const source = readFileSync(locate("model", "volatility-in-mean"), "utf8");
  expect(await new TypeChecker().check({ ...caseOf(""), source })).toBeUndefined();
});
