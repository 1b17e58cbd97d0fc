import type { Contribution } from "../../../analyse/blanket.js";
import type { ScreenedStep } from "../../../plan/rules/parameters/screened.js";
import { at, call, local, number, read, sizeOf } from "../../../term/algebra.js";
import { rewriter } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { addUp } from "../../sums.js";

export function writeScreenedStep(code: Code, step: ScreenedStep): void {
  const { unit } = code;
  const { variable, element, tables, cheap, whole } = step;
  const indices = element.binders.map(at);
  const names = ["cheapDensityOf", ...(whole ? ["logDensityOf"] : [])].map((what) =>
    unit.names.claim(what, variable.name),
  );
  const args = ["context", quoted(variable.name), ...names];
  const slice = unit.kernel([variable.name, "slice"], "ScreenedSlice", ...args);
  const onTables = rewriter((term) => {
    const table = tables.findIndex(
      ({ counts }) => term.kind === "read" && term.variable === counts,
    );
    if (table < 0) return undefined;
    const offset = denseOffset(tables[table].counts.axes, term.args);
    return call("entry", local(`${slice}.tables[${table}]`), offset);
  });
  const written = (parts: readonly Contribution[]): Contribution[] =>
    parts.map(({ binders, guard, term }) => ({
      binders,
      guard: onTables(guard),
      term: onTables(term),
    }));
  const addDensity = (name: string, what: string, parts: readonly Contribution[]): void => {
    const doc = `Sets an element of ${variable.name}, and returns ${what} there.`;
    const value = unit.named("screened", "value", () => unit.names.claim("value"));
    unit.addFunction(
      { name, doc, parameters: { [value]: "number" }, returns: "number" },
      (inner) => {
        element.binders.forEach((binder, axis) => inner.bind(binder, `${slice}.element[${axis}]`));
        inner.assign(variable, indices, value);
        inner.line(`return ${addUp(inner, written(parts))};`);
      },
    );
  };
  addDensity(names[0], "the cheap part of its log density", cheap);
  if (whole) addDensity(names[1], "its conditional log density", whole);

  tables.forEach((table, position) => {
    const { axes } = table.counts;
    const cleared = `${slice}.clearTable(${code.list(number(position), denseSize(axes))})`;
    const counts = code.constant("counts", cleared);
    code.loop(table, () =>
      code.line(`${counts}[${code.number(denseOffset(axes, table.labels))}]++;`),
    );
  });
  code.loop(
    element,
    () => {
      indices.forEach((index, axis) =>
        code.line(`${slice}.element[${axis}] = ${code.number(index)};`),
      );
      const given = code.list(read(variable, indices), step.low, step.high);
      code.assign(variable, indices, code.constant("moved", `${slice}.update(${given})`));
    },
    "anything",
  );
  const { ofArray } = step;
  if (!ofArray) return;
  const density = unit.addFunction(
    {
      name: unit.names.claim("logDensityOf", "all", variable.name),
      doc: `The conditional log density of all of ${variable.name}.`,
      returns: "number",
    },
    (inner) => inner.line(`return ${addUp(inner, written(ofArray))};`),
  );
  const shape = code.list(sizeOf(variable.axes[0]), denseSize(variable.axes.slice(1)));
  code.line(`${slice}.shift(${unit.identifier(variable)}, ${shape}, ${density});`);
}
