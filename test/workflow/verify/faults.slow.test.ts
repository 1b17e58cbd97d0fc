import { describe, expect, test } from "vitest";
import { checkSchedule } from "../../../compiler/plan/schedule.js";
import { conditionalCheck, jointCheck } from "../../../workflow/verify/index.js";
import { FAULTS, planOf, samplerOf } from "./faults.js";

/** A small share of what `stickle verify` does by default. */
const EFFORT = 0.03;

describe("a planted fault", () => {
  test.each(FAULTS.map((fault) => [fault.name, fault] as const))("%s", (_, fault) => {
    const module = samplerOf(fault);
    const options = { effort: fault.effort ?? EFFORT };
    const joint = jointCheck(module, options);
    expect(joint.status, joint.detail).toBe("fail");
    expect(joint.suspects).toContain(fault.guilty);
    expect(joint.suspects).not.toContain(fault.innocent);

    if (fault.alsoCaughtBy === "conditionals") {
      const expected = { status: "fail", suspects: [fault.guilty] };
      expect(conditionalCheck(module, options)).toMatchObject(expected);
    }
    if (fault.alsoCaughtBy === "schedule") {
      const { steps, graph } = planOf(fault).plan;
      expect(() => checkSchedule(steps, graph.latents)).toThrow(/integrated out/);
    }
  });
});

const MODELS = [...new Set(FAULTS.map(({ model }) => model))];

test.each(MODELS.map((model, index) => [index + 1, model]))(
  "model %i passes without its faults",
  (_, model) => {
    const efforts = FAULTS.filter((one) => one.model === model).map((one) => one.effort ?? EFFORT);
    const module = samplerOf({ model });
    for (const check of [conditionalCheck, jointCheck]) {
      const { status, detail } = check(module, { effort: Math.max(...efforts) });
      expect(status, detail).toBe("pass");
    }
  },
);
