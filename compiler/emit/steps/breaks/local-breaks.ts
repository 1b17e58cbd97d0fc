import type { LocalBreaksStep } from "../../../plan/rules/breaks/local-breaks.js";
import { TRUE } from "../../../term/algebra.js";
import type { Dimension } from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { drawElementFunction } from "../../elements.js";
import { callRefresh } from "../../recursions.js";
import { objectOf } from "../../row-steps.js";
import { writeRequirements } from "../../simulate.js";
import { addUp, sumOf } from "../../sums.js";
import { transfer } from "../generic.js";

export function writeLocalBreaksStep(
  code: Code,
  step: LocalBreaksStep,
  axisOf: (dimension: Dimension) => string,
): void {
  const { unit } = code;
  const { variable, site: row, state, parameters, requirements } = step;
  const moves = unit.names.claim(variable.name, "moves");
  const [element, start, end, out] = ["element", "start", "end", "out"].map((hint) =>
    unit.names.local(hint, () => false),
  );
  const segment = { [start]: "number", [end]: "number" };
  const part = (
    verb: string,
    doc: string,
    returns: string,
    write: (inner: Code) => void,
    more: Record<string, string> = {},
  ): string => {
    const name = unit.names.claim(verb, "of", variable.name);
    const signature = { name, doc, returns, parameters: { [element]: "number", ...more } };
    return unit.addFunction(signature, (inner) => {
      inner.bindToName(state, element);
      write(inner);
    });
  };
  const eachRow = (inner: Code, from: string, write: () => void): void =>
    inner.block(
      `for (let value = ${from}; value < ${end}; value++)`,
      () => {
        inner.bindToName(row, "value");
        write();
      },
      [],
    );
  const members = parameters.map((one) => ({ variable: one, range: one.range }));
  const block = { members, element: { binders: [state], guard: TRUE } };
  const carry = (direction: "put" | "take", doc: string): string | undefined =>
    step.isFitted
      ? part(direction, doc, "void", (inner) => transfer(inner, block, `${moves}.point`, direction))
      : undefined;
  const hasOwnHazard = step.stays.some(({ term }) => mentions(term, parameters));
  const writeSum = (inner: Code, withRows: boolean, withLength: boolean): void => {
    const total = inner.variable("total", "0");
    const addTo = (terms: LocalBreaksStep["scores"]): void =>
      inner.line(`${total} += ${inner.number(sumOf(terms))};`);
    inner.bindToName(step.start, start);
    if (withRows) eachRow(inner, start, () => addTo(step.scores));
    if (withLength) {
      eachRow(inner, `${start} + 1`, () => addTo(step.stays));
      inner.block(`if (${end} < rowCount)`, () => {
        inner.bindToName(row, end);
        addTo(step.moves);
      });
    }
    inner.line(`return ${total};`);
  };

  const model = objectOf({
    put: carry("put", "Puts one regime's parameters into the point."),
    take: carry("take", "Sets one regime's parameters to the point."),
    drawFromPrior: drawElementFunction(unit, state.dimension),
    logPrior: part("log prior", "The log prior of one regime's parameters.", "number", (inner) =>
      inner.line(`return ${addUp(inner, step.prior)};`),
    ),
    holds:
      requirements.length > 0
        ? part("requirements", "Whether one regime meets its requirements.", "boolean", (inner) =>
            writeRequirements(inner, requirements),
          )
        : undefined,
    logSegment: part(
      "log segment",
      "The log density of all in a segment that reads its parameters.",
      "number",
      (inner) => writeSum(inner, true, hasOwnHazard),
      segment,
    ),
    logLength: hasOwnHazard
      ? undefined
      : part(
          "log length",
          "The log probability of a segment's length.",
          "number",
          (inner) => writeSum(inner, false, true),
          segment,
        ),
    scoreRows: part(
      "score rows",
      "The log density of each of some rows under one regime.",
      "void",
      (inner) =>
        eachRow(inner, start, () =>
          inner.line(`${out}[value] = ${inner.number(sumOf(step.scores))};`),
        ),
      { ...segment, [out]: "Float64Array" },
    ),
  });
  const kernel = unit.use("LocalBreaks");
  unit.declarations.push(
    `const ${unit.typed(moves, kernel)} = new ${kernel}(context, store, ${axisOf(state.dimension)}, ${model});`,
  );
  code.line(`${moves}.sample(${unit.identifier(variable)});`);
  callRefresh(code, step.refreshes);
}
