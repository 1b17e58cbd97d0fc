import { INPUTS, UNKNOWN } from "../check/roots.js";
import type { SliceStep } from "../plan/step.js";
import { at, call, local } from "../term/algebra.js";
import { type Term, isCall } from "../term/term.js";
import { isClosedBy, mayStop, mentions, replacer, subterms } from "../term/traverse.js";
import type { Code } from "./code.js";
import { denseOffset, denseSize } from "../graph/layout.js";
import type { Unit } from "./unit.js";

function solverOf(unit: Unit, body: Term, count: number): string {
  return unit.named(body.key, "roots", () => {
    const signature = {
      name: unit.names.claim("gap", "at", "root"),
      doc: "An expression whose root the model takes.",
      parameters: { [UNKNOWN]: "number", [INPUTS]: "Float64Array" },
      returns: "number",
    };
    const gap = unit.addFunction(signature, (code) => code.line(`return ${code.number(body)};`));
    return unit.kernel(["roots"], "Roots", gap, String(count), "prior");
  });
}

/** Writes the lines that find a root, and returns its name. */
export function writeRoot(code: Code, { args: [body, ...given] }: Term): string {
  const solver = solverOf(code.unit, body, given.length - 2);
  // Every input is named first, since one of them may be another root of the same solver.
  const [low, high, ...inputs] = given.map((term) => code.name(term, "input"));
  inputs.forEach((input, position) => code.line(`${solver}.inputs[${position}] = ${input};`));
  return code.constant("root", `${solver}.find(${low}, ${high})`);
}

/** A held root is found outside any `if` around it, where a subscript's check might stop the run. */
function canHold(term: Term): boolean {
  return subterms([term]).some((part) => isCall(part, "root")) && !mayStop(term);
}

/** Finds, once for the whole step, the roots that it cannot move, and has its density read them. */
export function withHeldRoots(code: Code, step: SliceStep): SliceStep {
  const moving = [...step.writes, ...step.refreshes];
  const density = step.density.map((part) => {
    const { binders, guard, term } = part;
    const isFixed = (inner: Term): boolean =>
      !mentions(inner, moving) && isClosedBy(inner, binders);
    if (step.sums || !isFixed(guard) || binders.some(({ dimension }) => dimension.twin))
      return part;
    const held = subterms([term], (inner) => !isFixed(inner)).filter(
      (inner) => isFixed(inner) && inner.kind !== "array" && !inner.integer && canHold(inner),
    );
    if (held.length === 0) return part;
    const axes = binders.map(({ dimension }) => dimension);
    const offset = denseOffset(axes, binders.map(at));
    const tables = held.map(() => {
      const table = code.unit.names.claim("held", "roots");
      code.unit.declarations.push(`let ${table} = new Float64Array(0);`);
      const size = code.number(denseSize(axes));
      code.line(`if (${table}.length !== ${size}) ${table} = new Float64Array(${size});`);
      return table;
    });
    code.loop(part, () => {
      code.share(held);
      held.forEach((inner, which) => {
        const value = code.number(inner);
        code.line(`${tables[which]}[${code.number(offset)}] = ${value};`);
      });
    });
    const entries = tables.map((table) => call("entry", local(table), offset));
    return { ...part, term: replacer(held, entries)(term) };
  });
  return { ...step, density };
}
