import type { LaggedChainStep, SurrogateStep } from "../../../plan/rules/chains/distant-paths.js";
import { at, sizeOf } from "../../../term/algebra.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { addUp } from "../../sums.js";
import type { Unit } from "../../unit.js";
import { SLICE_CAP, fillTransitions, prepare, writeSlices } from "./labels.js";

function rowFunction(unit: Unit, step: LaggedChainStep | SurrogateStep): string {
  const { variable, site, lines, scores } = step;
  const row = unit.names.local("row", () => false);
  const first = lines.length > 0 ? "Takes the recursions through a row, and returns" : "Returns";
  const signature = {
    name: unit.names.claim("logDensityAtRowOf", variable.name),
    doc: `${first} the part of the row's log density that depends on ${variable.name}.`,
    parameters: { [row]: "number" },
    returns: "number",
  };
  // A table would be checked for changes at every call.
  return unit.tables.using("none", () =>
    unit.addFunction(signature, (code) => {
      code.bindToName(site, row);
      for (const line of lines)
        code.when(line.guard, () =>
          code.assign(line.variable, [at(site)], code.number(line.value)),
        );
      code.line(`return ${addUp(code, scores)};`);
    }),
  );
}

export function writeLaggedChainStep(code: Code, step: LaggedChainStep): void {
  const { unit } = code;
  const { variable, state, presample } = step;
  const before = [presample ?? []].flat().map(({ variable: labels, density }) => {
    const signature = {
      name: unit.names.claim("logPriorOf", labels.name),
      doc: `The log density of the prior of ${labels.name}.`,
      returns: "number",
    };
    const prior = unit.addFunction(signature, (own) => own.line(`return ${addUp(own, density)};`));
    return `{ labels: ${unit.identifier(labels)}, logDensity: ${prior} }`;
  });
  const filter = unit.kernel(
    [variable.name, "filter"],
    "LaggedFilter",
    "context",
    "store.rows",
    quoted(variable.name),
    unit.identifier(variable),
    code.number(sizeOf(state.dimension)),
    String(step.labelLags),
    rowFunction(unit, step),
    ...before,
  );
  code.line(`${filter}.sample();`);
}

export function writeSurrogateStep(code: Code, step: SurrogateStep): void {
  const { unit } = code;
  const { variable, state, recursions, recursionLags, labelLags, canAverage } = step;
  const isUnbounded = state.dimension.kind === "unbounded";
  const cap = !isUnbounded ? 0 : step.isCapped ? SLICE_CAP : 1;
  const moves = unit.kernel(
    [variable.name, "moves"],
    "ChainMoves",
    "random",
    "store.rows",
    `${cap}`,
  );
  const model = Object.entries({
    path: unit.identifier(variable),
    recursions: `[${recursions.map((one) => unit.identifier(one)).join(", ")}]`,
    recursionLags,
    labelLags,
    canAverage,
    logDensityAt: rowFunction(unit, step),
  }).map(([name, value]) => `${name}: ${value}`);
  const blocks = unit.kernel(
    [variable.name, "blocks"],
    "PathBlocks",
    "context",
    "store.rows",
    moves,
    `{ ${model.join(", ")} }`,
  );
  if (isUnbounded) writeSlices(code, moves, step);
  else {
    prepare(code, moves, state.dimension);
    fillTransitions(code, moves, step);
  }
  code.line(`${blocks}.sample();`);
  if (isUnbounded) code.line("store.prune();");
}
