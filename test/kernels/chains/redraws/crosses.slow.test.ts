import { expect, test } from "vitest";
import { verify } from "../../../../index.js";
import { compile } from "../../../support/sampler.js";
import { CROSSES } from "./crosses.js";

test.each(Object.entries(CROSSES))("%s", async (_, { text, plan }) => {
  const steps = compile(text).description.steps.map(({ summary }) => summary);
  expect(steps.join("\n")).toMatch(plan);
  const { ok, checks } = await verify({ text }, { effort: 0.05 });
  expect(ok, JSON.stringify(checks)).toBe(true);
  expect(checks.find(({ name }) => name === "joint distribution")?.status).toBe("pass");
});
