import type { StickFilterStep } from "../../../plan/rules/chains/stick-filter.js";
import { at, call, choose, local, number, sizeOf } from "../../../term/algebra.js";
import { hasFraction } from "../../../term/sticks.js";
import type { Binder, Term } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import { sumOf } from "../../sums.js";
import type { Unit } from "../../unit.js";

/** A function that sets `out[label]` to a term, for the first so many labels, at these binders. */
function addFiller(
  unit: Unit,
  { name, doc }: { name: string; doc: string },
  given: readonly Binder[],
  label: Binder,
  value: Term,
): string {
  const names: string[] = [];
  for (const hint of [...given.map((binder) => binder.name), "count", "out"])
    names.push(unit.names.local(hint, (taken) => names.includes(taken)));
  const [count, out] = names.slice(given.length);
  const parameters = Object.fromEntries(
    names.map((one) => [one, one === out ? "Float64Array" : "number"]),
  );
  return unit.addFunction({ name, doc, parameters }, (code) => {
    given.forEach((binder, position) => code.bindToName(binder, names[position]));
    const next = code.variable("next", "0");
    const body = (): void => {
      code.bind(label, `${next}++`);
      code.line(`${out}[${code.number(at(label))}] = ${code.number(value)};`);
    };
    code.block(`while (${next} < ${count})`, body, []);
  });
}

function movesOf({ moves, state }: StickFilterStep): { form: string; label: Binder; value: Term } {
  if (Array.isArray(moves)) return { form: "log weights", label: state, value: sumOf(moves) };
  const { link, element, argument } = moves;
  const whole = number(link === "identity" ? 1 : Infinity);
  return { form: link, label: element, value: choose(hasFraction(element), argument, whole) };
}

export function writeStickFilterStep(code: Code, step: StickFilterStep): void {
  const { unit } = code;
  const { variable, site: row, state, previous } = step;
  const { form, label, value } = movesOf(step);
  const moves = addFiller(
    unit,
    {
      name: unit.names.claim("movesOf", variable.name),
      doc: `The moves from one label, as ${form}.`,
    },
    [row, previous],
    label,
    value,
  );
  const scores = addFiller(
    unit,
    {
      name: unit.names.claim("scoresOf", variable.name),
      doc: "The log weights of a row's labels.",
    },
    [row],
    state,
    sumOf(step.scores),
  );
  const filter = unit.kernel(
    [variable.name, "filter"],
    "StickFilter",
    "context",
    "store.rows",
    quoted(variable.name),
    `{ form: ${quoted(form)}, isIndependent: ${step.isIndependent}, isSteady: ${step.isSteady}, moves: ${moves}, scores: ${scores} }`,
  );
  const path = unit.identifier(variable);
  const set = state.dimension;
  if (set.kind === "finite") code.line(`${filter}.openAll(${code.number(sizeOf(set))});`);
  else {
    const needed = local(code.constant("needed", `${filter}.drawSlices(${path})`), true);
    code.growWhile(call("<", sizeOf(set), needed), growFunctionName(unit, set));
  }
  code.line(`${filter}.sample(${path});`);
  if (set.kind === "unbounded") code.line("store.prune();");
}
