import type { RefitBreaksStep } from "../../../plan/rules/breaks/refit-breaks.js";
import type { Step } from "../../../plan/step.js";
import type { Dimension } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { drawElementFunction } from "../../elements.js";
import { objectOf } from "../../row-steps.js";
import { addUp } from "../../sums.js";
import { listOfUpdates, scoreFunction } from "../proposals.js";

export function writeRefitBreaksStep(
  code: Code,
  { scorer, density, updates }: RefitBreaksStep,
  axisOf: (dimension: Dimension) => string,
  nameOf: (step: Step) => string,
): void {
  const { unit } = code;
  const { name } = scorer.variable;
  const set = scorer.state.dimension;
  const signature = {
    name: unit.names.claim("logDensityOfRegimes", name),
    doc: "What adding or removing a break changes.",
    returns: "number",
  };
  const model = objectOf({
    labels: quoted(name),
    updates: listOfUpdates(updates, nameOf),
    drawFromPrior: drawElementFunction(unit, set),
    score: scoreFunction(unit, scorer),
    logDensity: unit.addFunction(signature, (inner) =>
      inner.line(`return ${addUp(inner, density)};`),
    ),
  });
  const moves = unit.kernel(
    [name, "refits"],
    "RefitBreaks",
    "context",
    "store",
    axisOf(set),
    model,
  );
  code.line(`${moves}.sample();`);
}
