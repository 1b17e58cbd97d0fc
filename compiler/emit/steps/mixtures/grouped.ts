import type { GroupedAllocationStep } from "../../../plan/rules/mixtures/grouped.js";
import { at, sizeOf } from "../../../term/algebra.js";
import type { Dimension } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";
import { growFunctionName } from "../../prior-draws.js";
import { declareAllocation, declareGroup } from "./collapsed.js";

export function writeGroupedAllocationStep(
  code: Code,
  step: GroupedAllocationStep,
  axisOf: (dimension: Dimension) => string,
): void {
  const { unit } = code;
  const { variable, parent, masses, membership, groups, splits } = step;
  const allocation = declareAllocation(unit, step, axisOf, "GroupedAllocation");
  const sites = sizeOf(variable.axes[0]);
  const axes = masses.binders.map(({ dimension }) => dimension);
  code.line(`if (!${allocation}.isDue(${code.number(sites)})) return;`);
  code.line(`${allocation}.lay(${code.list(sites, denseSize(axes))});`);
  code.each([membership.site], () => {
    const group = code.number(denseOffset(axes, membership.key));
    code.line(`${allocation}.groupOf[${code.number(at(membership.site))}] = ${group};`);
  });
  code.each(masses.binders, () => {
    const group = code.number(denseOffset(axes, masses.binders.map(at)));
    code.line(`${allocation}.groupMasses[${group}] = ${code.number(masses.body)};`);
  });
  for (const group of groups) code.line(`${declareGroup(unit, variable, group).fill}();`);
  const grow = growFunctionName(unit, variable.labelsOf as Dimension);
  const args = [unit.identifier(variable), code.number(step.concentration), grow, splits];
  code.line(`${allocation}.takeParent(${unit.logIdentifier(parent)});`);
  code.line(`${allocation}.sampleUnbounded(${args.join(", ")});`);
  code.line(`${allocation}.giveParent(${unit.identifier(parent)}, ${unit.logIdentifier(parent)});`);
  code.line("store.prune();");
}
