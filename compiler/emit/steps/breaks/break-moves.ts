import type { BreakMovesStep } from "../../../plan/step.js";
import type { Dimension } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { growFunctionName } from "../../prior-draws.js";
import { callRefresh } from "../../recursions.js";
import { addUp } from "../../sums.js";
import { holdCarriedPath } from "../paths/carried-paths.js";

export function writeBreakMovesStep(
  code: Code,
  step: BreakMovesStep,
  axisOf: (dimension: Dimension) => string,
): void {
  const { unit } = code;
  const { variable, density, refreshes } = step;
  const set = variable.labelsOf as Dimension;
  const carry = step.carried && holdCarriedPath(code, step.carried);
  const doc = `The log density of all that depends on ${variable.name} or on the order of its regimes.`;
  const logDensity = unit.addFunction(
    { name: unit.names.claim("logDensityOf", variable.name), doc, returns: "number" },
    (inner) => {
      carry?.(inner);
      callRefresh(inner, refreshes);
      inner.line(`return ${addUp(inner, density)};`);
    },
  );
  const grow = set.twin ? [growFunctionName(unit, set)] : [];
  const moves = unit.kernel(
    [variable.name, "moves"],
    "BreakMoves",
    "context",
    "store",
    axisOf(set),
    String(step.fixed),
    logDensity,
    ...grow,
  );
  code.line(`${moves}.sample(${unit.identifier(variable)});`);
  carry?.(code);
  callRefresh(code, refreshes);
}
