import type { RefitBreaksStep } from "../../../plan/rules/breaks/refit-breaks.js";
import type { LabelStep, SplitMergeStep, Step } from "../../../plan/step.js";
import { TRUE, at, call } from "../../../term/algebra.js";
import type { Binder, Dimension, Term } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import { drawElementFunction } from "../../elements.js";
import { objectOf } from "../../row-steps.js";
import { addUp } from "../../sums.js";
import type { Unit } from "../../unit.js";
import { scoreOf } from "./vector-scores.js";

/** The guard by which a step that doubles as a proposal keeps to the pair in hand. */
export function wantedGuard(
  unit: Unit,
  { writes }: Pick<Step, "writes">,
  [element]: readonly Binder[],
): Term {
  const isProposal = unit.plan.steps.some(
    (step) =>
      (step.kind === "split-merge" || step.kind === "refit breaks") &&
      step.updates.some((update) => update.writes.includes(writes[0])),
  );
  return isProposal && element ? call("isWanted", at(element)) : TRUE;
}

/** The function that scores some sites under one label. */
function scoreFunction(unit: Unit, scorer: LabelStep): string {
  const { variable, site, state } = scorer;
  const [label, sites, size, out] = ["label", "sites", "size", "out"].map((hint) =>
    unit.names.local(hint, () => false),
  );
  const parameters = {
    [label]: "number",
    [sites]: "Int32Array",
    [size]: "number",
    [out]: "Float64Array",
  };
  const doc = `The log likelihood of some sites of ${variable.name} under one label.`;
  return unit.addFunction(
    { name: unit.names.claim("scoreSitesOf", variable.name), doc, parameters },
    (inner) => {
      const score = scoreOf(inner, scorer);
      inner.bindToName(state, label);
      inner.block(
        `for (let value = 0; value < ${size}; value++)`,
        () => {
          inner.bind(site, `${sites}[value]`);
          inner.line(`${out}[value] = ${inner.number(score)};`);
        },
        [],
      );
    },
  );
}

function listOfUpdates(updates: readonly Step[], nameOf: (step: Step) => string): string {
  const entries = updates.map((update) => {
    const writes = update.kind === "count" ? [] : update.writes.map(({ name }) => quoted(name));
    return `{ writes: [${writes.join(", ")}], run: ${nameOf(update)} }`;
  });
  return `[${entries.join(", ")}]`;
}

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
