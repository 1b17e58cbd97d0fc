import { expect, test } from "vitest";
import { conditionalCheck } from "../../../workflow/verify/index.js";
import { compile } from "../../support/sampler.js";
import { samplerOf } from "./faults.js";

const OPTIONS = { effort: 0.2 };
const EXPLOSIVE = `index t in rows\nindex j in 1..3\ndata y[t]
  phi[j] ~ Normal(0, var: 100)
  y[t] ~ Normal(sum(phi[j] * y[t-j] for j), sd: 0.1)`;

test("the rounding of a regression on explosive data raises no alarm", () => {
  expect(conditionalCheck(compile(EXPLOSIVE), OPTIONS).status).toBe("pass");
});

test("on the same data, a prior precision that is off by 1% is still caught", () => {
  const editCode = (code: string) =>
    code.replace(/(observe\(0, [^,]*, )0\.01\)/, (_, start) => `${start}0.0101)`);
  const faulty = samplerOf({ model: EXPLOSIVE, editCode });
  expect(conditionalCheck(faulty, OPTIONS)).toMatchObject({ status: "fail", suspects: ["phi"] });
});
