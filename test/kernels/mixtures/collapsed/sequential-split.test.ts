import { afterEach, expect, vi } from "vitest";
import { CollapsedAllocation } from "../../../../runtime/index.js";
import { exactMeans, holdToExact } from "../../../exact/harness.js";
import { CASES } from "./collapsed-cases.js";

// Beside the scans a wrong Metropolis ratio would hardly show, so here nothing else moves the
// labels. Taking the scans out needs the runtime's source in place of its bundle.
vi.mock("../../../exact/compile.js", async () => ({
  compile: (await import("../../../support/sampler.js")).compile,
  Random: (await import("../../../../runtime/random.js")).Random,
}));
let skipped = 0;
Object.assign(CollapsedAllocation.prototype, { update: () => skipped++ });
afterEach(() => expect(skipped).toBeGreaterThan(0));

const FEWEST_SWEEPS = 3000;
const VISITS_TO_THE_RAREST = 10;

for (const [name, example] of Object.entries(CASES)) {
  if (!example.model.includes("Stick")) continue;
  const rarest = Math.min(1, ...(example.exact ?? []));
  holdToExact({
    [`sequential splits and merges alone, ${name}`]: {
      model: example.model.replace(/\bz\b/g, "s"),
      data: example.data,
      exact: exactMeans(example),
      rounding: example.rounding,
      report: ({ s }) => example.report!({ z: s }),
      alone: /sequential split-merge/,
      sweeps: Math.max(FEWEST_SWEEPS, 100 * Math.ceil(VISITS_TO_THE_RAREST / rarest / 100)),
    },
  });
}
