// For moves that use the sweep's own steps as a proposal: splits and merges, and refitted breaks.

import type { LabelStep, Step } from "../../plan/step.js";
import { TRUE, at, call } from "../../term/algebra.js";
import type { Binder, Term } from "../../term/term.js";
import { quoted } from "../names.js";
import type { Unit } from "../unit.js";
import { scoreOf } from "./chains/vector-scores.js";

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
export function scoreFunction(unit: Unit, scorer: LabelStep): string {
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

export function listOfUpdates(updates: readonly Step[], nameOf: (step: Step) => string): string {
  const entries = updates.map((update) => {
    const writes = update.kind === "count" ? [] : update.writes.map(({ name }) => quoted(name));
    return `{ writes: [${writes.join(", ")}], run: ${nameOf(update)} }`;
  });
  return `[${entries.join(", ")}]`;
}
