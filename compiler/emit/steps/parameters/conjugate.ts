import { drawnWhere } from "../../../graph/graph.js";
import type { ScalarStep, WishartStep } from "../../../plan/step.js";
import { all, at, read, sizeOf } from "../../../term/algebra.js";
import { type Term, bindersFor, isNumber, plateOf } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize, offsetOf } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { requirementsFunction } from "../../simulate.js";
import { byState } from "../../sums.js";
import { writeMovingBounds } from "./moving-bounds.js";
import { RegressionWriter } from "./normal.js";
import { wantedGuard } from "../proposals.js";

/** What the two parameters of each posterior are called. */
const PARAMETER_NAMES = {
  Gamma: ["shape", "rate"],
  InverseGamma: ["shape", "scale"],
  Beta: ["successes", "failures"],
};

function addTo(code: Code, array: string, offset: Term, addend: Term): void {
  if (!isNumber(addend, 0))
    code.line(`${array}[${code.number(offset)}] += ${code.number(addend)};`);
}

/** Draws each element in turn, and takes back a draw that breaks a requirement. */
function writeDraws(
  code: Code,
  step: ScalarStep | WishartStep,
  draw: (indices: Term[]) => void,
  reject: (indices: Term[]) => void,
): void {
  const { variable } = step;
  const binders = bindersFor(plateOf(variable));
  const indices = binders.map(at);
  code.loop(
    {
      binders,
      guard: all(
        wantedGuard(code.unit, step, binders),
        drawnWhere(code.unit.graph, variable, indices),
      ),
    },
    () => {
      draw(indices);
      if (step.isConstrained)
        code.block(`if (!${requirementsFunction(code.unit)}())`, () => reject(indices));
      code.wrote(variable);
    },
    [variable],
  );
}

export function writeScalarStep(code: Code, step: ScalarStep): void {
  const { unit } = code;
  const { variable } = step;
  const plate = plateOf(variable);
  const posterior = unit.kernel(
    [variable.name, "posterior"],
    "ScalarPosterior",
    "context",
    unit.use(step.posterior),
    quoted(variable.name),
  );
  if (step.collapses) new RegressionWriter(unit, step.collapses).write(code, "mode");
  code.line(`${posterior}.reset(${code.number(denseSize(plate))});`);
  const [first, second] = ["first", "second"].map((field, index) =>
    code.constant(PARAMETER_NAMES[step.posterior][index], `${posterior}.${field}`),
  );
  for (const tally of step.tallies) {
    const { change, ...repeated } = byState(code, tally, [tally.second]);
    code.loop(repeated, () => {
      const terms = [denseOffset(plate, tally.key), tally.first, tally.second].map(change);
      code.share([terms[0], ...terms]);
      addTo(code, first, terms[0], terms[1]);
      addTo(code, second, terms[0], terms[2]);
    });
  }
  for (const bounds of step.bounds) {
    const key = denseOffset(plate, bounds.binders.map(at));
    code.loop(bounds, () =>
      code.line(`${posterior}.truncate(${code.list(key, bounds.low, bounds.high)});`),
    );
  }
  writeDraws(
    code,
    step,
    (indices) => {
      const key = denseOffset(plate, indices);
      writeMovingBounds(code, posterior, step.bounds, indices, [key]);
      code.assign(
        variable,
        indices,
        `${posterior}.draw(${code.list(key, read(variable, indices))})`,
      );
    },
    (indices) => code.assign(variable, indices, `${posterior}.reject()`),
  );
}

export function writeWishartStep(code: Code, step: WishartStep): void {
  const { unit } = code;
  const { variable } = step;
  const plate = plateOf(variable);
  const family = unit.use(step.isInverse ? "InverseWishart" : "Wishart");
  const posterior = unit.kernel(
    [variable.name, "posterior"],
    "WishartPosterior",
    "context",
    family,
    quoted(variable.name),
  );
  if (step.collapses) new RegressionWriter(unit, step.collapses).write(code, "mode");
  code.line(
    `${posterior}.reset(${code.list(denseSize(plate), sizeOf(variable.axes[plate.length]))});`,
  );
  const [df, scatter] = ["df", "scatter"].map((field) =>
    code.constant(field, `${posterior}.${field}`),
  );
  for (const { key, first, second, ...repeated } of step.tallies) {
    code.loop(repeated, () => {
      addTo(code, df, denseOffset(plate, key), first);
      const offset = denseOffset(variable.axes, [...key, ...second.binders.map(at)]);
      if (!isNumber(second.body, 0))
        code.each(second.binders, () => addTo(code, scatter, offset, second.body));
    });
  }
  const place = (indices: Term[]): string =>
    `${unit.identifier(variable)}, ${code.number(offsetOf(variable, indices))}`;
  writeDraws(
    code,
    step,
    (indices) =>
      code.line(
        `${posterior}.draw(${code.number(denseOffset(plate, indices))}, ${place(indices)});`,
      ),
    (indices) => code.line(`${posterior}.reject(${place(indices)});`),
  );
}
