import { readAt } from "../../../graph/graph.js";
import type { ScalesStep } from "../../../plan/rules/augmentation/scale-mixtures.js";
import { at, invoke, randomCall } from "../../../term/algebra.js";
import type { Code } from "../../code.js";
import { addUp, byState } from "../../sums.js";
import type { Unit } from "../../unit.js";

export function writeScalesStep(code: Code, { mixtures }: ScalesStep): void {
  for (const { written, scales, law, args } of mixtures) {
    const { change, ...repeated } = byState(code, written, args);
    const drawn = randomCall(`${law}.draw`, ...args.map(change));
    const indices = written.binders.map(at);
    code.loop(repeated, () => code.assign(scales, indices, code.number(drawn)), [scales]);
  }
}

/**
 * A step that is given the scales, as `verify` runs it. The step claims a change in the density of
 * the model with its scales, which exceeds that of the model as written by the change in theirs.
 */
export function auditedGivenScales(unit: Unit, given: ScalesStep, step: string): string {
  const density = unit.named(given, "density", () => {
    const name = unit.names.claim("logDensityOfScales");
    const doc = "The log density of the latent scales, given all else.";
    const contributions = given.mixtures.map(({ written, scales, law, args }) => ({
      ...written,
      term: invoke(`${law}.logDensity`, readAt(scales, written.binders), ...args),
    }));
    return unit.addFunction({ name, doc, returns: "number" }, (code) =>
      code.line(`return ${addUp(code, contributions)};`),
    );
  });
  const doc = `Runs ${step}, and takes the latent scales out of its claim.`;
  return unit.addFunction({ name: unit.names.claim("audit", step), doc }, (code) => {
    code.line(`context.claimed += ${density}();`);
    code.line(`${step}();`);
    code.line(`context.claimed -= ${density}();`);
  });
}
