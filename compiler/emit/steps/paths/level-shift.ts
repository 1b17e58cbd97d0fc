import { bindersFor } from "../../../term/term.js";
import type { LevelShiftStep } from "../../../plan/rules/paths/level-shift.js";
import { at, number, read } from "../../../term/algebra.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { addUp } from "../../sums.js";

export function writeLevelShiftStep(code: Code, step: LevelShiftStep): void {
  const { unit } = code;
  const { subjects, shifts } = step;
  const density = unit.names.claim("logDensityOfLevel", ...subjects);
  const name = quoted(subjects.join(", "));
  const level = unit.kernel([...subjects, "level"], "LevelShift", "context", name, density);
  const doc = `Moves ${subjects.join(", ")} by the slice's amount, and returns the log density there.`;
  unit.addFunction({ name: density, doc, returns: "number" }, (inner) => {
    for (const { variable, isScaled, rate } of shifts) {
      const binders = bindersFor(variable.axes);
      const bounds = inner.list(number(variable.range.low), number(variable.range.high));
      const value = isScaled ? `${level}.scaled(${rate})` : `${level}.shifted(${rate}, ${bounds})`;
      inner.each(binders, () => inner.assign(variable, binders.map(at), value), [variable]);
    }
    inner.line(`return ${addUp(inner, step.density)};`);
  });
  for (const { variable } of shifts) {
    const binders = bindersFor(variable.axes);
    code.each(binders, () =>
      code.line(`${level}.hold(${code.number(read(variable, binders.map(at)))});`),
    );
  }
  code.line(`${level}.move();`);
}
