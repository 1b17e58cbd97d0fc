import { expect, test } from "vitest";
import { compile, dataOf, warmedUp } from "../../../support/sampler.js";

const started = (labels: number, lines: string) =>
  warmedUp(
    compile(
      `index t in rows\nindex k in 1..${labels}\ndata y[t]\ny[t] ~ Normal(s[t], sd: 1)\n${lines}`,
    ),
    dataOf({ y: [1, 2, 1] }),
    { warmup: 2 },
  );

test("an age that only a factor reads is counted", () => {
  const sampler = started(2, "s[t] ~ Switches(0.2, to: 1) over k\nfactor -age(s)[t]");
  sampler.write("s", [1, 1, 2]);
  sampler.refresh();
  expect(sampler.logFactors!()).toBe(-4);
});

test("Switches over one label stays, and says nothing of its hazard", () => {
  const sampler = started(1, "h ~ Beta(1, 1)\ns[t] ~ Switches(h, to: 1) over k");
  expect(sampler.logDensity()).toBeCloseTo(-1.5 * Math.log(2 * Math.PI) - 0.5, 10);
});
