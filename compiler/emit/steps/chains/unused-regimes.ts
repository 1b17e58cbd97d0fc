import { logDensityOf } from "../../../distributions/density.js";
import type { AmongUsedStep } from "../../../plan/rules/chains/unused-regimes.js";
import type { Step } from "../../../plan/step.js";
import { ZERO, all, at, equal, read } from "../../../term/algebra.js";
import { type Binder, type Term, newBinder } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { drawElementFunction } from "../../elements.js";
import { addUp } from "../../sums.js";

export function writeAmongUsedStep(
  code: Code,
  { set, counts, steps: [count, inner], priors }: AmongUsedStep,
  nameOf: (step: Step) => string,
): void {
  const { unit } = code;
  const isUnused = (element: Binder): Term => equal(read(counts, [at(element)]), ZERO);
  const logPrior = unit.named(counts, "log prior", () => {
    const name = unit.names.claim("logPriorOfUnused", set.name);
    const doc = `The log density of the elements of ${set.name} that no label points to.`;
    const parts = priors.map((prior) => ({
      binders: prior.binders,
      guard: all(isUnused(prior.binders[0]), prior.guard),
      term: logDensityOf(prior),
    }));
    return unit.addFunction({ name, doc, returns: "number" }, (body) =>
      body.line(`return ${addUp(body, parts)};`),
    );
  });
  const element = newBinder(set, "element");
  code.line(`${nameOf(count)}();`);
  code.line(`if (context.auditing) context.claimed -= ${logPrior}();`);
  code.line(`${nameOf(inner)}();`);
  code.loop({ binders: [element], guard: isUnused(element) }, () =>
    code.line(`${drawElementFunction(unit, set)}(${code.number(at(element))});`),
  );
  code.line(`if (context.auditing) context.claimed += ${logPrior}();`);
}
