import type { NestedStep } from "../../../plan/rules/parameters/nested-blocks.js";
import type { BlockMember } from "../../../plan/step.js";
import { at, read } from "../../../term/algebra.js";
import { type Binder, bindersFor } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";
import { RegressionWriter } from "./normal.js";

export function writeNestedStep(code: Code, step: NestedStep): void {
  const { unit } = code;
  const nested = unit.kernel([...step.subjects, "nested"], "NestedRegressions", "context");
  const [own, shared] = [step.own, step.shared].map((part) => new RegressionWriter(unit, part));
  const draw = (members: BlockMember[], keys: Binder[], call: string): void => {
    own.eachCoordinate(code, keys, members, (variable, indices, coordinate) =>
      code.line(`${nested}.value[${coordinate}] = ${code.number(read(variable, indices))};`),
    );
    code.line(`${nested}.${call};`);
    own.eachCoordinate(code, keys, members, (variable, indices, coordinate) =>
      code.assign(variable, indices, `${nested}.value[${coordinate}]`),
    );
  };

  if (step.limit) code.line(`if (${code.number(shared.size)} > ${step.limit}) return;`);
  code.line(`${own.accumulate}();`);
  code.line(`${shared.accumulate}();`);
  const sizes = code.list(denseSize(own.keys), own.size);
  const sums = `${own.posterior}.sums, ${sizes}, ${shared.posterior}.sums`;
  code.line(`if (!${nested}.factorise(${sums}, ${code.number(shared.size)})) return;`);
  draw(step.shared.members, [], "drawShared()");
  const keys = bindersFor(own.keys);
  const members = step.own.members.filter((member) => !step.shared.members.includes(member));
  code.each(
    keys,
    () => draw(members, keys, `drawOwn(${code.number(denseOffset(own.keys, keys.map(at)))})`),
    step.writes,
  );
}
