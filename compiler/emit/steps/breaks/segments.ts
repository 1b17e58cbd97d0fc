import type { Factor } from "../../../graph/graph.js";
import type { SegmentsStep } from "../../../plan/rules/breaks/segments.js";
import type { Dimension, Variable } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import { callRefresh } from "../../recursions.js";
import { writeNode } from "../../simulate.js";
import type { Unit } from "../../unit.js";
import { declareGroup } from "../mixtures/collapsed.js";

function hazardFunction(unit: Unit, { variable, hazard, row, age }: SegmentsStep): string {
  const rowName = unit.names.local(row.name, () => false);
  const ageName = unit.names.local(age.name, (name) => name === rowName);
  const signature = {
    name: unit.names.claim("hazardOf", variable.name),
    doc: `The probability that ${variable.name} breaks at a row, given its age at the row before.`,
    parameters: { [rowName]: "number", [ageName]: "number" },
    returns: "number",
  };
  return unit.addFunction(signature, (code) => {
    code.bindToName(row, rowName);
    code.bindToName(age, ageName);
    code.line(`return ${code.number(hazard)};`);
  });
}

function writeJump(code: Code, priors: readonly Factor[], isAccepted: string): void {
  const variables = priors.map(({ variable }) => variable as Variable);
  const old = variables.map((one) => code.constant(`old ${one.name}`, code.element(one, [])));
  for (const prior of priors) writeNode(code, prior);
  code.block(`if (!${isAccepted})`, () =>
    variables.forEach((one, index) => code.assign(one, [], old[index])),
  );
}

export function writeSegmentsStep(
  code: Code,
  step: SegmentsStep,
  axisOf: (dimension: Dimension) => string,
): void {
  const { unit } = code;
  const { variable, groups, input, refreshes, jumps } = step;
  const set = variable.labelsOf as Dimension;
  const declared = groups.map((group) => declareGroup(unit, variable, group));
  const filter = unit.kernel(
    [variable.name, "segments"],
    "SegmentFilter",
    "context",
    "store.rows",
    quoted(variable.name),
    `[${declared.map(({ kernel }) => kernel).join(", ")}]`,
    hazardFunction(unit, step),
    quoted(input),
  );
  for (const { fill } of declared) code.line(`${fill}();`);
  const args = [unit.identifier(variable), axisOf(set), growFunctionName(unit, set)];
  code.line(`${filter}.sample(${args.join(", ")});`);
  if (jumps.length > 0) writeJump(code, jumps, `${filter}.jump(${args.join(", ")})`);
  code.line("store.prune();");
  callRefresh(code, refreshes);
}
