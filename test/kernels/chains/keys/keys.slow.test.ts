import { test } from "vitest";
import { eachPoint } from "../../../exact/domains.js";
import { holdToExact } from "../../../exact/harness.js";
import { evidenceOf, expectWithinError, rowsOf } from "../../../workflow/sequential/replicates.js";
import { compile, dataOf } from "../../../support/sampler.js";
import {
  COUNTS,
  HARD,
  HARD_SPACE,
  RESTRICTED,
  SOFT,
  SYMBOL_LAGS,
  THRESHOLD,
  hard,
  hardWeight,
} from "./cases.js";

holdToExact({
  "the hard model with its rows drawn": { ...hard(), off: ["keyed-rows"], sweeps: 30_000 },
  "the hard model with a gap, and some lag required": hard(COUNTS.with(2, NaN), true),
  "lags of observed symbols": SYMBOL_LAGS,
  "three states, of which a requirement restricts the path": RESTRICTED,
  "a threshold that decides a key": THRESHOLD,
  "the soft model": SOFT,
});

test("the evidence of the hard model", async () => {
  let total = 0;
  eachPoint(HARD_SPACE, (point, measure) => (total += measure * hardWeight(point)));
  const estimate = await evidenceOf(compile(rowsOf(HARD)), dataOf({ n: COUNTS }));
  expectWithinError(estimate, Math.log(total));
});
