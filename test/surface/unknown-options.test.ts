import { expect, test } from "vitest";
import * as stickle from "../../index.js";
import { sampleArrays } from "../../workflow/fit/sample-arrays.js";

/** Nothing that they name exists, so the options must be judged before anything is read. */
const OPERANDS = {
  check: ["absent"],
  explain: ["absent"],
  compile: ["absent"],
  fit: ["absent", "absent"],
  resume: ["absent"],
  report: ["absent"],
  evidence: ["absent", "absent"],
  forecast: ["absent"],
  update: ["absent", "absent"],
  score: ["absent", "absent"],
  compare: [["absent"], "absent"],
  simulate: ["absent"],
  verify: ["absent"],
};

const call = async (name: string, options: unknown) => stickle[name](...OPERANDS[name], options);

test.each(Object.keys(OPERANDS))("%s refuses an option that it does not know", async (name) => {
  const error = await call(name, { colour: 1 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(stickle.UserError);
  expect(error.message).toBe(`${name}() has no option "colour".`);
});

test("the hint names the nearest option, in a web page too", async () => {
  const hint = expect.stringMatching(/^Did you mean "draws"\? It takes .*maxSweeps/);
  await expect(call("fit", { draw: 10 })).rejects.toMatchObject({ hint });
  expect(() => sampleArrays(undefined, "mcmc", {}, { draw: 10 } as any)).toThrow(
    'no option "draw"',
  );
  expect(() => sampleArrays(undefined, "mcmc", {}, { method: "map" })).toThrow(
    "compiled for the method mcmc",
  );
});

test("options must be an object, in which an undefined value passes", async () => {
  await expect(call("fit", 1000)).rejects.toThrow("fit() needs its options as an object.");
  expect(stickle.check("markov-switching", { colour: undefined } as any)).toEqual([]);
});
