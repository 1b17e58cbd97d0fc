import { expect, test } from "vitest";
import { conditionalCheck, jointCheck } from "../../../workflow/verify/index.js";
import { compile } from "../../exact/compile.js";

// The hazards are high, since a bundled model's prior puts no break in a dozen rows.
const MODELS = {
  "unbounded regimes with a learned prior and hazards of their own": `index k in 1..
    m ~ Gamma(shape: 4, rate: 4)
    c[k] ~ Gamma(shape: 3, rate: 3 / m)
    p[k] ~ Beta(2, 6)
    b ~ Beta(2, 4)
    s[t] ~ Breaks(p[s[t-1]]) over k
    v[first] = 1
    v[t] = c[s[t]] + 0.1 * abs(y[t-1]) + b * v[t-1]
    y[t] ~ Normal(0, var: v[t])`,
  "a trend that starts anew at each break": `index k in 1..
    slope[k] ~ Normal(0, sd: 1)
    s[t] ~ Breaks(0.25) over k
    y[t] ~ Normal(slope[s[t]] * age(s)[t], sd: 1)`,
};

test.each(Object.entries(MODELS))("breaks under a recursion pass verify with %s", (_, model) => {
  const module = compile(`index t in rows\ndata y[t]\n${model}\n`);
  expect(
    module.description.steps.some(({ summary }) => /breaks, with .* refitted/.test(summary)),
  ).toBe(true);
  for (const check of [conditionalCheck, jointCheck]) {
    const { status, detail } = check(module, { effort: 0.2 });
    expect(status, detail).toBe("pass");
  }
});
