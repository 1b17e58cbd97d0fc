import type { LogVarianceStep, ScaledChild } from "../../../plan/rules/paths/log-variance.js";
import { TRUE, at, call, log, multiply, number } from "../../../term/algebra.js";
import type { Term } from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { addUp } from "../../sums.js";
import { transfer } from "../generic.js";

const COLUMNS = ["intercept", "slope", "variance"] as const;

function writeTransitions(code: Code, { row, transitions }: LogVarianceStep, kernel: string): void {
  const columns = COLUMNS.map((name) => code.constant(name, `${kernel}.chain.${name}`));
  for (const transition of transitions) {
    code.loop({ binders: [row], guard: transition.guard }, () =>
      COLUMNS.forEach((name, index) =>
        code.line(`${columns[index]}[${code.number(at(row))}] = ${code.number(transition[name])};`),
      ),
    );
  }
}

export function writeLogVarianceStep(code: Code, step: LogVarianceStep): void {
  const { unit } = code;
  const { variable, row, children, members } = step;
  const { name } = variable;
  const kernel = unit.names.claim(name, "path");
  const moved = { members, element: { binders: [], guard: TRUE } };
  const parameters = members.map((member) => member.variable);
  const part = (verb: string, doc: string, write: (inner: Code) => void): string => {
    const returns = verb === "take" ? "number" : "void";
    return `${verb}: ${unit.addFunction({ name: unit.names.claim(verb, "for", name), doc, returns }, write)}`;
  };
  const eachChild = (method: string, argsOf: (child: ScaledChild) => Term[]) => (inner: Code) => {
    for (const child of children) {
      inner.loop({ binders: [row, ...child.binders], guard: child.guard }, () =>
        inner.line(`${kernel}.deviations.${method}(${inner.list(...argsOf(child))});`),
      );
    }
  };

  const parts = [
    part("describe", `Writes each step of ${name}.`, (inner) =>
      writeTransitions(inner, step, kernel),
    ),
    part(
      "observe",
      `Lists the deviations whose variance ${name} sets.`,
      eachChild("add", ({ position, deviation, offset, slope }) => [
        position,
        multiply(number(2), log(call("abs", deviation))),
        offset,
        slope,
      ]),
    ),
  ];
  const lineOf = ({ offset, slope }: ScaledChild): Term[] => [offset, slope];
  if (children.flatMap(lineOf).some((term) => mentions(term, parameters)))
    parts.push(part("revise", "Writes their log variances again.", eachChild("revise", lineOf)));
  if (members.length > 0) {
    const doc = `Sets the parameters of ${name} to the walk's point, and returns the rest of their log density.`;
    parts.push(
      part("take", doc, (inner) => {
        transfer(inner, moved, kernel, "take");
        inner.line(`return ${addUp(inner, step.density)};`);
      }),
    );
  }
  const args = `context, store.rows, ${quoted(name)}, { ${parts.join(", ")} }`;
  unit.declarations.push(`const ${kernel} = new ${unit.use("LogVariancePath")}(${args});`);
  transfer(code, moved, kernel, "put");
  code.line(`${kernel}.sample(${unit.identifier(variable)});`);
}
