import type { Contribution } from "../../../analyse/blanket.js";
import type { ExpandedBlanket, PathTerm } from "../../../plan/rules/paths/path-terms.js";
import {
  ZERO,
  add,
  all,
  at,
  call,
  local,
  multiply,
  number,
  subtract,
  total,
} from "../../../term/algebra.js";
import { offsetFrom } from "../../../term/range.js";
import {
  type Binder,
  type Read,
  type Term,
  type Variable,
  isBinder,
  isNumber,
} from "../../../term/term.js";
import { unchecked } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";
import type { Unit } from "../../unit.js";

const sideOf = (paths: readonly Variable[]): Term =>
  total(paths.map(({ axes }) => denseSize(axes.slice(1))));

/** An element's coordinate, counted from the first one of the factor's row. */
function placeOf({ paths, row }: ExpandedBlanket, { variable, args }: Read): Term {
  const shift = offsetFrom(unchecked(args[0]), (term) => isBinder(term, row)) as Term;
  const earlier = sideOf(paths.slice(0, paths.indexOf(variable)));
  const within = add(earlier, denseOffset(variable.axes.slice(1), args.slice(1)));
  return isNumber(shift, 0) ? within : add(multiply(shift, sideOf(paths)), within);
}

/** Names for a function's parameters that hide none of the model's. */
export function localNames<Hint extends string>(
  unit: Unit,
  ...hints: Hint[]
): Record<Hint, string> {
  const entries = hints.map((hint) => [hint, unit.names.local(hint, () => false)]);
  return Object.fromEntries(entries) as Record<Hint, string>;
}

function writeTerms<Part extends Contribution>(
  code: Code,
  { row, terms }: { row: Binder; terms: readonly Part[] },
  { first, end }: Record<"first" | "end", string>,
  more: (term: Part) => void,
): void {
  const sum = code.variable("total", "0");
  const next = code.variable("next", first);
  const writeRow = (): void => {
    code.bind(row, next);
    for (const term of terms) {
      code.loop(term, () => {
        more(term);
        if (!isNumber(term.term, 0)) code.line(`${sum} += ${code.number(term.term)};`);
      });
    }
  };
  code.block(`for (; ${next} < ${end}; ${next}++)`, writeRow, []);
  code.line(`return ${sum};`);
}

/** The function that adds up the terms of `row` over some rows. */
export function densityFunction(
  unit: Unit,
  subjects: string[],
  row: Binder,
  terms: readonly Contribution[],
): string {
  const names = localNames(unit, "first", "end");
  return unit.addFunction(
    {
      name: unit.names.claim("logTermsOf", ...subjects),
      doc: `The log density of what reads ${subjects.join(", ")} at some rows.`,
      parameters: { [names.first]: "number", [names.end]: "number" },
      returns: "number",
    },
    (code) => writeTerms(code, { row, terms }, names, () => {}),
  );
}

function addExpandFunction(unit: Unit, block: ExpandedBlanket): string {
  const subjects = block.paths.map(({ name }) => name);
  const names = localNames(unit, "first", "end", "curvature", "gradient", "origin");
  const side = sideOf(block.paths);
  const width = multiply(number(block.reach + 1), side);
  const start = multiply(subtract(at(block.row), local(names.origin, true)), side);
  const coordinateOf = (read: Read): Term => add(start, placeOf(block, read));

  const writeDerivatives = (code: Code, { term, gradient, curvature }: PathTerm): void => {
    const addTo = (array: string, cell: Term, value: Term): void =>
      code.line(`${array}[${code.number(cell)}] += ${code.number(value)};`);
    const lower = curvature
      .map((bend) => {
        const gap = subtract(placeOf(block, bend.left), placeOf(block, bend.right));
        return { ...bend, gap, guard: all(bend.guard, call(">=", gap, ZERO)) };
      })
      .filter(({ guard }) => !isNumber(guard, 0));
    code.share([term, ...[...gradient, ...lower].map(({ value }) => value)]);
    for (const slope of gradient)
      code.loop(slope, () => addTo(names.gradient, coordinateOf(slope.read), slope.value));
    for (const bend of lower) {
      const cell = add(multiply(coordinateOf(bend.left), width), bend.gap);
      code.loop(bend, () => addTo(names.curvature, cell, bend.value));
    }
  };
  return unit.addFunction(
    {
      name: unit.names.claim("expand", ...subjects),
      doc: `Adds the gradient and curvature in ${subjects.join(", ")} of some rows' terms to a band, and returns their sum.`,
      parameters: {
        [names.first]: "number",
        [names.end]: "number",
        [names.curvature]: "Float64Array",
        [names.gradient]: "Float64Array",
        [names.origin]: "number",
      },
      returns: "number",
    },
    (code) => writeTerms(code, block, names, (term) => writeDerivatives(code, term)),
  );
}

/** The sum of the block's terms with its gradient and curvature: the runtime's `Expand`. */
export function expandFunction(unit: Unit, block: ExpandedBlanket): string {
  return unit.named(block, "expand", () => addExpandFunction(unit, block));
}
