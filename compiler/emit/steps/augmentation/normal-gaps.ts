import type { SliceStep } from "../../../plan/step.js";
import { TRUE, ZERO, at, call, choose, not, read, reduce } from "../../../term/algebra.js";
import { type Term, bindersFor } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { skipIfComplete } from "../generic.js";
import { RegressionWriter } from "../parameters/normal.js";

/** Draws the missing cells of each vector together, and single numbers one by one. */
export function writeNormalGapsStep(code: Code, step: SliceStep): void {
  const { draw, regression } = step.gaps as NonNullable<SliceStep["gaps"]>;
  const [{ variable: series }] = step.members;
  const [{ variable: cells }] = regression.members;
  const writer = new RegressionWriter(code.unit, regression);
  const { posterior } = writer;
  const within = bindersFor(cells.axes);
  const indices = [...draw, ...within].map(at);
  const isMissing = call("missing", read(series, indices));
  const value = (): string =>
    `${posterior}.value[${code.number(writer.coordinateOf(cells, within.map(at)))}]`;
  const eachCell = (guard: Term, write: () => void): void =>
    code.loop({ binders: within, guard }, write, [series]);

  skipIfComplete(code, series);
  code.loop(
    { binders: draw, guard: within.length > 0 ? reduce("max", within, isMissing) : isMissing },
    () => {
      writer.writeSums(code);
      const current = choose(isMissing, read(series, indices), ZERO);
      eachCell(TRUE, () => code.line(`${value()} = ${code.number(current)};`));
      code.line(`${posterior}.draw(0);`);
      eachCell(isMissing, () => code.assign(series, indices, value()));
      if (within.length === 0) return;
      // The standard normals that stand in for observed cells are no part of the model.
      code.block("if (context.auditing)", () =>
        eachCell(not(isMissing), () => code.line(`context.claimed += 0.5 * ${value()} ** 2;`)),
      );
    },
    "anything",
  );
}
