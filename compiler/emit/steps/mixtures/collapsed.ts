import { listOf } from "../../../messages/index.js";
import type {
  CollapsedAllocationStep,
  CollapsedGroup,
} from "../../../plan/rules/mixtures/collapsed.js";
import { ONE, ZERO, add, multiply, sizeOf } from "../../../term/algebra.js";
import { type Dimension, type Variable, isNumber } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import type { Unit } from "../../unit.js";

/** Declares a group's kernel, and the function that fills it, unless another step has. */
export function declareGroup(
  unit: Unit,
  labels: Variable,
  group: CollapsedGroup,
): { kernel: string; fill: string } {
  const names = group.variables.map(({ name }) => name);
  const [first] = group.variables;
  const kernel = unit.named(first, "clusters", () =>
    unit.kernel([...names, "clusters"], group.family),
  );
  const set = labels.labelsOf as Dimension;
  const sites = sizeOf(labels.axes[0]);
  const replicas = denseSize(group.keys);
  const doc = `Lists what each site of ${labels.name}, and after them the prior, says of ${listOf(names)}.`;
  const write = (code: Code): void => {
    const priors = set.twin ? ONE : sizeOf(set);
    code.line(`${kernel}.reset(${code.list(sites, priors, replicas, ...group.sizes)});`);
    for (const entry of group.entries) {
      if (group.family === "CountClusters" && isNumber(entry.args[1], 0)) continue;
      const owner = entry.site ?? add(sites, entry.cluster ?? ZERO);
      const cell = add(multiply(owner, replicas), denseOffset(group.keys, entry.key));
      code.loop(entry, () => {
        for (const slope of entry.slopes ?? [])
          code.loop(slope, () => code.line(`${kernel}.slope(${code.list(...slope.args)});`));
        code.line(`${kernel}.${entry.method}(${code.list(cell, ...entry.args)});`);
      });
    }
  };
  const fill = unit.named(first, "tabulate", () =>
    unit.addFunction({ name: unit.names.claim("tabulate", ...names), doc }, write),
  );
  return { kernel, fill };
}

export function declareAllocation(
  unit: Unit,
  { variable, groups }: Pick<CollapsedAllocationStep, "variable" | "groups">,
  axisOf: (dimension: Dimension) => string,
  className: "CollapsedAllocation" | "CollapsedSearch" | "GroupedAllocation",
): string {
  const kernels = groups.map((group) => declareGroup(unit, variable, group).kernel);
  return unit.kernel(
    [variable.name, className === "CollapsedSearch" ? "search" : "allocation"],
    className,
    "context",
    quoted(variable.name),
    axisOf(variable.labelsOf as Dimension),
    `[${kernels.join(", ")}]`,
    ...(variable.axes[0].kind === "rows" ? ["store.rows"] : []),
  );
}

/** Fills the groups, and has a kernel that `declareAllocation` made move the labels. */
export function writeAllocationCall(
  code: Code,
  { variable, mass, groups, splits }: CollapsedAllocationStep,
  allocation: string,
): void {
  const { unit } = code;
  const set = variable.labelsOf as Dimension;
  for (const group of groups) code.line(`${declareGroup(unit, variable, group).fill}();`);
  const args = `${unit.identifier(variable)}, ${code.number(mass)}`;
  if (!set.twin) return code.line(`${allocation}.sampleFinite(${args});`);
  code.line(`${allocation}.sampleUnbounded(${args}, ${growFunctionName(unit, set)}, ${splits});`);
  code.line("store.prune();");
}

export function writeCollapsedAllocationStep(
  code: Code,
  step: CollapsedAllocationStep,
  axisOf: (dimension: Dimension) => string,
): void {
  const allocation = declareAllocation(code.unit, step, axisOf, "CollapsedAllocation");
  code.line(`if (!${allocation}.isDue(${code.number(sizeOf(step.variable.axes[0]))})) return;`);
  writeAllocationCall(code, step, allocation);
}
