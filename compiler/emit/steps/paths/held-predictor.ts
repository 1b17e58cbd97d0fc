import type { HeldPredictorStep } from "../../../plan/rules/paths/held-predictor.js";
import { add, at, read, subtract } from "../../../term/algebra.js";
import type { Code } from "../../code.js";

/** `filter` names the function that draws the labels. */
export function writeHeldPredictorStep(code: Code, step: HeldPredictorStep, filter: string): void {
  const { path, row, offset } = step;
  const move = (by: typeof add): void =>
    code.each(
      [row],
      () => code.assign(path, [at(row)], code.number(by(read(path, [at(row)]), offset))),
      [path],
    );
  move(add);
  code.line(`${filter}();`);
  move(subtract);
}
