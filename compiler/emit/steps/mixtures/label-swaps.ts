import type { LabelSwapStep } from "../../../plan/rules/mixtures/label-swaps.js";
import type { Dimension } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { growFunctionName } from "../../prior-draws.js";
import { callRefresh } from "../../recursions.js";
import { addUp } from "../../sums.js";

export function writeLabelSwapStep(
  code: Code,
  { set, fixed, density, refreshes }: LabelSwapStep,
  axisOf: (dimension: Dimension) => string,
): void {
  const { unit } = code;
  const signature = {
    name: unit.names.claim("logDensityOfOrderOf", set.name),
    doc: `The log density of all that depends on the order of ${set.name}.`,
    returns: "number",
  };
  const logDensity = unit.addFunction(signature, (inner) => {
    callRefresh(inner, refreshes);
    inner.line(`return ${addUp(inner, density)};`);
  });
  const swaps = unit.kernel(
    [set.name, "swaps"],
    "LabelSwaps",
    "context",
    "store",
    axisOf(set),
    logDensity,
    growFunctionName(unit, set),
    String(fixed),
  );
  code.line(`${swaps}.sample();`);
  callRefresh(code, refreshes);
}
