import { sideOf } from "../../../distributions/structured.js";
import type { CorrectedWeightsStep } from "../../../plan/rules/parameters/corrected.js";
import { array, at } from "../../../term/algebra.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize, offsetOf } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { addUp } from "../../sums.js";

export function writeCorrectedWeightsStep(code: Code, step: CorrectedWeightsStep): void {
  const { unit } = code;
  const { variable, priors, tallies } = step;
  const signature = {
    name: unit.names.claim("logCorrectionOf", variable.name),
    doc: `The log density of the factors that read ${variable.name} outside its conjugate pair.`,
    returns: "number",
  };
  const correction = unit.addFunction(signature, (inner) =>
    inner.line(`return ${addUp(inner, step.correction)};`),
  );
  const kernel = unit.kernel(
    [variable.name, "proposal"],
    "CorrectedWeights",
    "context",
    quoted(variable.name),
    correction,
  );
  const cells = code.number(denseSize(variable.axes));
  const counts = code.constant("counts", `${kernel}.reset(${cells})`);
  for (const tally of tallies) {
    code.loop(tally, () => {
      const cell = code.number(denseOffset(variable.axes, tally.cell));
      code.line(`${counts}[${cell}] += ${code.number(tally.count)};`);
    });
  }
  const arrays = `${unit.identifier(variable)}, ${unit.logIdentifier(variable)}`;
  for (const prior of priors) {
    const place = offsetOf(variable, prior.binders.map(at));
    const draw = (): void => {
      const args = code.list(place, array(prior.args.mass), sideOf(prior));
      code.line(`${kernel}.draw(${arrays}, ${args});`);
      code.wrote(variable);
    };
    code.loop(prior, draw, [variable]);
  }
}
