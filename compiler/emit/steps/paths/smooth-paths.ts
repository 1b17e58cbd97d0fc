import type { Contribution } from "../../../analyse/blanket.js";
import type { GaussianBlock, IndicatorsStep } from "../../../plan/rules/paths/gaussian-paths.js";
import type { TransportStep } from "../../../plan/rules/paths/path-parameters.js";
import type { LaplaceStep, SmoothPathStep } from "../../../plan/rules/paths/smooth-paths.js";
import type { SliceStep } from "../../../plan/step.js";
import { TRUE, local, sizeOf } from "../../../term/algebra.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { addUp } from "../../sums.js";
import type { Unit } from "../../unit.js";
import { writeSliceStep } from "../generic.js";
import { densityFunction, expandFunction, localNames } from "./path-terms.js";
import { writeParticleStep } from "./particle.js";

/** The one kernel that all the block's steps share. */
function bandOf(unit: Unit, block: GaussianBlock): string {
  const subjects = block.paths.map(({ name }) => name);
  return unit.named(block, "band", () =>
    unit.kernel(
      [...subjects, "band"],
      "GaussianPaths",
      "context",
      "store.rows",
      quoted(subjects.join(", ")),
      `[${block.paths.map((path) => unit.identifier(path)).join(", ")}]`,
      String(block.reach),
      expandFunction(unit, block),
    ),
  );
}

/** A walk whose density has one more part, which this call gives. */
function writeWalk(code: Code, walk: SliceStep, call: string): void {
  const part = { binders: [], guard: TRUE, term: local(call) };
  writeSliceStep(code, { ...walk, density: [...walk.density, part] });
}

function writeIndicators(code: Code, { block, variable, element, prior }: IndicatorsStep): void {
  const { unit } = code;
  const names = Object.values(localNames(unit, "row", "site")).slice(0, element.length);
  const logPrior = unit.addFunction(
    {
      name: unit.names.claim("logPriorOf", variable.name),
      doc: `The log density of what reads one element of ${variable.name}, apart from the paths' terms.`,
      parameters: Object.fromEntries(names.map((name) => [name, "number"])),
      returns: "number",
    },
    (inner) => {
      element.forEach((binder, axis) => inner.bindToName(binder, names[axis]));
      inner.line(`return ${addUp(inner, prior)};`);
    },
  );
  const band = bandOf(unit, block);
  const kernel = unit.kernel([variable.name, "indicators"], "Indicators", band, logPrior);
  const choices = variable.labelsOf ? code.number(sizeOf(variable.labelsOf)) : "2";
  code.line(`${kernel}.draw(${unit.identifier(variable)}, ${choices});`);
}

/** The arguments of a kernel that works from the Laplace approximation of a block's one path. */
function approximationOf(
  unit: Unit,
  block: GaussianBlock,
  others: readonly string[],
  terms: readonly Contribution[],
): string[] {
  const [path] = block.paths;
  return [
    "context",
    "store.rows",
    unit.identifier(path),
    String(block.reach),
    expandFunction(unit, block),
    densityFunction(unit, [...others, path.name], block.row, terms),
  ];
}

function writeLaplace(code: Code, { block, backup }: LaplaceStep): void {
  const { unit } = code;
  const [path] = block.paths;
  const kernel = unit.kernel(
    [path.name, "blocks"],
    "LaplacePath",
    ...approximationOf(unit, block, [], block.terms),
  );
  // The backup reads missing cells, and so goes before the step that integrates them out.
  code.block(`if (${kernel}.wantsHelp())`, () =>
    backup.kind === "particle" ? writeParticleStep(code, backup) : writeSliceStep(code, backup),
  );
  code.line(`${kernel}.sample();`);
}

function writeTransport(code: Code, { block, terms, walk }: TransportStep): void {
  const { unit } = code;
  const [path] = block.paths;
  const kernel = unit.kernel(
    [path.name, "transport"],
    "Transport",
    ...approximationOf(unit, block, walk.subjects, terms),
  );
  code.line(`if (!${kernel}.hold()) return;`);
  writeWalk(code, walk, `${kernel}.logDensity()`);
}

export function writeSmoothPathStep(code: Code, step: SmoothPathStep): void {
  switch (step.kind) {
    case "gaussian paths":
      return code.line(`${bandOf(code.unit, step.block)}.draw();`);
    case "indicators":
      return writeIndicators(code, step);
    case "path marginal": {
      const marginal = `${bandOf(code.unit, step.block)}.logMarginal()`;
      code.line(`if (!Number.isFinite(${marginal})) return;`);
      return writeWalk(code, step.walk, marginal);
    }
    case "laplace":
      return writeLaplace(code, step);
    case "transport":
      return writeTransport(code, step);
  }
}
