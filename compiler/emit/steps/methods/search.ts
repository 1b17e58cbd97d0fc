import type { Contribution } from "../../../analyse/blanket.js";
import { inputsBehind } from "../../../graph/dependence.js";
import { inputsOf, isFirstRow, priorsOf } from "../../../graph/graph.js";
import type { CollapsedAllocationStep } from "../../../plan/rules/mixtures/collapsed.js";
import type { TabledStep } from "../../../plan/rules/methods/search.js";
import type { AllocationStep, Step } from "../../../plan/step.js";
import { TRUE, ZERO, add, at, log, not, sizeOf } from "../../../term/algebra.js";
import type { Binder, Dimension, Term } from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import { objectOf } from "../../row-steps.js";
import { sumOf } from "../../sums.js";
import type { Unit } from "../../unit.js";
import { declareAllocation, writeAllocationCall } from "../mixtures/collapsed.js";
import { writeScalarStep, writeWishartStep } from "../parameters/conjugate.js";
import { RegressionWriter } from "../parameters/normal.js";
import { writeEnumerationStep, writeSliceStep } from "../generic.js";

type AxisOf = (dimension: Dimension) => string;

function fill(code: Code, table: string, binders: Binder[], value: Term, guard: Term = TRUE): void {
  const name = code.constant(table.split(".")[1], table);
  const offset = denseOffset(
    binders.map(({ dimension }) => dimension),
    binders.map(at),
  );
  code.loop({ binders, guard }, () =>
    code.line(`${name}[${code.number(offset)}] = ${code.number(value)};`),
  );
}

function fillMixture(code: Code, tables: string, step: AllocationStep): void {
  const { graph } = code.unit;
  const { variable, site, state, scores, weight } = step;
  const weights = [...inputsBehind(graph, priorsOf(graph, variable).flatMap(inputsOf))].filter(
    ({ domain }) => domain === "weights",
  );
  const isPrior = ({ term }: Contribution): boolean => mentions(term, weights);
  const prior = add(weight ? log(weight) : ZERO, sumOf(scores.filter(isPrior)));
  fill(code, `${tables}.logPrior`, [state, site], prior);
  fill(code, `${tables}.score`, [state, site], sumOf(scores.filter((one) => !isPrior(one))));
  for (const { binders, guard, term, site: key } of step.scattered) {
    const offset = denseOffset([state.dimension, site.dimension], [at(state), key]);
    code.loop({ binders: [state, ...binders], guard }, () =>
      code.line(`${tables}.score[${code.number(offset)}] += ${code.number(term)};`),
    );
  }
}

function tabledProgram(unit: Unit, step: TabledStep): string {
  const { variable, site, state } = step;
  const kind = step.kind === "allocation" ? "mixture" : step.kind;
  const tables = unit.kernel([variable.name, "tables"], "LabelTables", quoted(kind));
  const signature = {
    name: unit.names.claim("tabulateLabels", variable.name),
    doc: `The log weight of each value of ${variable.name} at each site, given the parameters.`,
  };
  const tabulate = unit.addFunction(signature, (code) => {
    code.line(`${tables}.prepare(${code.list(sizeOf(site.dimension), sizeOf(state.dimension))});`);
    if (step.kind === "allocation") return fillMixture(code, tables, step);
    fill(code, `${tables}.score`, [state, site], sumOf(step.scores));
    if (step.kind === "chain") {
      fill(code, `${tables}.logPrior`, [state], log(step.initial));
      return fill(code, `${tables}.logMove`, [step.previous, state], log(step.transition));
    }
    const isLater = not(isFirstRow(unit.graph, at(site)));
    fill(code, `${tables}.logMove`, [site, step.previous, state], sumOf(step.moves), isLater);
  });
  const grow = state.dimension.twin && growFunctionName(unit, state.dimension);
  return objectOf({ name: quoted(variable.name), tables, tabulate, grow });
}

function collapsedProgram(unit: Unit, step: CollapsedAllocationStep, axisOf: AxisOf): string {
  const { name } = step.variable;
  const kernel = declareAllocation(unit, step, axisOf, "CollapsedSearch");
  const signature = {
    name: unit.names.claim("improve", name),
    doc: `Moves each of ${name} to its mode given the others, or else merges or splits clusters.`,
  };
  const sweep = unit.addFunction(signature, (code) => writeAllocationCall(code, step, kernel));
  return objectOf({ kernel, sweep });
}

/** The kernels of a step that draws take its mode when the context asks for one. */
function addStepFunction(unit: Unit, step: Step): string {
  const signature = {
    name: unit.names.claim("climb", ...step.subjects),
    doc: `Moves ${step.subjects.join(", ")} to the conditional mode.`,
  };
  return unit.addFunction(signature, (code) => {
    if (step.kind === "normal") new RegressionWriter(unit, step).write(code, "draw");
    else if (step.kind === "scalar") writeScalarStep(code, step);
    else if (step.kind === "wishart") writeWishartStep(code, step);
    else if (step.kind === "slice") writeSliceStep(code, step);
    else if (step.kind === "enumeration") writeEnumerationStep(code, step);
  });
}

/** The runtime's `SearchProgram`, if one was planned. `stepNames` are the functions of the sweep. */
export function searchProgram(
  unit: Unit,
  stepNames: readonly string[],
  axisOf: AxisOf,
): string | undefined {
  const { search, steps } = unit.plan;
  if (!search) return undefined;
  const calls = search.steps.map(({ step, integrates }) =>
    objectOf({
      run: stepNames[steps.indexOf(step)] ?? addStepFunction(unit, step),
      integrates: String(integrates),
    }),
  );
  return objectOf({
    steps: `[${calls.join(", ")}]`,
    isDirect: String(search.isDirect),
    collapsed: `[${search.collapsed.map((step) => collapsedProgram(unit, step, axisOf)).join(", ")}]`,
    tabled: `[${search.tabled.map((step) => tabledProgram(unit, step)).join(", ")}]`,
  });
}
