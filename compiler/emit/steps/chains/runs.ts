import type { Contribution } from "../../../analyse/blanket.js";
import { isFirstRow } from "../../../graph/graph.js";
import type { RunMovesStep, RunsStep } from "../../../plan/rules/chains/runs.js";
import { TRUE, add, at, multiply, not, sizeOf } from "../../../term/algebra.js";
import type { Binder, Dimension } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { denseOffset } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import { refreshFunction } from "../../recursions.js";
import { addUp, sumOf } from "../../sums.js";
import type { Unit } from "../../unit.js";
import { declareGroup } from "../mixtures/collapsed.js";

type AxisOf = (dimension: Dimension) => string;

function ownDensityFunction(
  unit: Unit,
  { path, row, state }: RunsStep,
  element: Binder,
  density: readonly Contribution[],
): string {
  const binders = [row, state, element];
  const names: string[] = [];
  for (const { name } of binders) names.push(unit.names.local(name, (one) => names.includes(one)));
  const signature = {
    name: unit.names.claim("logDensityInRunOf", path.name),
    doc: `The log density of one row in a state of ${path.name}, under one run's parameters.`,
    parameters: Object.fromEntries(names.map((name) => [name, "number"])),
    returns: "number",
  };
  return unit.tables.using("none", () =>
    unit.addFunction(signature, (code) => {
      binders.forEach((binder, index) => code.bindToName(binder, names[index]));
      code.line(`return ${addUp(code, density)};`);
    }),
  );
}

function writeWeights(code: Code, step: RunsStep, weights: string): void {
  const { row, state, previous, scores, moves, cases } = step;
  const states = sizeOf(state.dimension);
  const site = add(multiply(at(row), states), at(state));
  code.line(`${weights}.clear();`);
  for (const { binders, guard, term } of scores) {
    code.loop({ binders: [row, state, ...binders], guard }, () =>
      code.line(`${weights}.scores[${code.number(site)}] += ${code.number(term)};`),
    );
  }
  for (const { binders, guard } of cases) {
    code.loop({ binders: [row, state, ...binders.slice(1)], guard }, () =>
      code.line(`${weights}.readsRun[${code.number(at(state))}] = 1;`),
    );
  }
  const move = sumOf(moves);
  const varies = move.free.has(row);
  const binders = [...(varies ? [row] : []), previous, state];
  const offset = denseOffset(
    binders.map(({ dimension }) => dimension),
    binders.map(at),
  );
  const table = code.constant("moves", `${weights}.moveTable(${varies})`);
  const guard = varies ? not(isFirstRow(code.unit.graph, at(row))) : TRUE;
  code.loop({ binders, guard }, () =>
    code.line(`${table}[${code.number(offset)}] = ${code.number(move)};`),
  );
}

export function writeRunsStep(code: Code, step: RunsStep, axisOf: AxisOf): void {
  const { unit } = code;
  const { path, runs, state, own } = step;
  const set = runs.labelsOf as Dimension;
  const states = sizeOf(state.dimension);
  const weights = unit.kernel(
    [path.name, "weights"],
    "RunWeights",
    "store.rows",
    code.number(states),
  );
  writeWeights(code, step, weights);
  const shared = ["context", quoted(path.name), weights, axisOf(set), growFunctionName(unit, set)];
  let kernel: string;
  if ("groups" in own) {
    const size = multiply(sizeOf(unit.graph.rows), states);
    const sites: Dimension = { name: "site", kind: "finite", declared: false, size };
    const groups = own.groups.map((group) => declareGroup(unit, { ...runs, axes: [sites] }, group));
    for (const { fill } of groups) code.line(`${fill}();`);
    const list = `[${groups.map((group) => group.kernel).join(", ")}]`;
    kernel = unit.kernel([path.name, "runs"], "CollapsedRuns", ...shared, list);
  } else {
    const density = ownDensityFunction(unit, step, own.element, own.density);
    kernel = unit.kernel([path.name, "runs"], "DrawnRuns", ...shared, "store", density);
  }
  code.line(`${kernel}.sample(${unit.identifier(path)}, ${unit.identifier(runs)});`);
  code.line("store.prune();");
}

export function writeRunMovesStep(code: Code, step: RunMovesStep, axisOf: AxisOf): void {
  const { unit } = code;
  const { path, runs, state, density, refreshes } = step;
  const set = runs.labelsOf as Dimension;
  const doc = `The log density of all that depends on ${path.name} or on the order of its runs.`;
  const logDensity = unit.addFunction(
    { name: unit.names.claim("logDensityOf", path.name), doc, returns: "number" },
    (inner) => inner.line(`return ${addUp(inner, density)};`),
  );
  const refresh = refreshFunction(unit, refreshes);
  const moves = unit.kernel(
    [path.name, "moves"],
    "RunMoves",
    "context",
    "store",
    code.number(sizeOf(state.dimension)),
    axisOf(set),
    growFunctionName(unit, set),
    logDensity,
    ...(refresh ? [refresh] : []),
  );
  code.line(`${moves}.sample(${unit.identifier(path)}, ${unit.identifier(runs)});`);
}
