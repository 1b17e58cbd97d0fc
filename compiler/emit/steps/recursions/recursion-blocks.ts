import { drawnWhere, readAt } from "../../../graph/graph.js";
import type {
  ParameterBlock,
  RecursionBlockStep,
} from "../../../plan/rules/recursions/recursion-blocks.js";
import type { RecursionBreaksStep } from "../../../plan/rules/recursions/recursion-breaks.js";
import { add, at, multiply, number } from "../../../term/algebra.js";
import { type Dimension, type Term, bindersFor, plateOf } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { addUpPrior, addUpRows, passOf } from "../../fused-pass.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import type { Unit } from "../../unit.js";
import { transfer } from "../generic.js";

/** One number for an element of any of the block's sets. */
function regimeNumber({ sets }: ParameterBlock, set: Dimension, element: Term): Term {
  return add(multiply(number(sets.length), element), number(sets.indexOf(set)));
}

function transferAll(code: Code, block: ParameterBlock, name: string, way: "put" | "take"): void {
  block.members.forEach((variable, member) => {
    const binders = bindersFor(plateOf(variable));
    const element = { binders, guard: drawnWhere(code.unit.graph, variable, binders.map(at)) };
    const set = block.sets.find((one) => one === binders[0]?.dimension);
    const write = (): void => {
      transfer(code, { members: [{ variable, range: variable.range }], element }, name, way);
      const regime = set ? regimeNumber(block, set, at(binders[0])) : number(-1);
      if (way === "put") code.line(`${name}.own(${code.number(regime)}, ${member});`);
    };
    code.loop(element, write, [variable]);
  });
}

/** Declares a block's `BlockDensity` with the functions that it calls, and returns its name. */
function declareBlockDensity(unit: Unit, block: ParameterBlock, hint: string[]): string {
  const pass = passOf(unit.graph, block.density, block.refreshes);
  const names = block.members.map(({ name }) => name).join(", ") || "nothing";
  const [put, logPrior, logRows] = ["put", "logPriorOf", "logRowsOf"].map((verb) =>
    unit.names.claim(verb, ...hint),
  );
  const parts = `{ put: ${put}, logPrior: ${logPrior}, logRows: ${logRows} }`;
  const name = unit.kernel([...hint, "block"], "BlockDensity", parts);
  unit.addFunction({ name: put, doc: `Puts ${names} into the block's point.` }, (code) =>
    transferAll(code, block, name, "put"),
  );
  const priorDoc = `Sets ${names} to the block's point, and returns the log density but for the rows.`;
  unit.addFunction({ name: logPrior, doc: priorDoc, returns: "number" }, (code) => {
    transferAll(code, block, name, "take");
    code.line(`return ${addUpPrior(code, pass)};`);
  });
  const next = unit.names.local("nextMark", () => false);
  const doc = "Runs the recursions and adds up the log density of the rows, in one pass.";
  const parameters = { [next]: "number" };
  unit.addFunction({ name: logRows, doc, parameters, returns: "number" }, (code) => {
    const total = addUpRows(code, pass, (row, soFar) =>
      code.line(`if (${row} >= ${next}) ${next} = ${name}.mark(${row}, ${soFar});`),
    );
    code.line(`return ${total};`);
  });
  return name;
}

export function writeRecursionBlockStep(code: Code, step: RecursionBlockStep): void {
  const { unit } = code;
  const { subjects, sets } = step;
  const moves = unit.kernel(
    [...subjects, "moves"],
    "RecursionBlock",
    "context",
    "store.rows",
    quoted(subjects.join(", ")),
    declareBlockDensity(unit, step, subjects),
  );
  for (const label of unit.graph.latents) {
    const set = sets.find((one) => one === label.labelsOf);
    if (!set) continue;
    const binders = bindersFor(label.axes);
    code.loop({ binders, guard: drawnWhere(unit.graph, label, binders.map(at)) }, () =>
      code.line(`${moves}.use(${code.number(regimeNumber(step, set, readAt(label, binders)))});`),
    );
  }
  code.line(`${moves}.update(${sets.length > 0});`);
  code.wrote("anything");
}

export function writeRecursionBreaksStep(
  code: Code,
  step: RecursionBreaksStep,
  axisOf: (dimension: Dimension) => string,
): void {
  const { unit } = code;
  const { variable, fixed, hasJumps } = step;
  const set = variable.labelsOf as Dimension;
  const moves = unit.kernel(
    [variable.name, "moves"],
    "RecursionBreaks",
    "context",
    "store",
    axisOf(set),
    String(fixed),
    declareBlockDensity(unit, step, [variable.name, "regimes"]),
    String(hasJumps),
    ...(set.twin ? [growFunctionName(unit, set)] : []),
  );
  code.line(`${moves}.sample(${unit.identifier(variable)});`);
  code.wrote("anything");
}
