import type { SplitMergeStep, Step } from "../../../plan/step.js";
import type { Dimension } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import { drawElementFunction } from "../../elements.js";
import { addUp } from "../../sums.js";
import { listOfUpdates, scoreFunction } from "../proposals.js";

export function writeSplitMergeStep(
  code: Code,
  step: SplitMergeStep,
  axisOf: (dimension: Dimension) => string,
  nameOf: (step: Step) => string,
): void {
  const { unit } = code;
  const { variable, state, kind } = step.scorer;
  const set = state.dimension;
  const score = scoreFunction(unit, step.scorer);
  const signature = {
    name: unit.names.claim("logDensityOfPartition", variable.name),
    doc: "What a split or a merge changes.",
    returns: "number",
  };
  const logDensity = unit.addFunction(signature, (inner) => {
    for (const count of step.counts) inner.line(`${nameOf(count)}();`);
    inner.line(`return ${addUp(inner, step.density)};`);
  });
  const mass = unit.addFunction(
    {
      name: unit.names.claim("massOf", step.sticks.name),
      doc: `The mass behind ${step.sticks.name}.`,
      returns: "number",
    },
    (inner) => inner.line(`return ${inner.number(step.mass)};`),
  );
  const model = Object.entries({
    labels: quoted(variable.name),
    sticks: quoted(step.sticks.name),
    mostOften: step.mostOften,
    isChain: kind === "chain",
    updates: listOfUpdates(step.updates, nameOf),
    ...(set.twin && { grow: growFunctionName(unit, set) }),
    drawFromPrior: drawElementFunction(unit, set),
    score,
    logDensity,
    mass,
  }).map(([key, value]) => `${key}: ${value}`);
  const moves = unit.kernel(
    [variable.name, "splitMerge"],
    "SplitMerge",
    "context",
    "store",
    axisOf(set),
    `{ ${model.join(", ")} }`,
  );
  code.line(`${moves}.sample();`);
}
