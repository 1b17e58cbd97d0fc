import { test } from "vitest";
import { evidenceOf, expectWithinError, rowsOf } from "../../../workflow/sequential/replicates.js";
import { compile, dataOf } from "../../../support/sampler.js";
import { SEVEN, SWITCHING_DYNAMICS, SWITCHING_LEVELS } from "./models.js";

test.each([
  ["switching dynamics", SWITCHING_DYNAMICS, -9.11204],
  ["a switching level", SWITCHING_LEVELS, -9.46788],
])("the evidence of an ARMA with %s is the sum over its paths", (_, model, exact) => {
  const module = compile(rowsOf(model), { freePaths: true });
  expectWithinError(evidenceOf(module, dataOf({ y: SEVEN }), {}), exact);
});
