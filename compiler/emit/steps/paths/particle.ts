import type { ParticleStep } from "../../../plan/step.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { scalarDraw } from "../../prior-draws.js";
import { addUp } from "../../sums.js";

export function writeParticleStep(
  code: Code,
  { variable, row, priors, transition, weight }: ParticleStep,
): void {
  const { unit } = code;
  const { name } = variable;
  const rowName = unit.names.local(row.name, () => false);
  const part = (
    verb: string,
    doc: string,
    values: string[],
    write: (inner: Code) => void,
  ): string => {
    const parameters = Object.fromEntries(
      [rowName, ...values].map((parameter) => [parameter, "number"]),
    );
    const own = unit.addFunction(
      { name: unit.names.claim(verb, "of", name), doc, parameters, returns: "number" },
      (inner) => {
        inner.bindToName(row, rowName);
        write(inner);
      },
    );
    return `${verb}: ${own}`;
  };
  const parts = [
    part(
      "propose",
      `Draws a particle for ${name} from its own distribution.`,
      ["previous"],
      (inner) => {
        for (const prior of priors.slice(0, -1))
          inner.when(prior.guard, () => inner.line(`return ${inner.number(scalarDraw(prior))};`));
        inner.line(`return ${inner.number(scalarDraw(priors[priors.length - 1]))};`);
      },
    ),
    part("logTransition", `The log density of a step of ${name}.`, ["value", "previous"], (inner) =>
      inner.line(`return ${addUp(inner, transition)};`),
    ),
    part(
      "logWeight",
      `The log density of what reads ${name} at one row.`,
      ["value", "previous"],
      (inner) => inner.line(`return ${addUp(inner, weight)};`),
    ),
  ];
  const particles = unit.kernel(
    [name, "particles"],
    "ParticleGibbs",
    "context",
    "store.rows",
    quoted(name),
    `{ ${parts.join(", ")} }`,
  );
  code.line(`${particles}.sample(${unit.identifier(variable)});`);
}
